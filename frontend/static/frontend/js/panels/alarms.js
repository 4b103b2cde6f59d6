// The alarm list: what nobody has acknowledged comes first, and then the most urgent and the newest.

import { acknowledge } from "../commands.js";
import { KeyedList, html, setAttributes, setText } from "../dom.js";
import * as format from "../format.js";

const RANK = { high: 0, medium: 1, low: 2 };

export class AlarmPanel {
  #alarms = new Map();

  constructor(element, select, order) {
    this.element = element;
    const create = ({ key, about, subject }) => {
      const place = html("button", { class: "row", title: "Show on the diagram" }, html("span", { class: "name" }), html("span"), html("span", { class: "note" }));
      const button = html("button", { class: "command" }, "Acknowledge");
      place.addEventListener("click", () => select({ kind: about, id: subject }));
      button.addEventListener("click", () => order(acknowledge(this.#alarms.get(key))));
      return html("li", { class: "alarm" }, place, html("footer", {}, html("span", { class: "priority" }), html("span"), button));
    };
    this.list = new KeyedList(element.querySelector("ul"), create, update);
  }

  show(state) {
    const alarms = state.alarms
      .filter((alarm) => alarm.active || !alarm.acknowledged)
      .map((alarm) => ({ ...alarm, key: `${alarm.kind} ${alarm.subject}`, detail: format.sentence(alarm.detail), now: state.at }))
      .sort((a, b) => a.acknowledged - b.acknowledged || b.active - a.active || RANK[a.priority] - RANK[b.priority] || b.since - a.since);
    this.#alarms = new Map(alarms.map((alarm) => [alarm.key, alarm]));
    this.list.show(alarms);
    const fresh = alarms.filter((alarm) => !alarm.acknowledged);
    const tone = fresh.some((alarm) => alarm.priority === "high") ? "danger" : fresh.length ? "warning" : null;
    const summary = `${alarms.filter((alarm) => alarm.active).length} active · ${fresh.length} to acknowledge`;
    setText(this.element.querySelector(".summary"), alarms.length ? summary : "", tone);
    this.element.querySelector(".empty").hidden = alarms.length > 0;
  }
}

function update(node, alarm) {
  const [title, detail, advice] = node.firstChild.children;
  const [priority, since, button] = node.lastChild.children;
  setAttributes(node, { "data-kind": alarm.kind, "data-priority": alarm.active ? alarm.priority : null, "data-acknowledged": alarm.acknowledged });
  setText(title, `${format.sentence(alarm.kind.replaceAll("_", " "))}: ${alarm.subject}`);
  setText(detail, alarm.detail);
  setText(advice, alarm.active ? alarm.advice : "");
  setText(priority, alarm.active ? alarm.priority : "Over");
  setText(since, format.time(alarm.since, alarm.now) + (alarm.acknowledged ? " · acknowledged" : ""));
  button.hidden = alarm.acknowledged;
}
