// Notices: writing one, and seeing who has read it.

import * as format from "../../core/format.js";
import { t, tx } from "../../core/i18n.js";
import { h } from "../../core/render.js";
import { actions, button, command, field, form, hint, say, section, submit } from "./parts.js";
import { hasLink } from "./words.js";

const READ_SHOWN = 10;
const COPY = { sent: [t("Sent, not received"), "danger"], received: [t("Received, not read"), "warning"], read: [t("✓ Read"), "sure"] };

// The blanks of the built-in wording. A railway's own blanks are shown as it named them.
const BLANKS = new Map([["speed", t("Speed")], ["from", tx("stretch", "From")], ["to", tx("stretch", "To")], ["reason", t("Reason")], ["place", tx("noun", "Place")], ["message", t("Message")]]);

/** Whether some train has still to read it. @param {Notice} notice */
export const isUnread = ({ trains }) => Object.values(trains).some(({ screen }) => screen.steps.includes("dictate"));

export class Notices {
  title = t("Notices");
  /** @type {NoticeTemplate[]} */
  #templates = [];
  /** @type {{template: string, fields: Map<string, string>, trains: Set<string>, stops?: Map<string, string>}} */
  #draft = null;

  /** @param {RadioDesk} desk */
  constructor(desk) {
    this.desk = desk;
  }

  get writing() {
    return this.#draft !== null;
  }

  async refresh() {
    this.#templates = (await this.desk.ask({ type: "notice.templates" })).templates ?? this.#templates;
  }

  /** @param {State} state */
  view(state) {
    const notices = [...state.notices].map(([id, notice]) => ({ ...notice, id })).sort((a, b) => b.at - a.at || format.byName(b.id, a.id));
    const [unread, read] = [true, false].map((wanted) => notices.filter((notice) => isUnread(notice) === wanted));
    /** @param {Named<Notice>[]} some */
    const list = (some) => h("ul", { class: "cards" }, some.map((notice) => this.#card(state, notice)));
    if (this.#draft) return [this.#composer(state), unread.length > 0 && section(t("Not yet read by all"), list(unread))];
    return [
      actions(
        button(t("Write a notice…"), () => this.#write("", []), "primary begins-order"),
        state.stopped.size > 0 && button(t("Lift the stop…"), () => this.#write("resume", state.stopped.keys()), "begins-order")),
      section(t("Not yet read by all"), unread.length ? list(unread) : hint(t("None."))),
      read.length > 0 && section(t("Read or overtaken"), list(read.slice(0, READ_SHOWN)), read.length > READ_SHOWN && hint(t("Older ones are in the register."))),
    ];
  }

  /** @param {string} template @param {Iterable<string>} trains */
  #write(template, trains) {
    this.#edit(() => (this.#draft = { template, fields: new Map(), trains: new Set(trains) }));
  }

  /** @param {() => unknown} change */
  #edit(change) {
    change();
    this.desk.refuse(null);
  }

  /** @param {State} state @param {Named<Notice>} given */
  #card(state, { id, title, template, at, by, trains }) {
    const copies = format.inOrder(Object.entries(trains));
    /** @param {[string, Notice["trains"][string]]} given */
    const copy = ([train, { state: step, text, screen }]) => {
      const { overtaken } = screen;
      return h("li", { key: train, "data-id": train },
        h("strong", {}, train), h("span", { "data-tone": overtaken ? null : COPY[step][1] }, COPY[step][0]),
        overtaken && hint(step === "read" ? t("Overtaken by a later order.") : t("Overtaken by a later order. Do not read it out.")),
        screen.steps.includes("dictate") && [say(text), command(t("Given by voice and repeated"), () => this.desk.act({ type: "notice.dictated", notice: id, train }))]);
    };
    return h("li", { key: id, "data-notice": id },
      h("p", {}, h("strong", {}, t("Notice {id}: {title}", { id, title: title || template })), h("span", { class: "quiet" }, ` ${[format.time(at, state.at), by].filter(Boolean).join(", ")}`)),
      copies.every(([, each]) => each.state === "read") && hint(copies[0][1].text),
      h("ul", { class: "lines" }, copies.map(copy)));
  }

  /** @param {State} state */
  #composer(state) {
    const draft = this.#draft;
    const template = this.#templates.find(({ name }) => name === draft.template);
    // A lifting is for the stop that its writer saw. A later one must be ticked afresh.
    const stops = new Map([...state.stopped].map(([train, { notice }]) => [train, notice]));
    for (const [train, notice] of stops) if (draft.template === "resume" && draft.stops && draft.stops.get(train) !== notice) draft.trains.delete(train);
    draft.stops = stops;
    const all = [...new Set([...state.trains.keys(), ...state.cabs.keys(), ...draft.trains])].sort(format.byName);
    const chosen = all.filter((train) => draft.trains.has(train));
    /** @param {NoticeTemplate} template */
    const option = ({ name, title }) => h("option", { key: name, value: name, selected: name === draft.template ? "" : null }, title);
    /** @param {string} name */
    const blank = (name) => field(BLANKS.get(name) ?? format.capitalised(name), `field-${name}`, {
      value: draft.fields.get(name), oninput: ({ target }) => this.#edit(() => draft.fields.set(name, target.value)),
    });
    /** @param {string} train */
    const recipient = (train) => h("label", { key: train, class: "tick" },
      h("input", { type: "checkbox", checked: draft.trains.has(train), onchange: () => this.#edit(() => draft.trains.delete(train) || draft.trains.add(train)) }),
      h("span", {}, train, !hasLink(state, train) && h("span", { class: "quiet" }, " ", t("no link"))));
    const values = new Map([...draft.fields, ["train", chosen[0]], ["notice", state.next_notice]]);
    return form("notice", () => this.#send(template, chosen),
      h("label", {}, t("Kind of notice"), h("select", { required: "", onchange: ({ target }) => this.#edit(() => (draft.template = target.value)) },
        h("option", { value: "" }, t("Choose…")), this.#templates.map(option))),
      template?.fields.map(blank),
      section(tx("recipients", "To"), h("div", { class: "recipients" }, all.map(recipient)),
        all.length ? actions(button(t("All trains"), () => this.#edit(() => (draft.trains = new Set(all))))) : hint(t("No train is on the line."))),
      template && h("blockquote", { class: "text" }, h("b", {}, chosen.length > 1 ? t("Each will read like this") : t("It will read")),
        h("p", {}, template.text.replace(/\{(\w+)\}/g, (_, name) => values.get(name) || `[${name}]`))),
      actions(submit(t("Send notice")), button(t("Discard"), () => this.#edit(() => (this.#draft = null)))));
  }

  /** @param {NoticeTemplate} template @param {string[]} trains */
  async #send(template, trains) {
    if (!trains.length) return this.desk.refuse({ detail: t("Tick at least one train.") });
    const fields = Object.fromEntries(template.fields.map((name) => [name, this.#draft.fields.get(name)]));
    const answer = await this.desk.create({ type: "notice.send", template: template.name, trains, fields });
    if (answer.ok) this.#edit(() => (this.#draft = null));
  }
}
