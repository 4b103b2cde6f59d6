// One entry of the alarm list.

import { KeyedList, html, setAttributes, setText } from "../dom.js";
import * as format from "../format.js";

export const titleOf = ({ kind, subject, about }) => format.sentence(kind.replaceAll("_", " ").replace("gnss", "GNSS")) + (about === "area" ? "" : `: ${subject}`);

export class Card {
  #title = html("span", { class: "name" });
  #detail = html("span");
  #note = html("span", { class: "note" });
  #remarks = html("span", { class: "note" });
  #priority = html("span", { class: "priority" });
  #since = html("span", { class: "since" });
  #more = html("details", {}, html("summary"), html("ul"));

  /** `actions` has `show`, `acknowledge`, `shelve` and `unshelve`, each of which takes an alarm. */
  constructor(actions) {
    const button = (action, attributes, ...children) => {
      const node = html("button", attributes, ...children);
      node.addEventListener("click", ({ detail: clicks }) => clicks < 2 && actions[action](this.entry)); // the next card may slide under a double click
      return node;
    };
    const command = (action, label) => button(action, { class: "command" }, label);
    this.buttons = [command("shelve", "Shelve…"), command("unshelve", "Unshelve"), command("acknowledge", "Acknowledge")];
    const place = button("show", { class: "row", title: "Show on the diagram" }, this.#title, this.#detail, this.#note, this.#remarks);
    this.node = html("li", { class: "alarm" }, place, this.#more, html("footer", {}, this.#priority, this.#since, ...this.buttons));
    const follower = (alarm) => {
      const link = html("button", {}, titleOf(alarm));
      link.addEventListener("click", () => actions.show(alarm));
      return html("li", {}, link);
    };
    this.followers = new KeyedList(this.#more.lastChild, follower, (node, { active }) => setAttributes(node, { "data-active": active }));
  }

  show(entry, now) {
    this.entry = entry;
    const { active, fresh, shelved, under, silent_gateway: gateway } = entry;
    const present = entry.part === "present";
    setAttributes(this.node, { "data-kind": entry.kind, "data-priority": present ? entry.priority : null, "data-acknowledged": !fresh });
    setText(this.#title, titleOf(entry));
    const cause = gateway && entry.kind !== "link_lost" ? ` Gateway ${gateway} fell silent.` : "";
    setText(this.#detail, format.sentence(entry.detail) + cause);
    setText(this.#note, shelved ? `Until ${format.time(shelved.until, now)}${shelved.by ? `, by ${shelved.by}` : ""}: ${shelved.note}` : active ? entry.advice : "");
    setText(this.#priority, active ? entry.priority : "Over");
    const remarks = [present && !fresh && "acknowledged", entry.flickering && "flickering", entry.count > 1 && `raised ${entry.count} times`];
    setText(this.#remarks, format.sentence(remarks.filter(Boolean).join(" · ")));
    setText(this.#since, format.time(entry.since, now));
    this.#more.hidden = !under.length;
    setText(this.#more.firstChild, `${under.length} more from the same cause`);
    this.followers.show(under.map((alarm) => ({ ...alarm, key: `${alarm.kind} ${alarm.subject}` })));
    const [shelve, unshelve, acknowledge] = this.buttons;
    shelve.hidden = !entry.shelvable || Boolean(shelved);
    unshelve.hidden = !shelved;
    acknowledge.hidden = !fresh;
  }
}
