// The lists of trains and of gateways.

import { KeyedList, html, setAttributes, setText } from "../dom.js";
import * as format from "../format.js";
import { isSame, occupancyThing } from "../things.js";

export const GATEWAY_TONES = { silent: "warning", lost: "danger" };

/** A panel of rows that each select a thing. `describe(state)` gives `{rows, summary, tone}`. */
export class ListPanel {
  constructor(element, describe, select) {
    Object.assign(this, { element, describe });
    const create = ({ thing }) => {
      const cells = ["name", "", "note", "note"].map((name) => html("span", { class: name }));
      const button = html("button", { class: "row", "data-id": thing.id }, ...cells);
      button.addEventListener("click", () => select(thing));
      return html("li", {}, button);
    };
    this.list = new KeyedList(element.querySelector("ul"), create, ({ firstChild: button }, { cells, tone, chosen }) => {
      setAttributes(button, { "aria-pressed": chosen });
      cells.forEach((text, i) => setText(button.children[i], text, i === cells.length - 1 ? tone : null));
    });
  }

  show(state, selected) {
    const { rows, summary, tone } = this.describe(state);
    this.list.show(rows.map((row) => ({ ...row, key: `${row.thing.kind} ${row.thing.id}`, chosen: isSame(row.thing, selected) })));
    setText(this.element.querySelector(".summary"), summary, tone);
    this.element.querySelector(".empty").hidden = rows.length > 0;
  }
}

const inOrder = (map) => [...map].sort(([a], [b]) => format.byName(a, b));

export function trainStanding(train) {
  if (train.stale) return { text: "Report overdue", tone: "warning" };
  return train.discriminated ? { text: "Discriminated", tone: "sure" } : { text: "Not discriminated", tone: "unsure" };
}

export function trainRows(state) {
  const trains = inOrder(state.trains).map(([id, train]) => {
    const { text, tone } = trainStanding(train);
    const where = [format.names(train.blocks, 2), train.direction].filter(Boolean).join(" · ");
    return { thing: { kind: "train", id }, cells: [id, format.speed(train.stale ? null : train.speed), where, text], tone };
  });
  const strangers = state.unidentified.filter((each) => each.seen).map((each) => ({
    thing: occupancyThing(each),
    cells: ["Unidentified", "", format.names(each.blocks, 2), each.axles ? format.count(each.axles, "axle") : "No count"],
    tone: "danger",
  }));
  const sure = [...state.trains.values()].filter((train) => train.discriminated).length;
  const summary = [trains.length && `${sure} of ${trains.length} discriminated`, strangers.length && `${strangers.length} unidentified`];
  return { rows: [...trains, ...strangers], summary: summary.filter(Boolean).join(" · "), tone: strangers.length ? "danger" : null };
}

export function gatewayRows(state) {
  const rows = inOrder(state.gateways).map(([id, gateway]) => {
    const duties = [gateway.blocks && format.count(gateway.blocks, "block"), gateway.trains.length && format.count(gateway.trains.length, "train")];
    const health = gateway.state === "live" ? "Live" : `${format.sentence(gateway.state)}, ${format.duration(state.at - gateway.last_heard)}`;
    return { thing: { kind: "gateway", id }, cells: [id, "", duties.filter(Boolean).join(", "), health], tone: GATEWAY_TONES[gateway.state] };
  });
  const tally = ["lost", "silent", "live"]
    .map((health) => [health, [...state.gateways.values()].filter((gateway) => gateway.state === health).length])
    .filter(([, number]) => number);
  if (!tally.length) return { rows, summary: "None has reported", tone: "warning" };
  return { rows, summary: tally.map(([health, number]) => `${number} ${health}`).join(" · "), tone: GATEWAY_TONES[tally[0][0]] };
}
