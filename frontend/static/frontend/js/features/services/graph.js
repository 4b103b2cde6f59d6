// The train graph's page: what is in view, keeping it fresh, and saying when it is not.

import { draw } from "../../core/chart.js";
import { part, valuesOf } from "../../core/dom.js";
import { Feed } from "../../core/feed.js";
import { Poll } from "../../core/poll.js";
import { query } from "../../core/requests.js";
import { showStatus } from "../../core/status.js";
import { runAreaBar } from "../../pages/area-bar.js";
import { figure } from "./graph-figure.js";

const STALE_AFTER_S = 20;
const { area } = document.body.dataset;
const [element, form, unzoom] = [part("graph"), part("view"), part("unzoom")];
const feed = new Feed(area);
runAreaBar(feed);
/** @type {TrainGraph} */
let data = null;
/** @type {number} */
let drawnAt = null;
/** @type {Record<string, number[]>} */
let zoom = {};
let dragging = false;

async function redraw() {
  if (!data || dragging) return; // redrawing would end the drag
  const first = !element.on;
  unzoom.disabled = !zoom.x && !zoom.y;
  await draw(element, ...figure(data, feed.state?.services, zoom, element.parentElement.getBoundingClientRect()));
  if (!feed.trouble || drawnAt === null) drawnAt = data.now;
  if (first) element.on("plotly_relayout", zoomed).on("plotly_doubleclick", () => setTimeout(reset));
}

/** @param {Plot} change */
function zoomed(change) {
  const axes = ["x", "y"].filter((axis) => `${axis}axis.range[0]` in change || `${axis}axis.range[1]` in change);
  for (const axis of axes) zoom[axis] = [...element.layout[`${axis}axis`].range];
  if (axes.length) setTimeout(redraw);
}

function reset() {
  zoom = {};
  redraw();
}

/** @type {Poll<TrainGraph>} */
const poll = new Poll(() => `/areas/${area}/graph/data/?${query(valuesOf(form))}`, (fresh) => {
  data = fresh;
  return redraw();
}, 3000);

function choose() {
  const { day, hours } = form.elements;
  day.parentElement.hidden = day.disabled = hours.value !== "";
  zoom = {};
  if (day.disabled || day.value >= "1971") poll.now(); // or the year is still being typed
}

feed.addEventListener("status", () => {
  const now = feed.clock.now();
  const own = poll.failed ? "disconnected" : drawnAt === null ? "connecting" : now - drawnAt > STALE_AFTER_S ? "silent" : null;
  showStatus({ trouble: feed.trouble ?? (form ? own : null), drawnAt, now });
});
if (form) {
  form.addEventListener("change", choose);
  form.addEventListener("submit", (event) => event.preventDefault());
  unzoom.addEventListener("click", reset);
  element.addEventListener("pointerdown", () => (dragging = true));
  for (const type of ["pointerup", "pointercancel", "blur"]) window.addEventListener(type, () => (dragging = false));
  new ResizeObserver(redraw).observe(element.parentElement);
  choose();
}
