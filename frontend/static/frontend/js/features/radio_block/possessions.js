// Closing track for work, and opening it again.

import * as format from "../../core/format.js";
import { t } from "../../core/i18n.js";
import { h } from "../../core/render.js";
import { actions, button, chooser, command, field, form, hint, section, submit } from "./parts.js";

const ADVICE = {
  occupied: t("Wait until it is clear, or leave that block out."),
  conflict: t("Wait until it is given back, or leave that block out. This cannot be overridden."),
};

/** @param {string} possession @param {string[]} blocks @returns {Command} */
const giveUp = (possession, blocks) => ({
  title: t("Give up possession {id}", { id: possession }),
  explanation: t("You give your word that {blocks} can take trains again: all people, tools and vehicles are clear.", { blocks: blocks.join(", ") }),
  confirm: t("Give up possession"),
  fields: [{ name: "note", label: t("Who reported the track clear?") }],
  event: ({ note }) => ({ type: "possession.give_up", possession, note }),
});

export class Possessions {
  title = t("Possessions");
  /** @type {string[]} */
  #blocks = null; // those picked for a new one

  /** @param {RadioDesk} desk */
  constructor(desk) {
    this.desk = desk;
  }

  get writing() {
    return this.#blocks !== null;
  }

  get marks() {
    return { closing: this.#blocks };
  }

  /** @param {{block?: string}} given */
  pick({ block }) {
    if (!this.#blocks || !block) return false;
    this.#toggle(block);
    return true;
  }

  /** @param {State} state */
  view(state) {
    const { desk } = this;
    /** @param {[string, Possession]} given */
    const card = ([id, { blocks, note, since, by }]) => h("li", { key: id, "data-id": id },
      h("p", {}, h("strong", {}, t("Possession {id}", { id }), ": "), blocks.join(", ")),
      h("p", {}, note),
      hint(t("Since {time}, by {by}.", { time: format.time(since, state.at), by })),
      actions(command(t("Give up…"), () => desk.order(giveUp(id, blocks))), button(t("Show"), () => desk.diagram.focus(desk.diagram.geometry.spansOf(blocks)))));
    return [
      this.#blocks ? this.#taking(state) : actions(button(t("Take a possession…"), () => this.#set([]), "primary begins-order")),
      section(t("In force"), state.possessions.size ? h("ul", { class: "cards" }, [...state.possessions].map(card)) : hint(t("None."))),
    ];
  }

  /** @param {string[]} blocks */
  #set(blocks) {
    this.#blocks = blocks;
    this.desk.refuse(null);
  }

  /** @param {string} block */
  #toggle(block) {
    this.#set(this.#blocks.includes(block) ? this.#blocks.filter((each) => each !== block) : [...this.#blocks, block]);
  }

  /** @param {State} state */
  #taking(state) {
    const others = [...state.blocks.keys()].filter((id) => !this.#blocks.includes(id)).sort(format.byName);
    return section(t("Blocks to close"),
      hint(t("Click each block on the diagram. Click it again to leave it out.")),
      chooser(t("Or add a block by name"), others.map((id) => [id, id]), (id) => this.#toggle(id)),
      actions(this.#blocks.map((id) => button(`${id} ×`, () => this.#toggle(id)))),
      form("possession", ({ note }) => this.#take(note),
        field(t("Who is in charge, and what is the work?"), "note"),
        actions(submit(t("Take possession")), button(t("Discard"), () => this.#set(null)))));
  }

  /** @param {string} note */
  async #take(note) {
    if (!this.#blocks.length) return this.desk.refuse({ detail: t("Pick at least one block.") });
    if ((await this.desk.create({ type: "possession.take", blocks: this.#blocks, note }, ADVICE)).ok) this.#set(null);
  }
}
