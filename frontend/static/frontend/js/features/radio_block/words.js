// Words for warrants and their limits, and what the dispatcher says outside a warrant's own text.

import * as format from "../../core/format.js";
import { t, tx } from "../../core/i18n.js";
import { kmPoint } from "../track/places.js";

export const STATES = {
  proposed: tx("warrant", "proposed"), sent: tx("warrant", "sent"), received: tx("warrant", "received"), read: tx("warrant", "awaits read-back"),
  in_force: tx("warrant", "in force"), cancelling: tx("warrant", "cancelling"),
  completed: tx("warrant", "completed"), superseded: tx("warrant", "superseded"), cancelled: tx("warrant", "cancelled"),
};
export const LIMIT_KINDS = { signal: t("signal"), buffer_stop: t("buffer stop"), border: t("border") };
/** @type {Record<Limit["kind"], (id: string) => string>} */
const LIMIT_NAMES = { signal: (id) => t("signal {id}", { id }), buffer_stop: (id) => t("buffer stop {id}", { id }), border: (id) => t("border {id}", { id }) };

/** @param {State} state */
export const openWarrants = (state) =>
  [...state.warrants].map(([id, warrant]) => ({ ...warrant, id })).filter(({ screen }) => screen.open).sort((a, b) => format.byName(a.id, b.id));

/** @param {State} state @param {string} train */
export const hasLink = (state, train) => state.cabs.get(train)?.connected || state.gateways.get(state.trains.get(train)?.gateway)?.state === "live";

/** Every place where a warrant can end, by id. @param {Layout} layout @param {Geometry} geometry @returns {Limits} */
export function limitsOf(layout, geometry) {
  const platforms = new Map();
  for (const station of layout.stations) {
    for (const { id, track, from, to } of station.platforms) {
      platforms.set(geometry.blockAt({ track, offset: (from + to) / 2 }), t("{station}, platform {platform}", { station: station.name, platform: id }));
    }
  }
  /** @param {string} id @param {Spot} spot @param {Direction} direction @param {Limit["kind"]} kind @returns {[string, Limit]} */
  const limit = (id, { track, offset }, direction, kind) => {
    const location = { track, offset: Math.min(offset, geometry.tracks.get(track).length) };
    // A signal on a boundary ends the block before it.
    const platform = platforms.get(geometry.blockAt({ track, offset: location.offset + (direction === "up" ? -0.01 : 0.01) }));
    return [id, { location, direction, kind, platform, name: LIMIT_NAMES[kind](id), km: kmPoint(location, geometry) }];
  };
  return new Map([
    ...layout.signals.map((signal) => limit(signal.id, signal, signal.direction, "signal")),
    ...layout.ends.map((end) => limit(`${end.track}:${end.offset ? "end" : "start"}`, end, end.offset ? "up" : "down", end.kind)),
  ]);
}

/** "signal B1U (Bera, platform 1)" @param {Limits} limits @param {string} to */
export function limitName(limits, to) {
  const { name = to, platform, km } = limits.get(to) ?? {};
  return platform || km ? `${name} (${platform ?? km})` : name;
}
