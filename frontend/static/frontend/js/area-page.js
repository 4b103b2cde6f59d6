// Runs the area bar by default. A page that gives its own feed to `runAreaBar` empties the template block `bar_script`.

import { runAreaBar } from "./area-bar.js";
import { Feed } from "./feed.js";

runAreaBar(new Feed(document.body.dataset.area));
