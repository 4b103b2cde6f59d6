// Everything about the selected thing, and what can be ordered for it.

import { KeyedList, html, setAttributes, setText } from "../core/dom.js";
import * as format from "../core/format.js";
import { describe } from "./descriptions.js";

export class DetailsPanel {
  #actions = new Map();

  constructor(element, select, order) {
    this.element = element;
    element.querySelector(".close").addEventListener("click", () => select(null));
    this.reasons = new KeyedList(element.querySelector(".reasons"), () => html("li"), (node, { text }) => setText(node, text));
    this.facts = new KeyedList(
      element.querySelector("dl"),
      ({ key }) => html("div", {}, html("dt", {}, key), html("dd")),
      (node, { text }) => setText(node.lastChild, text),
    );
    const button = ({ key, href }) => {
      if (href) return html("a", {}, key);
      const node = html("button", { class: "command" }, key);
      node.addEventListener("click", () => order(this.#actions.get(key)));
      return node;
    };
    this.buttons = new KeyedList(element.querySelector(".actions"), button, (node, { href }) => setAttributes(node, { href }));
  }

  show(state, selected, layout, geometry) {
    this.element.hidden = !selected;
    if (!selected) return;
    const { title, verdict, tone, reasons = [], facts = [], actions = [] } = describe(selected, state, layout, geometry);
    setText(this.element.querySelector("h2"), title);
    setText(this.element.querySelector(".verdict"), verdict, tone);
    this.reasons.show(reasons.map((text, key) => ({ key, text: format.sentence(text) })));
    this.facts.show(facts.filter(([, text]) => text).map(([key, text]) => ({ key, text })));
    this.#actions = new Map(actions.filter(([, command]) => command));
    this.buttons.show([...this.#actions].map(([key, { href = null }]) => ({ key, href })));
  }
}
