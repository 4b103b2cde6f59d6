// The alarm list, in three parts: present, over but not acknowledged, and shelved.

import { KeyedList, part, setText } from "../../core/dom.js";
import * as format from "../../core/format.js";
import { said, t, tn } from "../../core/i18n.js";
import { send } from "../../core/requests.js";
import { Card, titleOf } from "./card.js";
import { entriesOf, tally } from "./entries.js";

/** @param {Alarm} alarm */
const named = ({ kind, subject }) => ({ kind, subject });

/** @param {Alarm} alarm @returns {Command} */
const shelving = (alarm) => ({
  title: t("Shelve “{alarm}”", { alarm: titleOf(alarm) }),
  explanation: t("It makes no sound until the time is up, and then comes back if its cause is still there. Your name and reason are entered in the register."),
  confirm: t("Shelve"),
  fields: [
    { name: "note", label: t("Why?") },
    { name: "minutes", label: t("For how many minutes? At most 480."), number: { min: 1, max: 480, step: 1 }, value: 30 },
  ],
  event: ({ note, minutes }) => ({ type: "alarm.shelve", ...named(alarm), minutes: Number(minutes), note }),
});

export class AlarmPanel {
  /** @type {WeakMap<Element, Card>} */
  #cards = new WeakMap();

  /** @param {HTMLElement} element @param {Select} select @param {Confirm} order */
  constructor(element, select, order) {
    this.element = element;
    /** @type {ConstructorParameters<typeof Card>[0]} */
    const actions = {
      show: ({ about, place }) => about !== "area" && select({ kind: about, id: place }),
      acknowledge: (alarm) => this.#send({ type: "alarm.acknowledge", ...named(alarm) }),
      shelve: (alarm) => order(shelving(alarm)),
      unshelve: (alarm) => this.#send({ type: "alarm.unshelve", ...named(alarm) }),
    };
    const create = () => {
      const card = new Card(actions);
      this.#cards.set(card.node, card);
      return card.node;
    };
    /** @param {HTMLElement} node @param {AlarmEntry} entry */
    const update = (node, entry) => this.#cards.get(node).show(entry, this.now);
    this.parts = [...element.querySelectorAll("[data-part]")].map((node) => ({ node, list: new KeyedList(node.querySelector("ul"), create, update) }));
    this.all = element.querySelector(".acknowledge-all");
    this.all.addEventListener("click", ({ detail: clicks }) => clicks < 2 && this.#acknowledgeVisible());
    // Following the link would replace the address's fragment, which says what the radio desk has open.
    part("alarm-count").addEventListener("click", (event) => {
      event.preventDefault();
      element.focus();
      element.querySelector(".scroll").scrollTop = 0;
    });
  }

  /** @param {State} state */
  show(state) {
    this.now = state.at;
    const entries = entriesOf(state.alarms);
    for (const { node, list } of this.parts) {
      const own = entries.filter((entry) => entry.part === node.dataset.part);
      list.show(own);
      node.hidden = !own.length;
      for (const count of node.querySelectorAll(".count")) setText(count, String(own.length));
    }
    const { active, fresh } = tally(entries);
    setText(this.element.querySelector(".summary"), active ? tn("{n} active", "{n} active", active) : "");
    this.all.hidden = fresh < 2;
    this.element.querySelector(".empty").hidden = entries.length > 0;
  }

  /** Nobody has seen one that is scrolled out of sight. */
  #acknowledgeVisible() {
    const frame = this.element.querySelector(".scroll").getBoundingClientRect();
    /** @param {HTMLElement} node */
    const inSight = (node) => {
      const { top, bottom } = node.querySelector(".name").getBoundingClientRect();
      return top >= frame.top && bottom <= frame.bottom;
    };
    const nodes = [...this.element.querySelectorAll('.alarm[data-acknowledged="false"]')];
    const alarms = nodes.filter(inSight).map((node) => named(this.#cards.get(node).entry));
    if (alarms.length) this.#send({ type: "alarm.acknowledge_all", alarms });
    else nodes[0]?.scrollIntoView({ block: "nearest" });
  }

  /** @param {Order} event */
  async #send(event) {
    const failure = this.element.querySelector(".refusal");
    failure.hidden = true;
    const answer = await send(document.body.dataset.area, event);
    if (answer.ok || answer.reason === "not_found") return; // another dispatcher was quicker
    setText(failure, format.capitalised(said(answer)));
    failure.hidden = false;
  }
}
