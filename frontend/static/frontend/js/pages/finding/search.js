// The search box: names are matched here, and a kilometre point is looked up by the server.

import { setAttributes, setText } from "../../core/dom.js";
import { said, t } from "../../core/i18n.js";
import { dismissible } from "../../core/keys.js";
import { h, render } from "../../core/render.js";
import { kmPoint, lookUp } from "../../features/track/places.js";
import { KINDS, matching, placeTarget, whereIs } from "./targets.js";

const MOST = 30;
const KILOMETRE = /^(?:km|pk)?\s*(-?\d+(?:[+.,]\d+)?)$/i;

export class Search {
  /** @type {Target[]} */
  #found = [];
  #active = 0;
  #asked = 0;
  /** @type {Promise<void>} */
  #lookingUp = null;

  /**
   * `all()` gives the targets, and `choose(target)` is called once the box has closed.
   * @param {HTMLDialogElement} dialog @param {Looking & {all(): Target[], choose(target: Target): void}} given
   */
  constructor(dialog, { area, feed, diagram, all, choose }) {
    this.dialog = dialog;
    this.area = area;
    this.feed = feed;
    this.diagram = diagram;
    this.all = all;
    this.choose = choose;
    this.input = dialog.querySelector("input");
    dismissible(dialog);
    this.input.addEventListener("input", () => this.#find());
    this.input.addEventListener("keydown", async (event) => {
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (!step && event.key !== "Enter") return;
      event.preventDefault();
      if (step) return this.#show((this.#active + step + this.#found.length) % (this.#found.length || 1));
      if (this.#found[this.#active]?.rank !== 0) await this.#lookingUp;
      this.#take(this.#found[this.#active]);
    });
  }

  open() {
    this.input.value = "";
    this.dialog.showModal();
    this.#find();
  }

  /** @param {Target} target */
  #take(target) {
    if (!target || !this.dialog.open) return;
    this.dialog.close();
    this.choose(target);
  }

  #find() {
    const text = this.input.value.trim();
    const named = matching(this.all(), text);
    const km = KILOMETRE.exec(text)?.[1];
    this.#asked++;
    this.#list(named, km ? t("Looking…") : undefined);
    this.#lookingUp = km && this.#addPlaces(km, named);
  }

  /** @param {string} km @param {Target[]} named */
  async #addPlaces(km, named) {
    const asked = this.#asked;
    const answer = await lookUp(this.area, this.feed.layout.revision, { km });
    if (asked !== this.#asked) return;
    const places = (answer.places ?? []).map(({ front }) => placeTarget("Kilometre", kmPoint(front, this.diagram.geometry) ?? km, front));
    this.#list([...named.filter(({ rank }) => rank === 0), ...places, ...named.filter(({ rank }) => rank > 0)], said(answer));
  }

  /** @param {Target[]} found @param {string} whyNone */
  #list(found, whyNone = t("Nothing here has that name.")) {
    this.#found = found.slice(0, MOST);
    const more = found.length > MOST ? t("The first {shown} of {all}. Type more to narrow them.", { shown: MOST, all: found.length }) : "";
    setText(this.dialog.querySelector("[role=status]"), found.length ? more : whyNone);
    this.#show(0);
  }

  /** @param {number} active */
  #show(active) {
    this.#active = active;
    const list = this.dialog.querySelector("[role=listbox]");
    render(list, this.#found.map((target, i) =>
      h("li", { id: `found-${i}`, role: "option", "aria-selected": i === active, onclick: () => this.#take(target) },
        h("span", { class: "quiet" }, KINDS[target.kind]),
        h("span", {}, h("strong", {}, target.name), target.note && ` ${target.note}`),
        h("span", { class: "quiet" }, whereIs(target, this.diagram.geometry)))));
    list.hidden = !this.#found.length;
    setAttributes(this.input, { "aria-expanded": !list.hidden, "aria-activedescendant": list.hidden ? null : `found-${active}` });
    list.children[active]?.scrollIntoView({ block: "nearest" });
  }
}
