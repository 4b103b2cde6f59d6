// The dispatcher's page: joins the feed to the diagram and the panels.

import { CommandDialog } from "../core/command-dialog.js";
import { part } from "../core/dom.js";
import { Feed } from "../core/feed.js";
import { ListPanel } from "../core/list.js";
import { showStatus } from "../core/status.js";
import { extentOf } from "../core/things.js";
import { AlarmPanel } from "../features/alarms/panel.js";
import { gatewayRows } from "../features/detection/words.js";
import { OfferPanel } from "../features/positioning/offers.js";
import { Placer } from "../features/positioning/placer.js";
import { RadioDesk } from "../features/radio_block/desk.js";
import { BrakingCurve } from "../features/reservations/curve.js";
import { HoldingPanel } from "../features/reservations/panel.js";
import { Diagram } from "../features/track/diagram.js";
import { drawScenery } from "../features/track/scenery.js";
import { LAYERS, Traffic } from "../features/trains/traffic.js";
import { trainRows } from "../features/trains/words.js";
import { runAreaBar } from "./area-bar.js";
import { DetailsPanel } from "./details.js";
import { Finder } from "./finding/finder.js";

const { area } = document.body.dataset;

export const feed = new Feed(area);
export const diagram = new Diagram(part("diagram"), LAYERS);
const dialog = new CommandDialog(part("command"), area);
/** @param {Command} command */
const order = (command) => dialog.open(command);
export const placer = new Placer(part("placer"), { area, feed, diagram, order });
const details = new DetailsPanel(part("details"), select, (action) => ("place" in action ? placer.open({ train: action.place }) : order(action)));
const radio = new RadioDesk(part("radio"), { area, feed, diagram, placer, order, redraw: draw });
export const curve = new BrakingCurve(part("curve"), { area, feed });
/** @param {Thing} thing */
const lead = (thing) => (["warrant", "possession"].includes(thing.kind) ? radio.pick({ thing }) : goTo(thing));
/** @param {string} id */
const pickLimit = (id) => !placer.isOpen && radio.limits.has(id) && radio.pick({ thing: { kind: "limit", id } });
const finder = new Finder({ area, feed, diagram, load, pickLimit });
/** @type {Panel[]} */
const panels = [
  finder,
  new AlarmPanel(part("alarms"), goTo, order),
  new ListPanel(part("trains"), trainRows, (thing) => {
    goTo(thing);
    radio.follow(thing);
  }),
  new OfferPanel(part("offers"), goTo, order, placer),
  new ListPanel(part("gateways"), gatewayRows, goTo),
  details,
  new HoldingPanel(part("holding"), { goTo: lead, order, placer, curve }),
  curve,
  radio,
];

/** @type {Traffic} */
let traffic = null;
/** @type {Thing} */
let selected = null;
/** @type {number} */
let drawnAt = null;
let broken = false;
let due = false;

/** @param {Thing} thing */
export function select(thing) {
  selected = thing;
  if (traffic) draw();
}

/** @param {Thing} thing */
export function goTo(thing) {
  select(thing);
  diagram.focus(extentOf(thing, feed.state, diagram.geometry));
}

function draw() {
  due = false;
  if (!feed.drawable) return;
  broken = true; // and stays so if drawing throws: a picture that has stopped must not look live
  traffic.draw(feed.state, selected);
  for (const panel of panels) panel.show(feed.state, selected, feed.layout, diagram.geometry);
  broken = false;
  drawnAt = feed.state.at;
  showFeed();
}

function showFeed() {
  const trouble = feed.trouble ?? (broken ? "broken" : drawnAt === null ? "connecting" : null);
  const now = feed.clock.now();
  showStatus({ trouble, drawnAt, now });
  // The state's own clock has stopped, but a report goes on ageing.
  if (feed.trouble && selected && feed.drawable && now) details.show({ ...feed.state, at: now }, selected, feed.layout, diagram.geometry);
  dialog.enabled = trouble === null;
}

/** The feed's layout, or the same on the ground. @param {Layout} layout */
function load(layout) {
  traffic = null;
  diagram.load(layout);
  drawScenery(diagram, layout);
  traffic = new Traffic(diagram);
  drawSoon();
}

feed.addEventListener("layout", () => {
  load(feed.layout);
  radio.load();
  finder.revised();
});
// A busy area sends far more deltas than anyone can read, so they are drawn in batches.
function drawSoon() {
  if (!due) setTimeout(draw, feed.state.trains.size > 50 ? 250 : 80);
  due = true;
}
feed.addEventListener("state", drawSoon);
feed.addEventListener("status", showFeed);
runAreaBar(feed, () => radio.showStop());

diagram.onPick(({ thing, location }) => {
  if (placer.isOpen) return placer.pick({ thing, location });
  if (radio.pick({ thing, location })) return;
  select(thing ?? (location && { kind: "block", id: diagram.geometry.blockAt(location) }));
  radio.follow(thing);
});
part("place-train").addEventListener("click", () => placer.open());
part("zoom-in").addEventListener("click", () => diagram.viewport.zoom(1.4));
part("zoom-out").addEventListener("click", () => diagram.viewport.zoom(1 / 1.4));
part("zoom-fit").addEventListener("click", () => diagram.viewport.fit());
document.addEventListener("keydown", (event) => {
  if (event.key !== "Escape" || part("command").open) return;
  if (placer.isOpen) placer.close();
  else if (!part("curve").hidden) curve.close();
  else select(null);
});
