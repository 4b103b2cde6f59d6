// Words for a past moment.

import * as format from "../../core/format.js";
import { t, tx } from "../../core/i18n.js";
import { STATES, openWarrants } from "../radio_block/words.js";

const GAP_S = 3; // a running server journals a tick twice a second

const withZone = format.inAreaZone({ weekday: "short", day: "numeric", month: "short", year: "numeric", hour: "2-digit", minute: "2-digit", second: "2-digit", timeZoneName: "short" });
const figures = format.inAreaZone({ year: "numeric", month: "2-digit", day: "2-digit", hour: "2-digit", minute: "2-digit", second: "2-digit" });

/** @param {number} seconds */
export const fullTime = (seconds) => withZone.format(seconds * 1000);

/** As a datetime-local field holds it. @param {number} seconds */
export function fieldTime(seconds) {
  const { year, month, day, hour, minute, second } = Object.fromEntries(figures.formatToParts(seconds * 1000).map(({ type, value }) => [type, value]));
  return `${year}-${month}-${day}T${hour}:${minute}:${second}`;
}

/** @param {Frame} frame */
export function circumstances({ at, first, pruned, state }) {
  return [
    pruned && at <= first && t("History begins here. What is older is no longer kept, except in the register."),
    // The twin's clock is 0 until its first event.
    state.at > 0 && at - state.at > GAP_S && t("Nothing was recorded after {time}: the server was not running. This is the last picture before that.", { time: format.time(state.at, at) }),
    state.mode === "emergency" && (state.mode_by ? t("Since {time}, by {by}.", { time: format.time(state.mode_since, at), by: state.mode_by }) : t("Since {time}.", { time: format.time(state.mode_since, at) })),
    state.stopped.size && t("STOP order on {trains}.", { trains: format.names([...state.stopped.keys()]) }),
  ].filter(Boolean).join(" ");
}

/** @param {State} state @param {Geometry} [geometry] @returns {Rows} */
export function heldRows(state, geometry, mostBlocks = 3) {
  const rows = [
    ...openWarrants(state).map(({ id, train, to, state: step, blocks }) => ({
      thing: { kind: "warrant", id }, cells: [t("Warrant {id}", { id }), format.capitalised(STATES[step]), t("Train {train} to {limit}", { train, limit: to }), format.names(blocks, mostBlocks)],
    })),
    ...[...state.possessions].map(([id, { blocks, by }]) => ({ thing: { kind: "possession", id }, cells: [t("Possession {id}", { id }), tx("track", "Closed"), t("By {by}", { by }), format.names(blocks, mostBlocks)] })),
  ];
  return { rows, summary: "" };
}
