// The words for each kind of thing: `{title, verdict, tone, reasons, facts, actions}`. Empty facts and actions are left out.
// An action is a command, `{place: train}` to open the form that places it, or `{href}` to go to another page.

import * as format from "../core/format.js";
import { LOCALE, sentence, t, tx } from "../core/i18n.js";
import { findOccupancy } from "../core/things.js";
import { isMoving } from "../features/reservations/words.js";
import { serviceFacts } from "../features/services/words.js";
import { claimIsPlacing, confirmation, facingName, kmRange, lieName, placeName, sourceName } from "../features/track/places.js";
import * as commands from "../features/trains/commands.js";
import { watching } from "../features/yard/words.js";
import { GATEWAY_STATES, GATEWAY_TONES, trainStanding } from "./lists.js";

const DETECTION = { axle_counter: t("Axle counter"), track_circuit: t("Track circuit"), none: tx("detection", "None") };
const BLOCK_STATES = { vacant: t("Vacant"), occupied: t("Occupied"), unknown: t("Unknown"), undetected: t("No detection") };

function reporting({ period, at_points }) {
  if (!period) return at_points ? t("At marked points") : t("On request only");
  const every = { period: period.toLocaleString(LOCALE) };
  return at_points ? t("Every {period} s, and at marked points", every) : t("Every {period} s", every);
}

function disagreement(train, geometry) {
  const { front, blocks } = train.dispute;
  const where = front ? t("at {place}", { place: placeName(front, geometry) }) : t("elsewhere");
  const claim = claimIsPlacing(train) ? t("placed {where}", { where }) : t("reported {where}", { where });
  if (!blocks.length) return t("{claim}, but detection shows nothing there.", { claim });
  return t("{claim}, but detection has it in {blocks}.", { claim, blocks: format.names(blocks) });
}

function train(id, state, layout, geometry) {
  const title = t("Train {train}", { train: id });
  const it = state.trains.get(id);
  if (!it) return { title, verdict: t("Not on the line"), actions: [[t("Place…"), { place: id }]] };
  const { text, tone } = trainStanding(it);
  const behind = it.vehicles.filter((vehicle) => vehicle !== id);
  const coupled = new Set([...state.trains].flatMap(([leader, each]) => each.vehicles.filter((vehicle) => vehicle !== leader)));
  const free = [...new Set([...layout.vehicles, ...state.trains.keys()])].filter((vehicle) => vehicle !== id && !coupled.has(vehicle));
  const link = state.gateways.get(it.gateway);
  const range = !it.front && kmRange(it.body, geometry);
  const fix = it.fix && { place: placeName(it.fix, geometry) };
  return {
    title, tone, verdict: text, reasons: [...(it.dispute ? [disagreement(it, geometry)] : []), ...it.why.map((why) => sentence(why))],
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
      [t("Request report…"), link && commands.requestPosition(id)],
      [t("Reporting…"), link && commands.setReporting(id, it.reporting, layout.report_timeout)],
      [t("Couple…"), free.length && commands.couple(id, free.sort(format.byName))],
      [t("Uncouple…"), behind.length && commands.uncouple(id, behind)],
      [t("Remove…"), commands.removeTrain(id)],
      [t("History"), { href: `/areas/${document.body.dataset.area}/history/?${new URLSearchParams({ train: id })}` }],
    ],
  };
}

function block(id, state, layout, geometry) {
  const title = t("Block {id}", { id });
  const [it, plan] = [state.blocks.get(id), geometry.blocks.get(id)];
  if (!it || !plan) return { title, verdict: t("No longer in the track data") };
  const stranger = findOccupancy(state, id);
  return {
    title,
    verdict: BLOCK_STATES[it.state],
    tone: it.state === "unknown" ? "warning" : null,
    reasons: [sentence(it.why), stranger && (stranger.seen ? t("Protected for an unidentified occupancy.") : t("Something may have got in unseen."))].filter(Boolean),
    facts: [
      [t("Count"), plan.detection === "axle_counter" && (it.axles == null ? t("Not known") : format.axles(it.axles))],
      [t("Trains"), format.names([...state.trains].filter(([, each]) => each.blocks.includes(id)).map(([name]) => name))],
      [t("CTC’s name"), it.train && (state.trains.has(it.train) || layout.vehicles.includes(it.train) ? it.train : t("{train} (no known train)", { train: it.train }))],
      [tx("noun", "Place"), kmRange(plan.spans, geometry)],
      [t("Detection"), DETECTION[plan.detection]],
      [t("Length"), format.extent(plan.spans)],
      [t("Gateways"), format.names(it.gateways ?? [])],
    ],
    actions: [[t("Declare clear…"), commands.clearBlock(id)]],
  };
}

function points(id, state, layout, geometry) {
  const title = t("Switch {id}", { id });
  const [it, plan] = [state.switches.get(id), geometry.switches.get(id)];
  if (!it || !plan) return { title, verdict: t("No longer in the track data") };
  const [detected, moving] = [it.position != null, isMoving(it, state.at)];
  const lie = detected ? t("Position: {position}", { position: lieName(it.position) }) : moving ? t("Moving to {position}", { position: lieName(it.commanded) }) : t("Not detected");
  return {
    title,
    verdict: it.failed ? t("{lie}, failed", { lie }) : lie,
    tone: it.failed ? "danger" : detected || moving ? null : "warning",
    reasons: detected ? [] : [t("Protection goes down every leg until it is detected in one position.")],
    facts: [[tx("switch", "Locked"), it.locked ? t("Yes") : t("No")], [t("Block"), geometry.blockAt(plan.legs[0])], [tx("noun", "Place"), placeName(plan.legs[0], geometry)]],
  };
}

function driver(cab, now) {
  if (!cab) return null;
  if (cab.connected) return t("{driver}, cab connected", cab);
  return t("{driver}, cab NOT connected, last heard {time}", { driver: cab.driver, time: format.moment(cab.last_heard, now) });
}

function gateway(id, state) {
  const title = t("Gateway {id}", { id });
  const it = state.gateways.get(id);
  if (!it) return { title, verdict: t("Has not reported") };
  return {
    title,
    verdict: GATEWAY_STATES[it.state],
    tone: GATEWAY_TONES[it.state],
    facts: [[t("Last heard"), format.moment(it.last_heard, state.at)], [t("Clock"), format.sentence(format.clockOffset(it.clock_offset))], [t("Blocks"), String(it.blocks)], [t("Trains"), format.names(it.trains, 12)]],
  };
}

function occupancy(id, state) {
  const title = t("Unidentified occupancy");
  const it = findOccupancy(state, id);
  if (!it) return { title, verdict: t("No longer in block {id}", { id }) };
  return {
    title,
    verdict: it.seen ? t("No train’s report explains it") : t("Something may have got in unseen"),
    tone: it.seen ? "danger" : "warning",
    facts: [[t("Blocks"), format.names(it.blocks)], [t("Count"), it.axles ? format.axles(it.axles) : t("Not known")], [t("S2 protected"), format.extent(it.s2)]],
    actions: [[t("Declare {block} clear…", { block: id }), commands.clearBlock(id)]],
  };
}

const KINDS = { train, block, switch: points, gateway, occupancy };

export const describe = ({ kind, id }, ...context) => KINDS[kind]?.(id, ...context) ?? { title: id, verdict: "" };
