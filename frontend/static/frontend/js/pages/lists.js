// The lists of trains and of gateways.

import { KeyedList, html, setAttributes, setText } from "../core/dom.js";
import * as format from "../core/format.js";
import { t, tn, tx } from "../core/i18n.js";
import { isSame, occupancyThing } from "../core/things.js";
import { authorityCell } from "../features/reservations/words.js";
import { serviceCells } from "../features/services/words.js";
import { confirmation, heading, kmPoint, sourceName } from "../features/track/places.js";
import { yardStanding } from "../features/yard/words.js";

export const GATEWAY_TONES = { silent: "warning", lost: "danger" };
export const GATEWAY_STATES = { live: tx("gateway", "Live"), silent: tx("gateway", "Silent"), lost: tx("gateway", "Lost") };
const GATEWAY_COUNTS = {
  lost: (n) => tn("{n} lost", "{n} lost", n), silent: (n) => tn("{n} silent", "{n} silent", n), live: (n) => tn("{n} live", "{n} live", n),
};

/** A panel of rows that each select a thing. `describe(state, geometry)` gives `{rows, summary, tone}`; a cell is text or `{text, tone}`. */
export class ListPanel {
  constructor(element, describe, select) {
    Object.assign(this, { element, describe });
    const create = ({ thing, cells: texts }) => {
      const cells = texts.map((_, i) => html("span", { class: ["name", ""][i] ?? "note" }));
      const button = html("button", { class: "row", "data-id": thing.id }, ...cells);
      button.addEventListener("click", () => select(thing));
      return html("li", {}, button);
    };
    this.list = new KeyedList(element.querySelector("ul"), create, ({ firstChild: button }, { cells, chosen }) => {
      setAttributes(button, { "aria-pressed": chosen });
      cells.forEach((cell, i) => setText(button.children[i], cell.text ?? cell, cell.tone));
    });
  }

  show(state, selected, layout, geometry) {
    const { rows, summary, tone } = this.describe(state, geometry);
    this.list.show(rows.map((row) => ({ ...row, key: `${row.thing.kind} ${row.thing.id}`, chosen: isSame(row.thing, selected) })));
    setText(this.element.querySelector(".summary"), summary, tone);
    this.element.querySelector(".empty").hidden = rows.length > 0;
  }
}

const inOrder = (map) => [...map].sort(([a], [b]) => format.byName(a, b));

export function trainStanding(train) {
  const yard = yardStanding(train);
  if (yard) return yard.tone === "sure" && !train.discriminated ? { ...yard, tone: "unsure" } : yard;
  if (train.stale) return { text: t("Report overdue"), tone: "warning" };
  return train.discriminated ? { text: t("Discriminated"), tone: "sure" } : { text: t("Not discriminated"), tone: "unsure" };
}

export function trainRows(state, geometry) {
  const trains = inOrder(state.trains).map(([id, train]) => {
    const { front, direction, blocks } = train;
    const km = front && kmPoint(front, geometry);
    const where = [km, format.names(blocks, km ? 1 : 2), front && !km && heading(front, direction, geometry)].filter(Boolean).join(" · ");
    const link = state.gateways.get(train.gateway);
    const ages = `${sourceName(train)} ${format.duration(state.at - train.reported_at)} · ${link ? t("link {age}", { age: format.duration(state.at - link.last_heard) }) : t("no link")}`;
    const cells = [id, format.speed(train.stale ? null : train.speed), where, trainStanding(train), { text: ages, tone: GATEWAY_TONES[link?.state] }, confirmation(train), ...serviceCells(state.services.get(id)), authorityCell(train, state, geometry)];
    return { thing: { kind: "train", id }, cells };
  });
  const strangers = state.unidentified.filter((each) => each.seen).map((each) => ({
    thing: occupancyThing(each),
    cells: [t("Unidentified"), "", format.names(each.blocks, 2), { text: each.axles ? format.axles(each.axles) : t("No count"), tone: "danger" }],
  }));
  const sure = [...state.trains.values()].filter((train) => train.discriminated).length;
  const summary = [trains.length && t("{sure} of {all} discriminated", { sure, all: trains.length }), strangers.length && t("{n} unidentified", { n: strangers.length })];
  return { rows: [...trains, ...strangers], summary: summary.filter(Boolean).join(" · "), tone: strangers.length ? "danger" : null };
}

export function gatewayRows(state) {
  const rows = inOrder(state.gateways).map(([id, gateway]) => {
    const duties = [gateway.blocks && tn("{n} block", "{n} blocks", gateway.blocks), gateway.trains.length && tn("{n} train", "{n} trains", gateway.trains.length)];
    const health = gateway.state === "live" ? GATEWAY_STATES.live : `${GATEWAY_STATES[gateway.state]}, ${format.duration(state.at - gateway.last_heard)}`;
    const adrift = state.alarms.some(({ kind, subject, active }) => active && kind === "clock_offset" && subject === id);
    const clock = { text: t("Clock {offset}", { offset: format.clockOffset(gateway.clock_offset) }), tone: adrift ? "warning" : null };
    return { thing: { kind: "gateway", id }, cells: [id, { text: health, tone: GATEWAY_TONES[gateway.state] }, duties.filter(Boolean).join(", "), clock] };
  });
  const tally = ["lost", "silent", "live"]
    .map((health) => [health, [...state.gateways.values()].filter((gateway) => gateway.state === health).length])
    .filter(([, number]) => number);
  if (!tally.length) return { rows, summary: t("None has reported"), tone: "warning" };
  return { rows, summary: tally.map(([health, number]) => GATEWAY_COUNTS[health](number)).join(" · "), tone: GATEWAY_TONES[tally[0][0]] };
}
