// A diagram of bare track, with no live state.

import { embedded, part } from "../../../core/dom.js";
import { Diagram } from "../diagram.js";
import { drawScenery } from "../scenery.js";

/** @type {{layout: Layout, automatic: LaidTrack[], chosen: Interval, findings: Finding[]}} */
export const drawing = embedded("drawing");
export const diagram = new Diagram(part("diagram"), ["ground", "chosen", "blocks", "marks"]);

/** @param {Layout} layout */
export function drawTrack(layout) {
  drawScenery(diagram, layout);
  diagram.drawIntervals("blocks", layout.blocks.map(({ id, spans, detection }) => ({
    key: id, interval: spans, class: "block", attributes: { "data-state": detection === "none" ? "undetected" : "vacant" },
  })));
}

for (const button of document.querySelectorAll("[data-zoom]")) {
  const factor = Number(button.dataset.zoom);
  button.addEventListener("click", () => (factor ? diagram.viewport.zoom(factor) : diagram.viewport.fit()));
}
diagram.load(drawing.layout);
drawTrack(drawing.layout);
