// Notices: writing one, and seeing who has read it.

import * as format from "../format.js";
import { h } from "../render.js";
import { actions, button, command, field, form, hint, say, section, submit } from "./parts.js";
import { hasLink } from "./words.js";

const READ_SHOWN = 10;
const COPY = { sent: ["Sent, not received", "danger"], received: ["Received, not read", "warning"], read: ["✓ Read", "sure"] };

export const isUnread = ({ trains }) => Object.values(trains).some((copy) => copy.state !== "read");

export class Notices {
  title = "Notices";
  #templates = [];
  #draft = null; // `{template, fields, trains}`

  constructor(desk) {
    this.desk = desk;
  }

  get writing() {
    return this.#draft !== null;
  }

  async refresh() {
    this.#templates = (await this.desk.ask({ type: "notice.templates" })).templates ?? this.#templates;
  }

  view(state) {
    if (this.#draft) return this.#composer(state);
    const notices = [...state.notices].map(([id, notice]) => ({ ...notice, id })).sort((a, b) => b.at - a.at || format.byName(b.id, a.id));
    const [unread, read] = [notices.filter(isUnread), notices.filter((notice) => !isUnread(notice))];
    const list = (some) => h("ul", { class: "cards" }, some.map((notice) => this.#card(state, notice)));
    return [
      actions(
        button("Write a notice…", () => this.#write("", []), "primary begins-order"),
        state.stopped.size > 0 && button("Lift the stop…", () => this.#write("resume", state.stopped.keys()), "begins-order")),
      section("Not yet read by all", unread.length ? list(unread) : hint("None.")),
      read.length > 0 && section("Read", list(read.slice(0, READ_SHOWN)), read.length > READ_SHOWN && hint("Older ones are in the register.")),
    ];
  }

  #write(template, trains) {
    this.#edit(() => (this.#draft = { template, fields: new Map(), trains: new Set(trains) }));
  }

  #edit(change) {
    change();
    this.desk.refuse(null);
  }

  #card(state, { id, title, template, at, by, trains }) {
    const copies = Object.entries(trains).sort(([a], [b]) => format.byName(a, b));
    const copy = ([train, { state: step, text }]) => {
      // Reading out a stop that has been lifted, or a lifting that a new stop has overtaken, would undo the later order.
      const overtaken = template === "stop" ? !state.stopped.has(train) : template === "resume" && state.stopped.has(train);
      return h("li", { key: train, "data-id": train },
        h("strong", {}, train), h("span", { "data-tone": COPY[step][1] }, COPY[step][0]),
        step !== "read" && (overtaken ? hint("Overtaken by a later order. Do not read it out.") : [
          say(text),
          command("Given by voice and repeated", () => this.desk.act({ type: "notice.dictated", notice: id, train })),
        ]));
    };
    return h("li", { key: id, "data-notice": id },
      h("p", {}, h("strong", {}, `Notice ${id}: ${title || template}`), h("span", { class: "quiet" }, ` ${format.time(at, state.at)}, ${by}`)),
      !isUnread({ trains }) && hint(copies[0][1].text),
      h("ul", { class: "lines" }, copies.map(copy)));
  }

  #composer(state) {
    const draft = this.#draft;
    const template = this.#templates.find(({ name }) => name === draft.template);
    const all = [...new Set([...state.trains.keys(), ...state.cabs.keys(), ...draft.trains])].sort(format.byName);
    const chosen = all.filter((train) => draft.trains.has(train));
    const option = ({ name, title }) => h("option", { key: name, value: name, selected: name === draft.template ? "" : null }, title);
    const blank = (name) => field(format.sentence(name), `field-${name}`, {
      value: draft.fields.get(name), oninput: ({ target }) => this.#edit(() => draft.fields.set(name, target.value)),
    });
    const recipient = (train) => h("label", { key: train, class: "tick" },
      h("input", { type: "checkbox", checked: draft.trains.has(train), onchange: () => this.#edit(() => draft.trains.delete(train) || draft.trains.add(train)) }),
      h("span", {}, train, !hasLink(state, train) && h("span", { class: "quiet" }, " no link")));
    const values = new Map([...draft.fields, ["train", chosen[0]], ["notice", state.next_notice]]);
    return form("notice", () => this.#send(template, chosen),
      h("label", {}, "Kind of notice", h("select", { required: "", onchange: ({ target }) => this.#edit(() => (draft.template = target.value)) },
        h("option", { value: "" }, "Choose…"), this.#templates.map(option))),
      template?.fields.map(blank),
      section("To", h("div", { class: "recipients" }, all.map(recipient)),
        all.length ? actions(button("All trains", () => this.#edit(() => (draft.trains = new Set(all))))) : hint("No train is on the line.")),
      template && h("blockquote", { class: "text" }, h("b", {}, chosen.length > 1 ? "Each will read like this" : "It will read"),
        h("p", {}, template.text.replace(/\{(\w+)\}/g, (_, name) => values.get(name) || `[${name}]`))),
      actions(submit("Send notice"), button("Discard", () => this.#edit(() => (this.#draft = null)))));
  }

  async #send(template, trains) {
    if (!trains.length) return this.desk.refuse({ detail: "Tick at least one train." });
    const fields = Object.fromEntries(template.fields.map((name) => [name, this.#draft.fields.get(name)]));
    const answer = await this.desk.create({ type: "notice.send", template: template.name, trains, fields });
    if (answer.ok) this.#edit(() => (this.#draft = null));
  }
}
