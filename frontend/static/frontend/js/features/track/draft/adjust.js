// Adjusting the automatic layout by pointer or keyboard, and saving it.

import { KeyedList, html, part, setAttributes, setText } from "../../../core/dom.js";
import { t } from "../../../core/i18n.js";
import { Geometry } from "../geometry.js";
import { diagram, drawTrack, drawing } from "./canvas.js";
import { Handles } from "./handles.js";

const GRID = 9.5; // a quarter of the space between tracks, so that moved track lines up
const MOST_SHOWN = 600;
/** @type {Record<string, number[]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** @param {number} value */
const snap = (value) => Math.round(value / GRID) * GRID;
const { layout } = drawing;
const { viewport } = diagram;
const model = new Handles(drawing.automatic, layout.tracks);
/** @type {Set<Handle>} */
const chosen = new Set();
/** @type {number[][][]} */
const earlier = [];
let stored = JSON.stringify(model.saved());

const unsaved = () => JSON.stringify(model.saved()) !== stored;
const buttons = new KeyedList(diagram.element.parentElement.appendChild(html("div")), button, (node, handle) => {
  const { x, y } = viewport.toScreen(handle.at());
  node.style.translate = `${x}px ${y}px`;
  setAttributes(node, { "aria-pressed": chosen.has(handle) });
});

function showHandles() {
  const visible = model.handles.filter((handle) => chosen.has(handle) || viewport.shows(viewport.toScreen(handle.at())));
  buttons.show(visible.length > MOST_SHOWN ? [...chosen] : visible);
  setText(part("said"), visible.length > MOST_SHOWN ? t("Zoom in to see the handles.") : unsaved() ? t("Not saved yet.") : "");
}

function redraw() {
  diagram.geometry = new Geometry(layout);
  drawTrack(layout);
  showHandles();
  part("undo").disabled = !earlier.length;
  part("save").disabled = !unsaved();
}

/** @param {Handle} handle @param {boolean} adding */
function choose(handle, adding) {
  if (!adding && !chosen.has(handle)) chosen.clear();
  chosen.add(handle);
  showHandles();
}

/** @param {Handle} handle */
function button(handle) {
  const node = html("button", { type: "button", class: handle.whole ? "handle whole" : "handle", "aria-label": handle.name, title: handle.name });
  /** @type {{from: Point, before: number[][]}} */
  let drag = null;
  node.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    node.setPointerCapture(event.pointerId);
    choose(handle, event.shiftKey);
    drag = { from: viewport.toLayout(viewport.pointOf(event)), before: model.shifts };
  });
  node.addEventListener("pointermove", (event) => {
    if (!drag) return;
    const to = viewport.toLayout(viewport.pointOf(event));
    const [dx, dy] = [snap(to.x - drag.from.x), snap(to.y - drag.from.y)];
    if ((dx || dy) && earlier.at(-1) !== drag.before) earlier.push(drag.before);
    model.move([...chosen], drag.before, dx, dy);
    redraw();
  });
  node.addEventListener("lostpointercapture", () => (drag = null));
  node.addEventListener("keydown", (event) => {
    if (!Object.hasOwn(ARROWS, event.key)) return;
    event.preventDefault();
    choose(handle, false);
    earlier.push(model.shifts);
    const [dx, dy] = ARROWS[event.key].map((sign) => sign * GRID * (event.shiftKey ? 4 : 1));
    model.move([...chosen], earlier.at(-1), dx, dy);
    redraw();
  });
  return node;
}

/** @param {SubmitEvent} event */
async function save(event) {
  event.preventDefault();
  const body = JSON.stringify(model.saved());
  const headers = { "Content-Type": "application/json", "X-CSRFToken": event.target.elements.csrfmiddlewaretoken.value };
  const { dataset } = part("tools");
  const response = await fetch(`?seen=${dataset.seen}`, { method: "POST", headers, body, redirect: "error" }).catch(/** @returns {null} */ () => null);
  const answer = response?.ok ? await response.json() : null;
  if (answer) [stored, dataset.seen] = [body, answer.seen];
  redraw();
  const failure = response?.status === 409
    ? t("Not saved: somebody has changed the layout since you opened it. Reload the page to see it.")
    : t("Not saved: the server did not take it. Check that you are still logged in, and try again.");
  const saved = answer?.waits ? t("Saved in the draft. This layout came with an import, so dashboards show it once you publish.") : t("Saved. Dashboards show it when next loaded.");
  setText(part("said"), response?.ok ? saved : failure, response?.ok ? null : "danger");
}

const repaint = viewport.onChange;
viewport.onChange = () => {
  repaint();
  showHandles();
};
diagram.onPick(() => {
  chosen.clear();
  showHandles();
});
part("undo").addEventListener("click", () => {
  model.shifts = earlier.pop();
  redraw();
});
part("reset").addEventListener("click", () => {
  earlier.push(model.shifts);
  model.shifts = model.shifts.map(() => [0, 0]);
  redraw();
});
part("tools").addEventListener("submit", save);
addEventListener("beforeunload", (event) => unsaved() && event.preventDefault());
redraw();
