// The part of the details that says who holds what: a train's authority, a block's table, a switch's locking.

import * as format from "../../core/format.js";
import { t, weave } from "../../core/i18n.js";
import { h, render } from "../../core/render.js";
import { canThrow } from "../detection/commands.js";
import { button, command } from "../radio_block/parts.js";
import { lieName, placeName } from "../track/places.js";
import { revoke, throwSwitch } from "./commands.js";
import { holderWords, passage, reservationsOf, sharing, waitingWords } from "./words.js";

const PLACE_FIRST = t("Before its reservations are revoked, call the driver and place the train where it stands.");

/** @param {...Child} list */
const buttons = (...list) => list.some(Boolean) && h("div", { class: "buttons" }, list);

export class HoldingPanel {
  /**
   * `goTo(thing)` shows a thing, `order` confirms and sends a command, and `curve` is the braking chart.
   * @param {HTMLElement} element @param {{goTo: Select, order: Confirm, placer: {open(placing: Placing): void}, curve: {open(train: string): void}}} given
   */
  constructor(element, { goTo, order, placer, curve }) {
    this.element = element;
    this.goTo = goTo;
    this.order = order;
    this.placer = placer;
    this.curve = curve;
  }

  /** @param {State} state @param {Thing | null} selected @param {Layout} layout @param {Geometry} geometry */
  show(state, selected, layout, geometry) {
    const part = { train: this.#train, block: this.#block, switch: this.#switch }[selected?.kind];
    render(this.element, part?.call(this, selected.id, state, geometry) ?? []);
  }

  /** @param {(string | Thing)[]} parts */
  #linked(parts) {
    return parts.map((part) => (typeof part === "object" ? h("button", { key: `${part.kind} ${part.id}`, class: "link", onclick: () => this.goTo(part) }, part.id) : part));
  }

  /** @param {string} title @param {string} kind @param {string[]} ids */
  #list(title, kind, ids) {
    return ids.length > 0 && h("p", { key: title, class: "names" }, h("span", { class: "quiet" }, title), this.#linked(ids.map((id) => ({ kind, id }))));
  }

  /** @param {string} id @param {State} state @param {Geometry} geometry */
  #train(id, state, geometry) {
    const [it, held] = [state.trains.get(id), reservationsOf(id, state)];
    if (!held.length && !it?.waiting && !it?.to_run) return [];
    const waiting = it?.waiting && waitingWords(it.waiting, state, geometry);
    const ahead = it?.to_run;
    /** @param {string} title @param {boolean} authorised */
    const list = (title, authorised) => this.#list(title, "block", held.filter((each) => each.authorised === authorised).map(({ block }) => block));
    return [
      it?.stale && held.length > 0 && h("p", { "data-tone": "warning" }, t("It is silent, and keeps what it holds. This is what it last said.")),
      waiting && h("p", { class: "waiting", "data-tone": waiting.tone }, this.#linked(waiting.sentence)),
      h("p", {}, ahead ? t("Authority for {distance}, to {place}.", { distance: format.distance(ahead.distance), place: placeName(ahead.end, geometry) }) : t("No authority ahead.")),
      list(t("Authorised in"), true),
      list(t("Reserved only"), false),
      buttons(it && button(t("Braking curve"), () => this.curve.open(id)), held.length > 0 && command(t("Revoke reservations…"), () => this.#revoke(id, it, held))),
    ];
  }

  /** @param {string} train @param {Train} it @param {{block: string}[]} held */
  #revoke(train, it, held) {
    const confirm = () => this.order(revoke(train, held.map(({ block }) => block)));
    if (it?.source === "manual" && it.confirmed) confirm();
    else this.placer.open({ train, note: PLACE_FIRST, done: confirm });
  }

  /** @param {string} id @param {State} state @param {Geometry} geometry */
  #block(id, state, geometry) {
    const [it, plan] = [state.blocks.get(id), geometry.blocks.get(id)];
    if (!it || !plan) return [];
    const closures = it.held_by.filter(({ kind }) => kind !== "reservation");
    const switches = [...geometry.switches.values()].filter(({ legs }) => legs.some((leg) => geometry.blockAt(leg) === id));
    /** @param {Reservation} each */
    const row = (each) =>
      h("li", { key: each.train },
        h("p", {}, this.#linked([{ kind: "train", id: each.train }]), " ", passage(plan, each)),
        h("p", { class: "quiet" }, sharing(plan, each)),
        each.slot && h("p", { class: "quiet" }, t("Slot {start} to {end}", { start: format.time(each.slot[0], state.at), end: format.time(each.slot[1], state.at) })));
    return [
      h("h3", {}, t("Reservation table"), h("span", {}, t("version {n}", { n: it.version }))),
      closures.map((holder) => h("p", { key: `${holder.kind} ${holder.id}` }, this.#linked(weave(t("Held by {holder}."), { holder: holderWords(holder) })))),
      it.reservations.length ? h("ol", {}, it.reservations.map(row)) : h("p", { class: "quiet" }, t("No train has reserved it.")),
      switches.length > 0 && this.#list(t("Switches"), "switch", switches.map((each) => each.id)),
    ];
  }

  /** @param {string} id @param {State} state @param {Geometry} geometry */
  #switch(id, state, geometry) {
    const [it, plan] = [state.switches.get(id), geometry.switches.get(id)];
    if (!it || !plan) return [];
    const positions = [...new Set(plan.legs.flatMap((leg) => leg.positions))];
    /** @param {string} position */
    const tracksFor = (position) =>
      plan.legs.filter((leg) => leg.positions.includes(position) && leg.positions.length < positions.length).map(({ track }) => geometry.tracks.get(track).name || track);
    const open = positions.filter((position) => position !== it.position && canThrow(id, position, state, geometry));
    const held = it.held ? t("Held {position} by {holder}.", { position: lieName(it.held) }) : t("Held as it lies by {holder}.");
    return [
      it.commanded && h("p", {}, t("Commanded to {position} at {time}.", { position: lieName(it.commanded), time: format.moment(it.commanded_at, state.at) })),
      it.held_by.map((holder) => h("p", { key: JSON.stringify(holder) }, this.#linked(weave(held, { holder: holderWords(holder) })))),
      !it.held_by.length && h("p", { class: "quiet" }, t("Nobody holds it.")),
      !open.length && !it.held_by.length && h("p", { class: "quiet" }, t("It cannot be thrown from here. Have it set and checked on the ground.")),
      buttons(...open.map((position) =>
        command(t("Throw to {position}…", { position: lieName(position) }), () => this.order(throwSwitch(id, position, tracksFor(position)))))),
    ];
  }
}
