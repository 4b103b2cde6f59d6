// A past state on the dashboard's own diagram.

import { drawMarks } from "../radio_block/marks.js";
import { limitsOf } from "../radio_block/words.js";
import { Diagram } from "../track/diagram.js";
import { drawScenery } from "../track/scenery.js";
import { LAYERS, Traffic } from "../trains/traffic.js";

export class Picture {
  /** @type {Traffic} */
  #traffic = null;
  /** @type {Limits} */
  #limits = null;

  /** @param {HTMLElement} element */
  constructor(element) {
    this.diagram = new Diagram(element, LAYERS);
  }

  /** @param {Layout} layout */
  load(layout) {
    const { diagram } = this;
    diagram.load(layout);
    drawScenery(diagram, layout);
    this.#traffic = new Traffic(diagram);
    this.#limits = limitsOf(layout, diagram.geometry);
  }

  /** @param {State} state @param {Thing | null} selected */
  draw(state, selected = null) {
    this.#traffic.draw(state, selected);
    drawMarks(this.diagram, state, this.#limits, {});
  }
}
