// A diagram of bare track, with no live state.

import { Diagram } from "../diagram.js";
import { drawScenery } from "../scenery.js";

export const drawing = JSON.parse(document.getElementById("drawing").textContent);
export const diagram = new Diagram(document.getElementById("diagram"), ["ground", "chosen", "blocks", "marks"]);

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
