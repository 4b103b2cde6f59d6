// The first page in emergency mode: the roll call, the open warrants, and what to give next.

import * as format from "../../core/format.js";
import { said, spoken, t, tn } from "../../core/i18n.js";
import { h } from "../../core/render.js";
import { requestPosition } from "../positioning/commands.js";
import { confirmation, facingName } from "../track/places.js";
import { actions, button, caution, chooser, command, hint, row, say, section } from "./parts.js";
import { STATES, hasLink, limitName, openWarrants } from "./words.js";

/** @param {RadioDesk} desk @param {Named<Warrant>[]} warrants */
export function warrantList(desk, warrants) {
  const rows = warrants.map(({ id, train, to, state, overrun, screen }) =>
    row(id, () => desk.go({ warrant: id }), t("Warrant {id}, train {train}", { id, train }), overrun ? t("OVERRUN") : screen.halted_by && state !== "cancelling" ? t("told to stop") : STATES[state], t("To {limit}", { limit: limitName(desk.limits, to) }),
      overrun ? "danger" : state === "in_force" && !screen.halted_by ? "sure" : "warning"));
  return rows.length ? h("ul", { class: "rows" }, rows) : hint(t("None."));
}

export class Overview {
  title = t("Warrants");
  /** @type {AnswerTo<"warrant.suggest">} */
  #advice = null;

  /** @param {RadioDesk} desk */
  constructor(desk) {
    this.desk = desk;
  }

  async refresh() {
    this.#advice = await this.desk.ask({ type: "warrant.suggest" });
  }

  /** @param {State} state */
  view(state) {
    const trains = format.inOrder(state.trains);
    const warrants = openWarrants(state);
    const free = trains.filter(([id, { confirmed }]) => confirmed && !warrants.some(({ train }) => train === id));
    return [
      this.#rollCall(state, trains.filter(([, { confirmed }]) => !confirmed)),
      section(t("Give a warrant"),
        hint(free.length ? t("Click a train, here or on the diagram.") : t("No train with a confirmed position is without a warrant.")),
        actions(free.map(([train]) => button(t("Train {train}", { train }), () => this.desk.go({ train }), "begins-order")))),
      section(t("Open warrants"), warrantList(this.desk, warrants)),
      this.#suggestions(state),
    ];
  }

  /** @param {State} state @param {[string, Train][]} unconfirmed */
  #rollCall(state, unconfirmed) {
    const { desk } = this;
    const onLine = new Set([...state.trains.values()].flatMap((train) => train.vehicles));
    const absent = desk.feed.layout.vehicles.filter((vehicle) => !onLine.has(vehicle)).sort(format.byName);
    const toAsk = state.roll_call_at === null;
    const answered = () => desk.act({ type: "roll_call.answer", absent });
    if (!unconfirmed.length && !toAsk) return null;
    return section(t("Roll call"),
      toAsk && say(spoken(state.language, "emergency")),
      hint(unconfirmed.length
        ? tn("{n} train to call. No warrant is given over track that such a train could have reached.",
          "{n} trains to call. No warrant is given over track that such a train could have reached.", unconfirmed.length)
        : t("Every train on the diagram has a confirmed position.")),
      h("ul", { class: "cards" }, unconfirmed.map(([id, train]) => h("li", { key: id, "data-id": id },
        h("p", {}, h("strong", {}, t("Train {train}", { train: id }), " "), h("span", { "data-tone": confirmation(train).tone }, confirmation(train).text)),
        hint(train.front ? t("Last known at {place}.", { place: facingName(train, desk.diagram.geometry) }) : t("Last known in {blocks}.", { blocks: format.names(train.blocks) })),
        say(spoken(state.language, "roll_call", { train: id })),
        actions(
          command(state.offers.has(id) ? t("Place {train} as its driver offers…", { train: id }) : t("Place {train}…", { train: id }), () => desk.place(id), "primary"),
          hasLink(state, id) && command(t("Request report…"), () => desk.order(requestPosition(id))))))),
      toAsk && absent.length > 0 && [
        caution(t("Registered, but not on the diagram: {vehicles}. If one is on the line, nothing protects it until you place it.", { vehicles: format.names(absent, 12) })),
        chooser(t("Place a vehicle that is on the line"), absent.map((id) => [id, id]), (id) => desk.place(id)),
      ],
      toAsk && actions(command(absent.length ? t("No other vehicle is on the line") : t("I have told all trains"), answered, "begins-order")));
  }

  /** @param {State} state */
  #suggestions(state) {
    const advice = this.#advice;
    if (!advice?.ok) return section(t("Suggested next"), hint(advice?.detail ? said(advice) : t("Working it out…")));
    const stations = new Map(this.desk.feed.layout.stations.map(({ id, name }) => [id, name]));
    /** @param {typeof advice.crossings[number]} given */
    const crossing = ({ trains: [first, second], station, at }) => {
      const meeting = { first, second, station: stations.get(station) ?? station, time: at && format.time(at, state.at) };
      return h("p", {}, at ? t("{first} and {second} at {station}, about {time}", meeting) : t("{first} and {second} at {station}", meeting));
    };
    /** @param {RadioAddress} address */
    const start = ({ train, to, via }) => this.desk.go({ train, to, via });
    return [
      section(t("Suggested next"),
        advice.verdict !== "clear" && caution(said(advice)),
        h("ul", { class: "rows" }, advice.suggestions.map((each) =>
          row(`${each.train} ${each.to}`, () => start(each), t("{train} to {limit}", { train: each.train, limit: limitName(this.desk.limits, each.to) }), t("Start ▸"), said(each, "why")))),
        !advice.suggestions.length && hint(t("Nothing to give now.")),
        advice.waiting.map(({ train, until, ...waiting }) => hint(
          h("strong", {}, until ? t("{train} waits until {time}.", { train, time: format.time(until, state.at) }) : t("{train} waits.", { train }), " "), said(waiting, "why")))),
      advice.crossings.length > 0 && section(t("Crossings"), advice.crossings.map(crossing)),
    ];
  }
}
