// Closing track for work, and opening it again.

import * as format from "../format.js";
import { h } from "../render.js";
import { spansOf } from "./marks.js";
import { actions, button, chooser, command, field, form, hint, section, submit } from "./parts.js";

const ADVICE = {
  occupied: "Wait until it is clear, or leave that block out.",
  conflict: "Wait until it is given back, or leave that block out. This cannot be overridden.",
};

const giveUp = (possession, blocks) => ({
  title: `Give up possession ${possession}`,
  explanation: `You give your word that ${blocks.join(", ")} can take trains again: all people, tools and vehicles are clear.`,
  confirm: "Give up possession",
  fields: [{ name: "note", label: "Who reported the track clear?" }],
  event: ({ note }) => ({ type: "possession.give_up", possession, note }),
});

export class Possessions {
  title = "Possessions";
  #blocks = null; // those picked for a new one

  constructor(desk) {
    this.desk = desk;
  }

  get writing() {
    return this.#blocks !== null;
  }

  get marks() {
    return { closing: this.#blocks };
  }

  pick({ block }) {
    if (!this.#blocks || !block) return false;
    this.#toggle(block);
    return true;
  }

  view(state) {
    const { desk } = this;
    const card = ([id, { blocks, note, since, by }]) => h("li", { key: id, "data-id": id },
      h("p", {}, h("strong", {}, `Possession ${id}: `), blocks.join(", ")),
      h("p", {}, note),
      hint(`Since ${format.time(since, state.at)}, by ${by}.`),
      actions(command("Give up…", () => desk.order(giveUp(id, blocks))), button("Show", () => desk.diagram.focus(spansOf(desk.diagram.geometry, blocks)))));
    return [
      this.#blocks ? this.#taking(state) : actions(button("Take a possession…", () => this.#set([]), "primary begins-order")),
      section("In force", state.possessions.size ? h("ul", { class: "cards" }, [...state.possessions].map(card)) : hint("None.")),
    ];
  }

  #set(blocks) {
    this.#blocks = blocks;
    this.desk.refuse(null);
  }

  #toggle(block) {
    this.#set(this.#blocks.includes(block) ? this.#blocks.filter((each) => each !== block) : [...this.#blocks, block]);
  }

  #taking(state) {
    const others = [...state.blocks.keys()].filter((id) => !this.#blocks.includes(id)).sort(format.byName);
    return section("Blocks to close",
      hint("Click each block on the diagram. Click it again to leave it out."),
      chooser("Or add a block by name", others.map((id) => [id, id]), (id) => this.#toggle(id)),
      actions(this.#blocks.map((id) => button(`${id} ×`, () => this.#toggle(id)))),
      form("possession", ({ note }) => this.#take(note),
        field("Who is in charge, and what is the work?", "note"),
        actions(submit("Take possession"), button("Discard", () => this.#set(null)))));
  }

  async #take(note) {
    if (!this.#blocks.length) return this.desk.refuse({ detail: "Pick at least one block." });
    if ((await this.desk.create({ type: "possession.take", blocks: this.#blocks, note }, ADVICE)).ok) this.#set(null);
  }
}
