// What can be reached without a mouse.

import * as format from "../../core/format.js";
import { t } from "../../core/i18n.js";
import { extentOf, occupancyThing, spot } from "../../core/things.js";
import { placeName } from "../../features/track/places.js";

export const KINDS = {
  Train: t("Train"), Unidentified: t("Unidentified"), Station: t("Station"), Block: t("Block"), Switch: t("Switch"), Signal: t("Signal"), Kilometre: t("Kilometre"),
};

/** @param {Interval} interval */
function middleOf(interval) {
  const span = interval.reduce((best, each) => (best && best.to - best.from >= each.to - each.from ? best : each), null);
  return span && { track: span.track, offset: (span.from + span.to) / 2 };
}

/** @param {Target["kind"]} kind @param {string} name @param {Spot} location @param {Partial<Target>} [more] @returns {Target} */
export const placeTarget = (kind, name, location, more) => ({ kind, name, location, interval: spot(location), ...more });
/** @param {Target} target @param {Geometry} geometry */
export const whereIs = ({ location }, geometry) => (location ? placeName(location, geometry) : t("no position"));

/** @param {State} state @param {Layout} layout @param {Geometry} geometry @returns {Target[]} */
export function targets(state, layout, geometry) {
  /** @param {Target["kind"]} kind @param {Thing} thing @param {string} name @param {Spot} [location] @param {string} [note] @returns {Target} */
  const of = (kind, thing, name, location, note) => {
    const interval = extentOf(thing, state, geometry);
    return { kind, name, note, thing, interval, location: location ?? middleOf(interval) };
  };
  /** @param {string} id @param {Train} train */
  const others = (id, { vehicles }) => [state.services.get(id)?.id, ...vehicles.filter((each) => each !== id)].filter(Boolean).join(", ");
  return [
    ...[...state.trains].map(([id, train]) => of("Train", { kind: "train", id }, id, train.front ?? train.fix, others(id, train))),
    ...state.unidentified.filter((each) => each.seen).map((each) => of("Unidentified", occupancyThing(each), format.names(each.blocks, 2))),
    ...layout.stations.map(/** @returns {Target} */ ({ id, name, platforms, location }) => ({
      kind: "Station", name, note: id === name ? "" : id, location: middleOf(platforms) ?? location, interval: platforms.length || !location ? platforms : spot(location),
    })),
    ...layout.blocks.map(({ id }) => of("Block", { kind: "block", id }, id)),
    ...layout.switches.map(({ id, legs }) => of("Switch", { kind: "switch", id }, id, legs[0])),
    ...layout.signals.map((signal) => placeTarget("Signal", signal.name, signal, { note: signal.id === signal.name ? "" : signal.id, limit: signal.id })),
  ];
}

/** @param {string} text */
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

/** Whole names first, then beginnings, then the rest. Case and accents do not count, and "block 12" finds only blocks. @param {Target[]} all @param {string} text */
export function matching(all, text) {
  const wanted = folded(text.trim());
  /** @param {Target} target */
  const rank = ({ kind, name, note }) => {
    const [own, full] = [folded(name), folded(`${KINDS[kind]} ${name} ${note ?? ""}`)];
    if (own === wanted || folded(`${KINDS[kind]} ${name}`) === wanted) return 0;
    if (own.startsWith(wanted)) return 1;
    return wanted.split(/\s+/).every((word) => full.includes(word)) ? 2 : null;
  };
  return all.map((target) => ({ ...target, rank: rank(target) })).filter((target) => target.rank !== null).sort((a, b) => a.rank - b.rank);
}
