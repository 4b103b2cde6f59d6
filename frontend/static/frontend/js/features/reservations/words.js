// Reservations, waiting and locking in words. A sentence is a list of texts and things, so that each name can lead somewhere.

import * as format from "../../core/format.js";
import { t, weave } from "../../core/i18n.js";

/** @typedef {[brief: string, ...sentence: (string | (string | Thing)[])[]]} Wait */

/** @param {string} id */
const train = (id) => (id ? weave(t("train {id}"), { id: { kind: "train", id } }) : [t("another train")]);
/** @param {string} id */
const block = (id) => (id ? weave(t("block {id}"), { id: { kind: "block", id } }) : [t("the track ahead")]);
/** @param {string} text @param {string} who @param {string} [where] */
const about = (text, who, where) => weave(text, { train: train(who), block: block(where) });
/** @param {string} who */
const heldBack = (who) => t("Held back by {who}", { who: who ?? t("another train") });

/** @param {string} station @param {...string} doings @returns {Wait} */
function at(station, ...doings) {
  const [brief, whole] = doings.map((doing) => (station ? t("{doing} at {station}", { doing, station }) : doing));
  return [brief, `${whole}.`];
}

// For each reason: a few words for the list, and the sentence.
/** @type {Map<string, (who: string, where: string) => Wait>} */
const WAITS = new Map(Object.entries({
  reserved: (who, where) => [heldBack(who), about(t("Waiting for {train}, which holds {block} or a switch for it."), who, where)],
  following: (who, where) => [t("Following {who}", { who: who ?? t("a train") }), about(t("Following {train} in {block}."), who, where)],
  facing: (who, where) => [
    t("Facing {who}", { who: who ?? t("a train") }), about(t("Facing {train} in {block}. It may run as far as the point that they agreed."), who, where),
  ],
  refused: (who, where) => [heldBack(who), about(t("Waiting for {train} to give it more of {block}."), who, where)],
  no_answer: (who) => who
    ? [t("No answer from {who}", { who }), about(t("Waiting for an answer from {train}."), who)]
    : [t("No answer from the server"), t("Waiting for an answer from the server.")],
  switch: (id, where) => [
    t("Waiting for switch {id}", { id: id ?? "" }),
    weave(t("Waiting for switch {id} to be detected in position for {block}."), { id: id && { kind: "switch", id }, block: block(where) }),
  ],
  occupied: (who, where) => [
    heldBack(who ?? t("an unidentified occupancy")),
    weave(t("Waiting for {train} to clear {block}."), { train: who ? train(who) : t("an unidentified occupancy"), block: block(where) }),
  ],
  closed: (_, where) => [t("{block} is closed", { block: where ?? t("Track") }), about(t("Waiting for {block}, which a warrant or possession holds."), null, where)],
  unknown_block: (_, where) => [
    t("Detection out in {block}", { block: where ?? t("the block ahead") }), about(t("Waiting for detection to come back in {block}."), null, where),
  ],
  reserving: (_, where) => [t("Reserving {block}", { block: where ?? "" }), about(t("Asking for {block}."), null, where)],
  not_discriminated: () => [t("Waiting to be discriminated"), t("It cannot run by itself until it is discriminated.")],
  on_sight: () => [t("Driven on sight"), t("The driver is running on sight, inside its reservations.")],
  odometer: () => [t("On sight: odometer wrong"), t("Its odometer has proved wrong, so the driver is running on sight, inside its reservations.")],
  departure: (station) => at(station, t("Waiting for its time"), t("Waiting for its departure time")),
  changing_ends: (station) => at(station, t("Changing ends"), t("The driver is changing ends")),
  no_route: (station) => [t("No route"), t("It can find no route to {station}.", { station: station ?? t("its next stop") })],
  journey_ended: (station) => at(station, t("Journey ended"), t("Its journey has ended")),
  emergency: () => [t("Controller off: emergency mode"), t("It reserves nothing in emergency mode, and moves only by warrant.")],
  revoked: () => [t("Reservations revoked"), t("Its reservations were revoked.")],
  driver: () => [t("With the driver"), t("Its controller has handed over to the driver.")],
}));
const AT_A_STATION = new Set(["departure", "changing_ends", "no_route", "journey_ended"]);
const NEEDS_HELP = new Set(["no_answer", "unknown_block", "no_route", "odometer"]);

/**
 * `{brief, sentence, tone}` for a train's `waiting`. A reason that we do not know is shown as the train gave it.
 * @param {Train["waiting"]} given @param {State} state @param {Geometry} geometry
 */
export function waitingWords({ why, for: who, block: where }, state, geometry) {
  const given = t("Waiting: {why}", { why });
  /** @returns {Wait} */
  const asGiven = () => [
    given, given, who && weave(t(", for {who}"), { who: state.trains.has(who) ? train(who) : who }), where && about(t(", at {block}"), null, where), ".",
  ];
  const [brief, ...parts] = (WAITS.get(why) ?? asGiven)((AT_A_STATION.has(why) && geometry.stations.get(who)?.name) || who, where);
  const cause = why === "switch" ? state.switches.get(who) : null;
  const stuck = cause ? cause.position === null && !isMoving(cause) : WAITS.has(why) && state.trains.get(who)?.stale;
  return { brief, sentence: parts.flat(2).filter(Boolean), tone: NEEDS_HELP.has(why) || stuck ? "warning" : null };
}

/**
 * The line in the list of trains. It is there for as long as a controller reports, so that rows keep their height.
 * @param {Train} train @param {State} state @param {Geometry} geometry
 */
export function authorityCell({ waiting, to_run: ahead, authority, stale }, state, geometry) {
  const reach = ahead && t("Authority {distance}", { distance: format.distance(ahead.distance) });
  if (!waiting) return reach && stale ? t("Last heard: {words}", { words: reach }) : reach || (authority?.length ? t("No authority ahead") : "");
  const { brief, tone } = waitingWords(waiting, state, geometry);
  return { text: stale ? t("Last heard: {words}", { words: brief }) : brief, tone };
}

/** @param {Switch} it */
export const isMoving = ({ commanded, failed, screen }) => Boolean(commanded) && !failed && !screen.overdue;

/** A train's reservations, each with its `block`, in the order that it will pass them. @param {string} id @param {State} state */
export function reservationsOf(id, state) {
  const held = [...state.blocks].flatMap(([name, { reservations }]) => reservations.filter((each) => each.train === id).map((each) => ({ ...each, block: name })));
  return held.sort((a, b) => (a.slot?.[0] ?? 0) - (b.slot?.[0] ?? 0) || format.byName(a.block, b.block));
}

/** A block end such as "t1@500", named after what lies beyond it. @param {LaidBlock} plan @param {string} written */
function endName(plan, written) {
  const end = plan.ends.find(({ name }) => name === written);
  if (!end) return written;
  if (!end.beyond.length) return end.border ? t("the border") : t("the buffer stop");
  const alike = plan.ends.filter(({ beyond }) => String(beyond) === String(end.beyond));
  return end.beyond.join(` ${t("or")} `) + (alike.length > 1 ? ` (${written})` : "");
}

/** @param {LaidBlock} plan @param {Reservation} reservation */
export function sharing(plan, { entry, share }) {
  if (!share.length) return t("Not shared");
  const others = share.map((end) => (end === entry ? t("following trains from {end}", { end: endName(plan, end) }) : t("other trains from {end}", { end: endName(plan, end) })));
  return t("Shared with {others}", { others: others.join(` ${t("and")} `) });
}

/** @param {LaidBlock} plan @param {Reservation} reservation */
export function passage(plan, { authorised, entry, exit }) {
  const ends = { entry: endName(plan, entry), exit: endName(plan, exit) };
  return authorised ? t("authorised, from {entry} to {exit}", ends) : t("reserved, from {entry} to {exit}", ends);
}

/** @param {Holder} holder */
export function holderWords({ kind, id, train: name }) {
  if (kind === "reservation") return about(t("{train}, for {block}"), name, id);
  if (kind === "possession") return weave(t("possession {id}"), { id: { kind, id } });
  return weave(t("warrant {id} of train {train}"), { id: { kind, id }, train: { kind: "train", id: name } });
}
