// A train, for the details and the list of trains.

import * as format from "../../core/format.js";
import { LOCALE, sentence, t } from "../../core/i18n.js";
import { occupancyThing } from "../../core/things.js";
import { GATEWAY_TONES } from "../detection/words.js";
import { requestPosition, setReporting } from "../positioning/commands.js";
import { authorityCell } from "../reservations/words.js";
import { serviceCells, serviceFacts } from "../services/words.js";
import { claimIsPlacing, confirmation, facingName, heading, kmPoint, kmRange, placeName, sourceName } from "../track/places.js";
import { watching, yardStanding } from "../yard/words.js";
import { couple, removeTrain, uncouple } from "./commands.js";
import { uncoupled } from "./vehicles.js";

/** @param {Train["reporting"]} given */
function reporting({ period, at_points }) {
  if (!period) return at_points ? t("At marked points") : t("On request only");
  const every = { period: period.toLocaleString(LOCALE) };
  return at_points ? t("Every {period} s, and at marked points", every) : t("Every {period} s", every);
}

/** @param {Train} train @param {Geometry} geometry */
function disagreement(train, geometry) {
  const { front, blocks } = train.dispute;
  const where = front ? t("at {place}", { place: placeName(front, geometry) }) : t("elsewhere");
  const claim = claimIsPlacing(train) ? t("placed {where}", { where }) : t("reported {where}", { where });
  if (!blocks.length) return t("{claim}, but detection shows nothing there.", { claim });
  return t("{claim}, but detection has it in {blocks}.", { claim, blocks: format.names(blocks) });
}

/** @param {string} id @param {State} state @param {Layout} layout @param {Geometry} geometry @returns {Description} */
export function describeTrain(id, state, layout, geometry) {
  const title = t("Train {train}", { train: id });
  const it = state.trains.get(id);
  const behind = state.coupled.get(id)?.vehicles ?? [];
  if (!it) return { title, verdict: t("Not on the line"), actions: [[t("Place…"), { place: id }], [t("Uncouple…"), behind.length && uncouple(id, behind)]] };
  const { text, tone } = trainStanding(it);
  const free = uncoupled(state, layout).filter((vehicle) => vehicle !== id);
  const link = state.gateways.get(it.gateway);
  const range = !it.front && kmRange(it.body, geometry);
  const fix = it.fix && { place: placeName(it.fix, geometry) };
  return {
    title, tone, verdict: text, reasons: [...(it.dispute ? [disagreement(it, geometry)] : []), ...(it.screen?.why ?? it.why).map(sentence)],
    facts: [
      ...serviceFacts(state.services.get(id)),
      [t("Front"), it.front ? facingName(it, geometry) : range ? t("Not known; within {range}", { range }) : t("Not known")],
      [t("Or at"), it.candidates.map(({ front }) => placeName(front, geometry)).join("; ")],
      [t("Estimate"), fix && (it.fix.source === "fused" ? t("{place}, from section entry and GNSS", fix) : t("{place}, from section entry and speed", fix))],
      [t("Source"), `${sourceName(it)}, ${confirmation(it).text.toLowerCase()}`],
      [t("Watch"), it.stabled && `${watching(it.stabled, state.at)} · ${it.discriminated ? t("discriminated") : t("not discriminated")}`],
      [t("Position age"), format.moment(it.reported_at, state.at)],
      [t("Link age"), link ? t("{time}, via {gateway}", { time: format.moment(link.last_heard, state.at), gateway: it.gateway }) : t("No link")],
      [t("Driver"), driver(state.cabs.get(id), state.at)],
      [t("Reports"), it.reporting && reporting(it.reporting)],
      [it.stale ? t("Last speed") : t("Speed"), it.speed != null && format.speed(it.speed)],
      [t("CTC has it in"), format.names(it.ctc)],
      [t("Blocks"), format.names(it.blocks)],
      [t("S1 train"), it.s1?.length && format.extent(it.s1)],
      [t("S2 protected"), it.s2?.length && format.extent(it.s2)],
      [t("Consist"), `${format.distance(it.length)}, ${format.axles(it.axles)}${behind.length ? `: ${it.vehicles.join(" + ")}` : ""}`],
    ],
    actions: [
      [t("Place…"), { place: id }],
      [t("Request report…"), link && requestPosition(id)],
      [t("Reporting…"), link && setReporting(id, it.reporting, layout.report_timeout)],
      [t("Couple…"), free.length && couple(id, free)],
      [t("Uncouple…"), behind.length && uncouple(id, behind)],
      [t("Remove…"), removeTrain(id)],
      [t("History"), { href: `/areas/${document.body.dataset.area}/history/?${new URLSearchParams({ train: id })}` }],
    ],
  };
}

/** @param {Cab} cab @param {number} now */
function driver(cab, now) {
  if (!cab) return null;
  if (cab.connected) return t("{driver}, cab connected", cab);
  return t("{driver}, cab NOT connected, last heard {time}", { driver: cab.driver, time: format.moment(cab.last_heard, now) });
}

/** @param {Train} train */
function trainStanding(train) {
  const yard = yardStanding(train);
  if (yard) return yard.tone === "sure" && !train.discriminated ? { ...yard, tone: "unsure" } : yard;
  if (train.stale) return { text: t("Report overdue"), tone: "warning" };
  return train.discriminated ? { text: t("Discriminated"), tone: "sure" } : { text: t("Not discriminated"), tone: "unsure" };
}

/** @param {State} state @param {Geometry} geometry @returns {Rows} */
export function trainRows(state, geometry) {
  const trains = format.inOrder(state.trains).map(([id, train]) => {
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
  // Listed so that they can be uncoupled: until then the vehicles behind cannot be placed on their own.
  const away = format.inOrder(state.coupled).filter(([id]) => !state.trains.has(id)).map(([id, { vehicles }]) => ({
    thing: { kind: "train", id },
    cells: [id, "", [id, ...vehicles].join(" + "), t("Not on the line")],
  }));
  const sure = [...state.trains.values()].filter((train) => train.discriminated).length;
  const summary = [trains.length && t("{sure} of {all} discriminated", { sure, all: trains.length }), strangers.length && t("{n} unidentified", { n: strangers.length })];
  return { rows: [...trains, ...strangers, ...away], summary: summary.filter(Boolean).join(" · "), tone: strangers.length ? "danger" : null };
}
