// Reservations, waiting and locking in words. A sentence is a list of texts and things, so that each name can lead somewhere.

import * as format from "../format.js";

const SLOW_THROW = 15; // seconds after which a commanded switch needs attention

const trainThing = (id) => ({ kind: "train", id });
const blockThing = (id) => ({ kind: "block", id });
const train = (id) => (id ? ["train ", trainThing(id)] : ["another train"]);
const block = (id) => (id ? ["block ", blockThing(id)] : ["the track ahead"]);
const at = (station) => (station ? ` at ${station}` : "");

// For each reason: a few words for the list, and the sentence.
const WAITS = new Map(Object.entries({
  reserved: (who, where) => [`Held back by ${who ?? "another train"}`, "Waiting for ", train(who), ", which holds ", block(where), " or a switch for it."],
  following: (who, where) => [`Following ${who ?? "a train"}`, "Following ", train(who), " in ", block(where), "."],
  facing: (who, where) => [`Facing ${who ?? "a train"}`, "Facing ", train(who), " in ", block(where), ". It may run as far as the point that they agreed."],
  refused: (who, where) => [`Held back by ${who ?? "another train"}`, "Waiting for ", train(who), " to give it more of ", block(where), "."],
  no_answer: (who) => [`No answer from ${who ?? "the server"}`, "Waiting for an answer from ", who ? train(who) : "the server", "."],
  switch: (id, where) => [`Waiting for switch ${id ?? ""}`, "Waiting for switch ", id && { kind: "switch", id }, " to be detected in position for ", block(where), "."],
  occupied: (who, where) => [`Held back by ${who ?? "an unidentified occupancy"}`, "Waiting for ", who ? train(who) : "an unidentified occupancy", " to clear ", block(where), "."],
  closed: (_, where) => [`${where ?? "Track"} is closed`, "Waiting for ", block(where), ", which a warrant or possession holds."],
  unknown_block: (_, where) => [`Detection out in ${where ?? "the block ahead"}`, "Waiting for detection to come back in ", block(where), "."],
  reserving: (_, where) => [`Reserving ${where ?? ""}`, "Asking for ", block(where), "."],
  not_discriminated: () => ["Waiting to be discriminated", "It cannot run by itself until it is discriminated."],
  on_sight: () => ["Driven on sight", "The driver is running on sight, inside its reservations."],
  odometer: () => ["On sight: odometer wrong", "Its odometer has proved wrong, so the driver is running on sight, inside its reservations."],
  departure: (station) => [`Waiting for its time${at(station)}`, `Waiting for its departure time${at(station)}.`],
  changing_ends: (station) => [`Changing ends${at(station)}`, `The driver is changing ends${at(station)}.`],
  no_route: (station) => ["No route", `It can find no route to ${station ?? "its next stop"}.`],
  journey_ended: (station) => [`Journey ended${at(station)}`, `Its journey has ended${at(station)}.`],
  emergency: () => ["Controller off: emergency mode", "It reserves nothing in emergency mode, and moves only by warrant."],
  revoked: () => ["Reservations revoked", "Its reservations were revoked."],
  driver: () => ["With the driver", "Its controller has handed over to the driver."],
}));
const AT_A_STATION = new Set(["departure", "changing_ends", "no_route", "journey_ended"]);
const NEEDS_HELP = new Set(["no_answer", "unknown_block", "no_route", "odometer"]);

/** `{brief, sentence, tone}` for a train's `waiting`. A reason that we do not know is shown as the train gave it. */
export function waitingWords({ why, for: who, block: where }, state, geometry) {
  const asGiven = () => [`Waiting: ${why}`, `Waiting: ${why}`, who && [", for ", state.trains.has(who) ? train(who) : who], where && [", at ", block(where)], "."];
  const [brief, ...parts] = (WAITS.get(why) ?? asGiven)((AT_A_STATION.has(why) && geometry.stations.get(who)?.name) || who, where);
  const cause = why === "switch" ? state.switches.get(who) : null;
  const stuck = cause ? cause.position === null && !isMoving(cause, state.at) : WAITS.has(why) && state.trains.get(who)?.stale;
  return { brief, sentence: parts.flat(2).filter(Boolean), tone: NEEDS_HELP.has(why) || stuck ? "warning" : null };
}

/** The line in the list of trains. It is there for as long as a controller reports, so that rows keep their height. */
export function authorityCell({ waiting, to_run: ahead, authority, stale }, state, geometry) {
  const reach = ahead && `Authority ${format.distance(ahead.distance)}`;
  if (!waiting) return reach && stale ? `Last heard: ${reach}` : reach || (authority?.length ? "No authority ahead" : "");
  const { brief, tone } = waitingWords(waiting, state, geometry);
  return { text: `${stale ? "Last heard: " : ""}${brief}`, tone };
}

export const isMoving = ({ commanded, commanded_at: since, failed }, now) => Boolean(commanded) && !failed && now - since < SLOW_THROW;

/** A train's reservations, each with its `block`, in the order that it will pass them. */
export function reservationsOf(id, state) {
  const held = [...state.blocks].flatMap(([name, { reservations }]) => reservations.filter((each) => each.train === id).map((each) => ({ ...each, block: name })));
  return held.sort((a, b) => (a.slot?.[0] ?? 0) - (b.slot?.[0] ?? 0) || format.byName(a.block, b.block));
}

/** A block end such as "t1@500", named after what lies beyond it. */
export function endName(plan, written) {
  const end = plan.ends.find(({ name }) => name === written);
  if (!end) return written;
  if (!end.beyond.length) return end.border ? "the border" : "the buffer stop";
  const alike = plan.ends.filter(({ beyond }) => String(beyond) === String(end.beyond));
  return end.beyond.join(" or ") + (alike.length > 1 ? ` (${written})` : "");
}

export function sharing(plan, { entry, share }) {
  if (!share.length) return "Not shared";
  return `Shared with ${share.map((end) => `${end === entry ? "following" : "other"} trains from ${endName(plan, end)}`).join(" and ")}`;
}

export function holderWords({ kind, id, train: name }) {
  if (kind === "reservation") return [...train(name), ", for ", ...block(id)];
  return [`${kind} `, { kind, id }, ...(name ? [" of ", ...train(name)] : [])];
}
