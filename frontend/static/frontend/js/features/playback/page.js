// The playback page: the dashboard's diagram and panels, fed from the past, with nothing that can give an order.

import { html, part, setAttributes, setText } from "../../core/dom.js";
import { t } from "../../core/i18n.js";
import { ListPanel } from "../../core/list.js";
import { extentOf } from "../../core/things.js";
import { DetailsPanel } from "../../pages/details.js";
import { Finder } from "../../pages/finding/finder.js";
import { AlarmPanel } from "../alarms/panel.js";
import { gatewayRows } from "../detection/words.js";
import { OfferPanel } from "../positioning/offers.js";
import { modeName } from "../radio_block/mode.js";
import { HoldingPanel } from "../reservations/panel.js";
import { trainRows } from "../trains/words.js";
import { Picture } from "./picture.js";
import { Player } from "./player.js";
import { Stretch } from "./stretch.js";
import { Timeline } from "./timeline.js";
import { circumstances, fieldTime, fullTime, heldRows } from "./words.js";

const SPEEDS = [0.5, 1, 2, 5, 10, 30, 60, 120, 300, 600];
const LATEST = "9000-01-01"; // the server gives the nearest moment that it has
const OPENS_BEFORE_S = 300;

const nothing = () => {};
const closed = { open: nothing };

const player = new Player();
const picture = new Picture(part("diagram"));
const { diagram } = picture;
const timeline = new Timeline(player, complain);
const stretch = new Stretch(part("stretch"), { player, timeline, complain });
/** @type {Shown} */
const shown = { state: null, layout: null, drawable: false }; // what the finder knows as the feed
const finder = new Finder({ area: document.body.dataset.area, feed: shown, diagram, load, pickLimit: nothing });
/** @type {Panel[]} */
const panels = [
  finder,
  new AlarmPanel(part("alarms"), goTo, nothing),
  new ListPanel(part("trains"), trainRows, goTo),
  new ListPanel(part("held"), heldRows, goTo),
  new OfferPanel(part("offers"), goTo, nothing, closed),
  new ListPanel(part("gateways"), gatewayRows, goTo),
  new DetailsPanel(part("details"), select, nothing),
  new HoldingPanel(part("holding"), { goTo, order: nothing, placer: closed, curve: closed }),
];
/** @type {Thing} */
let selected = null;
let typed = false;

/** @param {string} text */
function complain(text) {
  setText(part("trouble"), text ?? "");
  part("trouble").hidden = !text;
}

/** @param {Thing} thing */
function select(thing) {
  selected = ["warrant", "possession"].includes(thing?.kind) ? null : thing;
  if (player.frame) draw();
}

/** @param {Thing} thing */
function goTo(thing) {
  select(thing);
  const { state } = player.frame;
  const held = { warrant: state.warrants, possession: state.possessions }[thing.kind]?.get(thing.id);
  diagram.focus(held ? diagram.geometry.spansOf(held.blocks) : extentOf(thing, state, diagram.geometry));
}

/** @param {Layout} layout */
function load(layout) {
  picture.load(layout);
  queueMicrotask(draw);
}

function draw() {
  const { frame } = player;
  const revised = frame.layout !== shown.layout;
  Object.assign(shown, { state: frame.state, layout: frame.layout, drawable: true });
  if (revised) {
    picture.load(frame.layout);
    finder.revised();
  }
  picture.draw(frame.state, selected);
  for (const panel of panels) panel.show(frame.state, selected, frame.layout, diagram.geometry);
  for (const button of document.querySelectorAll("button.command")) button.disabled = true;
  part("worked-out").hidden = !frame.worked_out;
  part("held").hidden = !heldRows(frame.state).rows.length;
  setAttributes(part("area-bar"), { "data-mode": frame.state.mode });
  setText(part("mode-name"), modeName(frame.state));
  setText(part("mode-detail"), circumstances(frame));
  setText(part("shown-revision"), t("Track revision {n}", { n: frame.revision }));
  setText(part("shown-time"), fullTime(frame.at));
  part("shown-time").dateTime = new Date(frame.at * 1000).toISOString();
  part("moment-link").href = `?at=${frame.at}`;
  if (!typed && document.activeElement !== part("go-time")) part("go-time").value = fieldTime(frame.at);
  timeline.show(frame);
  stretch.show();
}

function showStatus() {
  setText(part("play"), player.playing ? t("Pause") : t("Play"));
  document.body.ariaBusy = String(player.seeking);
  complain(player.trouble);
  const resting = player.frame && !player.playing && !player.seeking;
  if (resting && location.href !== part("moment-link").href) history.replaceState(null, "", part("moment-link").href);
}

/** @param {number} index */
function setSpeed(index) {
  part("speed").selectedIndex = Math.max(0, Math.min(SPEEDS.length - 1, index));
  player.speed = SPEEDS[part("speed").selectedIndex];
}

/** @param {MouseEvent | KeyboardEvent} given */
const stride = ({ shiftKey }) => (shiftKey ? 60 : 1);
/** @type {Record<string, (event: MouseEvent | KeyboardEvent) => void>} */
const BUTTONS = {
  play: () => player.play(!player.playing),
  "step-back": (event) => player.step(-stride(event)),
  "step-on": (event) => player.step(stride(event)),
  "previous-mark": () => timeline.skip(-1),
  "next-mark": () => timeline.skip(1),
  "zoom-in": () => diagram.viewport.zoom(1.4),
  "zoom-out": () => diagram.viewport.zoom(1 / 1.4),
  "zoom-fit": () => diagram.viewport.fit(),
};
const KEYS = new Map(Object.entries({
  " ": BUTTONS.play, k: BUTTONS.play, arrowleft: BUTTONS["step-back"], arrowright: BUTTONS["step-on"], p: BUTTONS["previous-mark"], n: BUTTONS["next-mark"],
  ",": () => setSpeed(part("speed").selectedIndex - 1), ".": () => setSpeed(part("speed").selectedIndex + 1),
  home: () => player.seek(0), end: () => player.seek(LATEST), g: () => part("go-time").focus(),
  "[": stretch.start, "]": stretch.end, b: stretch.pin, escape: () => select(null),
}));

for (const [id, action] of Object.entries(BUTTONS)) part(id).addEventListener("click", action);
document.addEventListener("keydown", (event) => {
  const action = KEYS.get(event.key.toLowerCase());
  const taken = event.target.matches(event.key === " " ? "button, summary, select, input:not([type=range])" : "select, input:not([type=range])");
  if (!action || taken || event.defaultPrevented || document.querySelector("dialog[open]")) return;
  if (event.metaKey || event.ctrlKey !== event.altKey) return; // both together are AltGr
  event.preventDefault();
  action(event);
});
part("speed").append(...SPEEDS.map((speed) => html("option", { value: speed }, `${speed}×`)));
part("speed").addEventListener("change", () => setSpeed(part("speed").selectedIndex));
setSpeed(SPEEDS.indexOf(1));
part("go-time").addEventListener("input", () => (typed = true));
part("go").addEventListener("submit", (event) => {
  event.preventDefault();
  typed = false;
  document.activeElement.blur();
  player.play(false);
  player.seek(part("go-time").value);
});
diagram.onPick(({ thing, location }) => select(thing ?? (location && { kind: "block", id: diagram.geometry.blockAt(location) })));
timeline.moved = () => stretch.show();
player.addEventListener("frame", draw);
player.addEventListener("status", showStatus);

const address = new URLSearchParams(location.search);
const linked = address.get("at");
stretch.resume(address);
// A record begins with an empty railway, so a short one opens halfway.
/** @param {Frame} frame */
const opening = ({ first, last }) => Math.max(last - OPENS_BEFORE_S, (first + last) / 2);
if (!linked) player.addEventListener("frame", () => player.seek(opening(player.frame)), { once: true });
player.seek(linked || LATEST);
