// Runs the area bar by default. A page that gives its own feed to `runAreaBar` empties the template block `bar_script`.

import { Feed } from "../core/feed.js";
import { runAreaBar } from "./area-bar.js";

runAreaBar(new Feed(document.body.dataset.area));
