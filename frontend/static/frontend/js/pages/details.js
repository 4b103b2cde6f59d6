// Everything about the selected thing, and what can be ordered for it.

import { setText } from "../core/dom.js";
import * as format from "../core/format.js";
import { h, render } from "../core/render.js";
import { describeBlock, describeGateway, describeOccupancy, describeSwitch } from "../features/detection/words.js";
import { describeTrain } from "../features/trains/words.js";

/** @type {Record<string, (id: string, state: State, layout: Layout, geometry: Geometry) => Description>} */
const KINDS = { train: describeTrain, block: describeBlock, switch: describeSwitch, gateway: describeGateway, occupancy: describeOccupancy };

export class DetailsPanel {
  /** @param {HTMLElement} element @param {Select} select @param {(action: Command | {place: string}) => void} order */
  constructor(element, select, order) {
    this.element = element;
    element.querySelector(".close").addEventListener("click", () => select(null));
    this.order = order;
  }

  /** @param {State} state @param {Thing | null} selected @param {Layout} layout @param {Geometry} geometry */
  show(state, selected, layout, geometry) {
    this.element.hidden = !selected;
    if (!selected) return;
    const { title, verdict, tone, reasons = [], facts = [], actions = [] } = KINDS[selected.kind]?.(selected.id, state, layout, geometry) ?? { title: selected.id, verdict: "" };
    setText(this.element.querySelector("h2"), title);
    setText(this.element.querySelector(".verdict"), verdict, tone);
    /** @param {string} label @param {Action} action */
    const control = (label, action) => ("href" in action ? h("a", { key: label, href: action.href }, label) : h("button", { key: label, class: "command", onclick: () => this.order(action) }, label));
    render(this.element.querySelector(".reasons"), reasons.map((text) => h("li", {}, format.capitalised(text))));
    render(this.element.querySelector("dl"), facts.map(([name, text]) => text && h("div", {}, h("dt", {}, name), h("dd", {}, text))));
    // Each in a list of its own, so that two buttons whose translations are alike stay two.
    render(this.element.querySelector(".actions"), actions.map(([label, action]) => [action && control(label, action)]));
  }
}
