// For a page with no feed of its own.

import { runAreaBar } from "./area-bar.js";
import { Feed } from "./feed.js";

runAreaBar(new Feed(document.body.dataset.area));
