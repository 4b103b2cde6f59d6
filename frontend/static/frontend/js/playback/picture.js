// A past state on the dashboard's own diagram.

import { Diagram } from "../diagram/diagram.js";
import { drawScenery } from "../diagram/scenery.js";
import { LAYERS, Traffic } from "../diagram/traffic.js";
import { drawMarks } from "../radio-block/marks.js";
import { limitsOf } from "../radio-block/words.js";

export class Picture {
  #traffic = null;
  #limits = null;

  constructor(element) {
    this.diagram = new Diagram(element, LAYERS);
  }

  load(layout) {
    const { diagram } = this;
    diagram.load(layout);
    drawScenery(diagram, layout);
    this.#traffic = new Traffic(diagram);
    this.#limits = limitsOf(layout, diagram.geometry);
  }

  draw(state, selected = null) {
    this.#traffic.draw(state, selected);
    drawMarks(this.diagram, state, this.#limits, {});
  }
}
