// Who is on duty, on the area bar; and the handover. The list, and whether it is still the same, are the twin's.

import { part, setAttributes, setText } from "../../core/dom.js";
import * as format from "../../core/format.js";
import { said, t } from "../../core/i18n.js";
import { h, render } from "../../core/render.js";
import { ask, send } from "../../core/requests.js";
import { titleOf } from "../alarms/card.js";
import { STATES } from "../radio_block/words.js";

const { area } = document.body.dataset;

/** @param {Feed} feed */
export function runShift(feed) {
  const [label, button] = [part("on-duty"), part("shift")];
  const { me } = label.dataset;
  const handover = button && new Handover(part("handover"), me);
  button?.addEventListener("click", () => handover.open());
  // Over whatever was being sent, which is kept.
  document.addEventListener("not-on-duty", () => handover?.open(t("That order was not carried out: you are not on duty. Accept the handover, then send it again.")));
  let mine = false;
  feed.addEventListener("status", () => {
    const { state } = feed;
    if (!state?.on_duty) return;
    const names = [...state.on_duty.keys()].sort(format.byName);
    if (!mine && state.on_duty.has(me)) document.dispatchEvent(new Event("on-duty")); // refusals for being off duty are now untrue
    mine = state.on_duty.has(me);
    setText(label, names.length ? t("On duty: {names}", { names: format.names(names.map((name) => (name === me ? t("{name} (you)", { name }) : name)), 3) }) : t("Nobody on duty"));
    setAttributes(label, { title: names.map((name) => t("{name} since {time}", { name, time: format.time(state.on_duty.get(name).since, state.at) })).join(", ") || null });
    if (!button) return;
    setText(button, mine ? t("Hand over…") : names.length ? t("Take over…") : t("Start shift…"), names.length && !mine ? "off-duty" : null);
    button.hidden = false;
  });
}

/** @param {string} key @param {string} name @param {string} text @param {Tone} [tone] */
const row = (key, name, text, tone) => h("li", { key, "data-tone": tone }, h("b", {}, name), h("span", {}, text));

/** @param {string} title @param {Child[]} rows */
const group = (title, rows) =>
  h("section", { key: title, "aria-label": title },
    h("h3", {}, title, h("span", { class: "quiet" }, rows.length ? String(rows.length) : t("none"))), rows.length > 0 && h("ul", {}, rows));

/** @param {AnswerTo<"shift.handover">} given */
function describe({ at, mode, notes, warrants, possessions, stopped, unread, alarms }) {
  /** @param {number} seconds */
  const time = (seconds) => format.time(seconds, at);
  /** @param {Alarm} alarm */
  const alarmState = ({ active, acknowledged, shelved }) => (shelved ? t("Shelved until {time}.", { time: time(shelved.until) }) : !active ? t("Over.") : !acknowledged && t("Not acknowledged."));
  return [
    mode === "emergency" && h("p", { class: "emergency" }, h("b", {}, t("Emergency mode.")), " ", t("Trains move only on a warrant.")),
    notes.map((note) => h("blockquote", { key: note.by }, h("b", {}, t("Note from {by}, {time}", { by: note.by, time: time(note.at) })), h("p", {}, note.text))),
    group(t("Warrants"), warrants.map(({ id, train, to, state }) => row(id, t("Warrant {id}", { id }), t("Train {train} to {limit}: {state}", { train, limit: to, state: STATES[state] })))),
    group(t("Possessions"), possessions.map(({ id, blocks, note, since }) => row(id, t("Possession {id}", { id }), t("Closes {blocks}, since {time}. {note}", { blocks: blocks.join(", "), time: time(since), note })))),
    group(t("Stop orders"), stopped.map(({ train, notice }) => row(train, t("Train {train}", { train }), t("Stopped by notice {notice}", { notice }), "high"))),
    group(t("Unread notices"), unread.map(({ notice, title, trains }) => row(notice, t("Notice {id}: {title}", { id: notice, title }), t("Not read by {trains}", { trains: trains.join(", ") }), "medium"))),
    group(t("Alarms"), alarms.map((alarm) => row(`${alarm.kind} ${alarm.subject}`, titleOf(alarm), [alarmState(alarm), said(alarm)].filter(Boolean).join(" "), alarm.active ? alarm.priority : null))),
  ];
}

class Handover {
  /** @type {AnswerTo<"shift.handover">} */
  #list = null;
  #problem = "";
  #busy = false;
  /** What has been typed and not saved. @type {string} */
  #note = null;

  /** @param {HTMLDialogElement} dialog @param {string} me */
  constructor(dialog, me) {
    this.dialog = dialog;
    this.me = me;
    dialog.addEventListener("input", () => (this.#note = dialog.querySelector("textarea").value));
    dialog.addEventListener("keydown", (event) => {
      event.stopPropagation(); // the page's own keys are not for here
      if (event.key !== "Escape" || this.#note === null || !dialog.querySelector("textarea")) return;
      event.preventDefault();
      this.#problem = t("Your note is not saved. Save it, or press Close to finish it later.");
      this.#draw();
    });
  }

  async open(problem = "") {
    this.#list = null;
    render(this.dialog, []);
    this.#draw();
    if (!this.dialog.open) this.dialog.showModal();
    await this.#read(problem);
    this.dialog.querySelector("h2").focus();
  }

  /** The list stays as it was read: what is accepted must be what was shown. @param {string} problem */
  async #read(problem) {
    const answer = await ask(area, { type: "shift.handover" });
    this.#list = answer.ok ? answer : null;
    this.#problem = answer.ok ? problem : t("The handover list could not be read. Close this, and try again.");
    this.#draw();
  }

  /** @param {Order} event */
  async #send(event) {
    this.#busy = true;
    this.#draw();
    const answer = await send(area, event);
    if (answer.ok && "note" in event) this.#note = null;
    if (answer.ok) this.dialog.close();
    else if (answer.reason === "changed") await this.#read(said(answer));
    else this.#problem = said(answer);
    this.#busy = false;
    this.#draw();
  }

  #draw() {
    const list = this.#list;
    const mine = list?.on_duty.includes(this.me);
    const others = format.names(list?.on_duty.filter((name) => name !== this.me) ?? []);
    /** @param {string} text @param {() => Order} event @param {string} [kind] */
    const button = (text, event, kind) =>
      h("button", { key: text, type: "button", class: kind, disabled: this.#busy ? "" : null, onclick: ({ detail: clicks }) => clicks < 2 && this.#send(event()) }, text);
    /** @param {boolean} join @returns {() => Order} */
    const take = (join) => () => ({ type: "shift.take", seen: list.seen, join });
    /** @param {"shift.end" | "shift.note"} type @returns {() => Order} */
    const withNote = (type) => () => ({ type, note: this.dialog.querySelector("textarea").value });
    const choices = !list ? []
      : mine ? [others && button(t("Relieve {others}", { others }), take(false)), button(t("End my shift"), withNote("shift.end")), button(t("Save the note"), withNote("shift.note"), "primary")]
      : others ? [button(t("Accept and join {others}", { others }), take(true)), button(t("Accept and relieve {others}", { others }), take(false), "primary")]
      : [button(t("Accept and start my shift"), take(false), "primary")];
    const explanation = !list ? !this.#problem && t("Reading the list…")
      : mine ? t("The next dispatcher reads this list and your note. You stay on duty until you are relieved or end your shift.")
      : t("As things stood at {time}. The list that you accept goes in the register.", { time: format.time(list.at) });
    render(this.dialog, [
      h("div", { class: "card" },
        h("h2", { id: "handover-title", tabindex: "-1" }, mine ? t("Hand over") : others ? t("Take over from {others}", { others }) : list ? t("Start your shift") : t("Handover")),
        h("p", { class: "quiet" }, explanation),
        this.#problem && h("p", { class: "refusal", role: "alert" }, this.#problem),
        list && h("div", { class: "open", tabindex: "0", role: "group", "aria-label": t("What is open") }, describe({ ...list, notes: list.notes.filter(({ by }) => !mine || by !== this.me) })),
        mine && h("label", {}, t("Your note for the next dispatcher"), h("textarea", { rows: 3, maxlength: 2000 }, this.#note ?? list.notes.find(({ by }) => by === this.me)?.text)),
        h("div", { class: "choose" }, h("button", { type: "button", onclick: () => this.dialog.close() }, t("Close")), choices)),
    ]);
  }
}
