import { KeyedList, html, setAttributes, setText, toned } from "./dom.js";
import { isSame } from "./things.js";

/** A panel of rows that each select a thing. */
export class ListPanel {
  /** @param {HTMLElement} element @param {(state: State, geometry: Geometry) => Rows} describe @param {Select} select */
  constructor(element, describe, select) {
    this.element = element;
    this.describe = describe;
    /** @param {Row & {key: string, chosen: boolean}} given */
    const create = ({ thing, cells: texts }) => {
      const cells = texts.map((_, i) => html("span", { class: ["name", ""][i] ?? "note" }));
      const button = html("button", { class: "row", "data-id": thing.id }, ...cells);
      button.addEventListener("click", () => select(thing));
      return html("li", {}, button);
    };
    this.list = new KeyedList(element.querySelector("ul"), create, ({ firstElementChild: button }, { cells, chosen }) => {
      setAttributes(button, { "aria-pressed": chosen });
      cells.map(toned).forEach(({ text, tone }, i) => setText(button.children[i], text, tone));
    });
  }

  /** @param {State} state @param {Thing | null} selected @param {Layout} layout @param {Geometry} geometry */
  show(state, selected, layout, geometry) {
    const { rows, summary, tone } = this.describe(state, geometry);
    this.list.show(rows.map((row) => ({ ...row, key: `${row.thing.kind} ${row.thing.id}`, chosen: isSame(row.thing, selected) })));
    setText(this.element.querySelector(".summary"), summary, tone);
    this.element.querySelector(".empty").hidden = rows.length > 0;
  }
}
