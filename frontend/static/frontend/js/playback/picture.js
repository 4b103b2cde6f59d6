// A past state on the dashboard's own diagram.

import { Diagram } from "../diagram/diagram.js";
import { drawScenery } from "../diagram/scenery.js";
import { LAYERS, Traffic } from "../diagram/traffic.js";
import { drawMarks } from "../radio-block/marks.js";
import { limitsOf } from "../radio-block/words.js";

export class Picture {
  #layout = null;
  #traffic = null;
  #limits = null;

  constructor(element) {
    this.diagram = new Diagram(element, LAYERS);
  }

  draw({ state, layout }, selected = null) {
    const { diagram } = this;
    if (layout !== this.#layout) {
      this.#layout = layout;
      diagram.load(layout);
      drawScenery(diagram, layout);
      this.#traffic = new Traffic(diagram);
      this.#limits = limitsOf(layout, diagram.geometry);
    }
    this.#traffic.draw(state, selected);
    drawMarks(diagram, state, this.#limits, {});
  }
}
