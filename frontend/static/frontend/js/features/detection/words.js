// Blocks, switches, gateways and unidentified occupancies, for the details and the list of gateways.

import * as format from "../../core/format.js";
import { said, t, tn, tx } from "../../core/i18n.js";
import { findOccupancy } from "../../core/things.js";
import { isMoving } from "../reservations/words.js";
import { kmRange, lieName, placeName } from "../track/places.js";
import { clearBlock } from "./commands.js";

const DETECTION = { axle_counter: t("Axle counter"), track_circuit: t("Track circuit"), none: tx("detection", "None") };
const BLOCK_STATES = { vacant: t("Vacant"), occupied: t("Occupied"), unknown: t("Unknown"), undetected: t("No detection") };
/** @type {Record<string, Tone>} */
export const GATEWAY_TONES = { silent: "warning", lost: "danger" };
const GATEWAY_STATES = { live: tx("gateway", "Live"), silent: tx("gateway", "Silent"), lost: tx("gateway", "Lost") };
/** @type {Record<string, (n: number) => string>} */
const GATEWAY_COUNTS = {
  lost: (n) => tn("{n} lost", "{n} lost", n), silent: (n) => tn("{n} silent", "{n} silent", n), live: (n) => tn("{n} live", "{n} live", n),
};

/** @param {string} id @param {State} state @param {Layout} layout @param {Geometry} geometry @returns {Description} */
export function describeBlock(id, state, layout, geometry) {
  const title = t("Block {id}", { id });
  const [it, plan] = [state.blocks.get(id), geometry.blocks.get(id)];
  if (!it || !plan) return { title, verdict: t("No longer in the track data") };
  const stranger = findOccupancy(state, id);
  return {
    title,
    verdict: BLOCK_STATES[it.state],
    tone: it.state === "unknown" ? "warning" : null,
    reasons: [said(it, "why"), stranger && (stranger.seen ? t("Protected for an unidentified occupancy.") : t("Something may have got in unseen."))].filter(Boolean),
    facts: [
      [t("Count"), plan.detection === "axle_counter" && (it.axles == null ? t("Not known") : format.axles(it.axles))],
      [t("Trains"), format.names([...state.trains].filter(([, each]) => each.blocks.includes(id)).map(([name]) => name))],
      [t("CTC’s name"), it.train && (state.trains.has(it.train) || layout.vehicles.includes(it.train) ? it.train : t("{train} (no known train)", { train: it.train }))],
      [tx("noun", "Place"), kmRange(plan.spans, geometry)],
      [t("Detection"), DETECTION[plan.detection]],
      [t("Length"), format.extent(plan.spans)],
      [t("Gateways"), format.names(it.gateways ?? [])],
    ],
    actions: [[t("Declare clear…"), clearBlock(id)]],
  };
}

/** @param {string} id @param {State} state @param {Layout} layout @param {Geometry} geometry @returns {Description} */
export function describeSwitch(id, state, layout, geometry) {
  const title = t("Switch {id}", { id });
  const [it, plan] = [state.switches.get(id), geometry.switches.get(id)];
  if (!it || !plan) return { title, verdict: t("No longer in the track data") };
  const [detected, moving] = [it.position != null, isMoving(it)];
  const lie = detected ? t("Position: {position}", { position: lieName(it.position) }) : moving ? t("Moving to {position}", { position: lieName(it.commanded) }) : t("Not detected");
  return {
    title,
    verdict: it.failed ? t("{lie}, failed", { lie }) : lie,
    tone: it.failed ? "danger" : detected || moving ? null : "warning",
    reasons: detected ? [] : [t("Protection goes down every leg until it is detected in one position.")],
    facts: [[tx("switch", "Locked"), it.locked ? t("Yes") : t("No")], [t("Block"), geometry.blockAt(plan.legs[0])], [tx("noun", "Place"), placeName(plan.legs[0], geometry)]],
  };
}

/** @param {string} id @param {State} state @returns {Description} */
export function describeGateway(id, state) {
  const title = t("Gateway {id}", { id });
  const it = state.gateways.get(id);
  if (!it) return { title, verdict: t("Has not reported") };
  return {
    title,
    verdict: GATEWAY_STATES[it.state],
    tone: GATEWAY_TONES[it.state],
    facts: [[t("Last heard"), format.moment(it.last_heard, state.at)], [t("Clock"), format.capitalised(format.clockOffset(it.clock_offset))], [t("Blocks"), String(it.blocks)], [t("Trains"), format.names(it.trains, 12)]],
  };
}

/** @param {string} id @param {State} state @returns {Description} */
export function describeOccupancy(id, state) {
  const title = t("Unidentified occupancy");
  const it = findOccupancy(state, id);
  if (!it) return { title, verdict: t("No longer in block {id}", { id }) };
  return {
    title,
    verdict: it.seen ? t("No train’s report explains it") : t("Something may have got in unseen"),
    tone: it.seen ? "danger" : "warning",
    facts: [[t("Blocks"), format.names(it.blocks)], [t("Count"), it.axles ? format.axles(it.axles) : t("Not known")], [t("S2 protected"), format.extent(it.s2)]],
    actions: [[t("Declare {block} clear…", { block: id }), clearBlock(id)]],
  };
}

/** @param {State} state @returns {Rows} */
export function gatewayRows(state) {
  const rows = format.inOrder(state.gateways).map(([id, gateway]) => {
    const duties = [gateway.blocks && tn("{n} block", "{n} blocks", gateway.blocks), gateway.trains.length && tn("{n} train", "{n} trains", gateway.trains.length)];
    const health = gateway.state === "live" ? GATEWAY_STATES.live : `${GATEWAY_STATES[gateway.state]}, ${format.duration(state.at - gateway.last_heard)}`;
    const adrift = state.alarms.some(({ kind, subject, active }) => active && kind === "clock_offset" && subject === id);
    const clock = { text: t("Clock {offset}", { offset: format.clockOffset(gateway.clock_offset) }), tone: adrift ? "warning" : null };
    return { thing: { kind: "gateway", id }, cells: [id, { text: health, tone: GATEWAY_TONES[gateway.state] }, duties.filter(Boolean).join(", "), clock] };
  });
  const tally = ["lost", "silent", "live"]
    .map((health) => ({ health, number: [...state.gateways.values()].filter((gateway) => gateway.state === health).length }))
    .filter(({ number }) => number);
  if (!tally.length) return { rows, summary: t("None has reported"), tone: "warning" };
  return { rows, summary: tally.map(({ health, number }) => GATEWAY_COUNTS[health](number)).join(" · "), tone: GATEWAY_TONES[tally[0].health] };
}
