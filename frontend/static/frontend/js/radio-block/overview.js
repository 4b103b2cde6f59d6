// The first page in emergency mode: the roll call, the open warrants, and what to give next.

import { requestPosition } from "../commands.js";
import * as format from "../format.js";
import { confirmation, facingName } from "../places.js";
import { h } from "../render.js";
import { actions, button, caution, chooser, command, hint, row, say, section } from "./parts.js";
import { STATES, hasLink, limitName, openWarrants, phrases } from "./words.js";

export function warrantList(desk, warrants) {
  const rows = warrants.map(({ id, train, to, state, overrun }) =>
    row(id, () => desk.go({ warrant: id }), `Warrant ${id}, train ${train}`, overrun ? "OVERRUN" : STATES[state], `To ${limitName(desk.limits, to)}`,
      overrun ? "danger" : state === "in_force" ? "sure" : "warning"));
  return rows.length ? h("ul", { class: "rows" }, rows) : hint("None.");
}

export class Overview {
  title = "Warrants";
  #advice = null;

  constructor(desk) {
    this.desk = desk;
  }

  async refresh() {
    this.#advice = await this.desk.ask({ type: "warrant.suggest" });
  }

  view(state) {
    const trains = [...state.trains].sort(([a], [b]) => format.byName(a, b));
    const warrants = openWarrants(state);
    const free = trains.filter(([id, { confirmed }]) => confirmed && !warrants.some(({ train }) => train === id));
    return [
      this.#rollCall(state, trains.filter(([, { confirmed }]) => !confirmed)),
      section("Give a warrant",
        hint(free.length ? "Click a train, here or on the diagram." : "No train with a confirmed position is without a warrant."),
        actions(free.map(([train]) => button(`Train ${train}`, () => this.desk.go({ train }), "begins-order")))),
      section("Open warrants", warrantList(this.desk, warrants)),
      this.#suggestions(state),
    ];
  }

  #rollCall(state, unconfirmed) {
    const { desk } = this;
    const onLine = new Set([...state.trains.values()].flatMap((train) => train.vehicles));
    const absent = desk.feed.layout.vehicles.filter((vehicle) => !onLine.has(vehicle)).sort(format.byName);
    // The answer holds for this spell of emergency working only.
    const [memo, spell] = [`roll call ${desk.area}`, String(state.mode_since)];
    const toAsk = localStorage.getItem(memo) !== spell;
    const answered = () => {
      localStorage.setItem(memo, spell);
      desk.redraw();
    };
    if (!unconfirmed.length && !toAsk) return null;
    return section("Roll call",
      toAsk && say(phrases(state).emergency()),
      hint(unconfirmed.length ? `${format.count(unconfirmed.length, "train")} to call. No warrant is given over track that such a train could have reached.` : "Every train on the diagram has a confirmed position."),
      h("ul", { class: "cards" }, unconfirmed.map(([id, train]) => h("li", { key: id, "data-id": id },
        h("p", {}, h("strong", {}, `Train ${id} `), h("span", { "data-tone": confirmation(train).tone }, confirmation(train).text)),
        hint(`Last known ${train.front ? `at ${facingName(train, desk.diagram.geometry)}` : `in ${format.names(train.blocks)}`}.`),
        say(phrases(state).rollCall(id)),
        actions(
          command(state.offers.has(id) ? `Place ${id} as its driver offers…` : `Place ${id}…`, () => desk.place(id), "primary"),
          hasLink(state, id) && command("Request report…", () => desk.order(requestPosition(id))))))),
      toAsk && absent.length > 0 && [
        caution(`Registered, but not on the diagram: ${format.names(absent, 12)}. If one is on the line, nothing protects it until you place it.`),
        chooser("Place a vehicle that is on the line", absent.map((id) => [id, id]), (id) => desk.place(id)),
      ],
      toAsk && actions(button(absent.length ? "No other vehicle is on the line" : "I have told all trains", answered, "begins-order")));
  }

  #suggestions(state) {
    const advice = this.#advice;
    if (!advice?.ok) return section("Suggested next", hint(advice?.detail ?? "Working it out…"));
    const stations = new Map(this.desk.feed.layout.stations.map(({ id, name }) => [id, name]));
    const start = ({ train, to, via }) => this.desk.go({ train, to, via });
    return [
      section("Suggested next",
        advice.verdict !== "clear" && caution(advice.detail),
        h("ul", { class: "rows" }, advice.suggestions.map((each) =>
          row(`${each.train} ${each.to}`, () => start(each), `${each.train} to ${limitName(this.desk.limits, each.to)}`, "Start ▸", each.why))),
        !advice.suggestions.length && hint("Nothing to give now."),
        advice.waiting.map(({ train, why, until }) => hint(h("strong", {}, `${train} waits${until ? ` until ${format.time(until, state.at)}` : ""}. `), why))),
      advice.crossings.length > 0 && section("Crossings", advice.crossings.map(({ trains, station, at }) =>
        h("p", {}, `${trains.join(" and ")} at ${stations.get(station) ?? station}${at ? `, about ${format.time(at, state.at)}` : ""}`))),
    ];
  }
}
