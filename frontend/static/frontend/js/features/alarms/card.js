// One entry of the alarm list.

import { KeyedList, html, setAttributes, setText } from "../../core/dom.js";
import * as format from "../../core/format.js";
import { said, t, tx } from "../../core/i18n.js";

/** @typedef {"show" | "acknowledge" | "shelve" | "unshelve"} Act */

/** @type {Record<string, string>} */
const TITLES = {
  overrun: t("Overrun"), warrant_obstructed: t("Warrant obstructed"), authority_overlap: t("Authority overlap"),
  unexplained_axles: t("Unexplained axles"), train_parted: t("Train parted"), two_trains: t("Two trains"),
  position_mismatch: t("Position mismatch"), vehicle_moved: t("Vehicle moved"), twin_fault: t("Twin fault"),
  not_watched: t("Not watched"), gnss_mismatch: t("GNSS mismatch"), clock_offset: t("Clock offset"), link_lost: t("Link lost"),
  detection_disturbed: t("Detection disturbed"), unidentified_occupancy: t("Unidentified occupancy"),
  switch_failed: t("Switch failed"), off_service: t("Off service"), position_stale: t("Position stale"), axle_mismatch: t("Axle mismatch"),
  clock_set_back: t("Clock set back"), rules_changed: t("Rules changed"), events_lost: t("Events lost"), data_damaged: t("Data damaged"),
};
const PRIORITIES = { high: tx("priority", "high"), medium: tx("priority", "medium"), low: tx("priority", "low") };

/** @param {Alarm} alarm */
export const titleOf = ({ kind, subject, about }) => (TITLES[kind] ?? format.capitalised(kind.replaceAll("_", " "))) + (about === "area" ? "" : `: ${subject}`);

export class Card {
  #title = html("span", { class: "name" });
  #detail = html("span");
  #note = html("span", { class: "note" });
  #remarks = html("span", { class: "note" });
  #priority = html("span", { class: "priority" });
  #since = html("span", { class: "since" });
  #more = html("details", {}, html("summary"), html("ul"));

  /** @param {Record<Act, (alarm: Alarm) => unknown>} actions */
  constructor(actions) {
    /** @param {Act} action @param {Attributes} attributes @param {...Element | string} children */
    const button = (action, attributes, ...children) => {
      const node = html("button", attributes, ...children);
      node.addEventListener("click", ({ detail: clicks }) => clicks < 2 && actions[action](this.entry)); // the next card may slide under a double click
      return node;
    };
    /** @param {Act} action @param {string} label */
    const command = (action, label) => button(action, { class: "command" }, label);
    this.buttons = [command("shelve", t("Shelve…")), command("unshelve", t("Unshelve")), command("acknowledge", t("Acknowledge"))];
    const place = button("show", { class: "row", title: t("Show on the diagram") }, this.#title, this.#detail, this.#note, this.#remarks);
    this.node = html("li", { class: "alarm" }, place, this.#more, html("footer", {}, this.#priority, this.#since, ...this.buttons));
    /** @param {Alarm & {key: string}} alarm */
    const follower = (alarm) => {
      const link = html("button");
      link.addEventListener("click", () => actions.show(alarm));
      return html("li", {}, link);
    };
    this.followers = new KeyedList(this.#more.lastElementChild, follower, (node, alarm) => {
      setAttributes(node, { "data-active": alarm.active });
      setText(node.firstElementChild, titleOf(alarm) + (alarm.active ? "" : ` ${t("(over)")}`));
    });
  }

  /** @param {AlarmEntry} entry @param {number} now */
  show(entry, now) {
    this.entry = entry;
    const { active, fresh, shelved, under, silent_gateway: gateway } = entry;
    const present = entry.part === "present";
    setAttributes(this.node, { "data-kind": entry.kind, "data-priority": present ? entry.priority : null, "data-acknowledged": !fresh });
    setText(this.#title, titleOf(entry));
    const cause = gateway && entry.kind !== "link_lost" ? ` ${t("Gateway {gateway} fell silent.", { gateway })}` : "";
    setText(this.#detail, format.capitalised(said(entry)) + cause);
    const shelf = shelved && { time: format.time(shelved.until, now), by: shelved.by, note: shelved.note };
    const until = shelf && (shelf.by ? t("Until {time}, by {by}: {note}", shelf) : t("Until {time}: {note}", shelf));
    setText(this.#note, until || (active ? said(entry, "advice") : ""));
    setText(this.#priority, active ? PRIORITIES[entry.priority] : t("Over"));
    const remarks = [present && !fresh && t("acknowledged"), entry.flickering && t("flickering"), entry.count > 1 && t("raised {n} times", { n: entry.count })];
    setText(this.#remarks, format.capitalised(remarks.filter(Boolean).join(" · ")));
    setText(this.#since, format.time(entry.since, now));
    this.#more.hidden = !under.length;
    setText(this.#more.firstElementChild, t("{n} more from the same cause", { n: under.length }));
    this.followers.show(under.map((alarm) => ({ ...alarm, key: `${alarm.kind} ${alarm.subject}` })));
    const [shelve, unshelve, acknowledge] = this.buttons;
    shelve.hidden = !entry.shelvable || Boolean(shelved);
    unshelve.hidden = !shelved;
    acknowledge.hidden = !fresh;
  }
}
