// Places and positions in a dispatcher's words.

import * as format from "../../core/format.js";
import { t, tx } from "../../core/i18n.js";
import { getJson, query } from "../../core/requests.js";

/** @type {Record<string, string>} */
const SOURCES = { onboard: t("On board"), gnss: "GNSS", ctc: t("The CTC"), manual: t("By hand"), stabled: t("Stabled"), beacon: t("Beacon") };

const DIRECTIONS = { up: t("up"), down: t("down") };
const ENDS = new Map([["the border", t("the border")], ["the end of the line", t("the end of the line")]]);
const LIES = new Map([["normal", tx("switch", "normal")], ["reverse", tx("switch", "reverse")]]);

/**
 * Asks the server for every place that a kilometre point, or a track and offset, may mean.
 * @param {string} area @param {number} revision @param {object} place @returns {Promise<Answer & {places?: Place[]}>}
 */
export const lookUp = (area, revision, place) =>
  getJson(`/areas/${area}/places/${revision}/?${query(place)}`, 10000).catch(() => ({ detail: t("The server did not answer. Try again.") }));

/** What the twin says that a train faces: a station, or an end. @param {string} name */
export const towardsName = (name) => ENDS.get(name) ?? name;
/** A switch's position. Any but the usual two is shown as the track data names it. @param {string} position */
export const lieName = (position) => LIES.get(position) ?? position;

/** @param {LaidTrack} track @param {number} offset */
const runAt = ({ mileage }, offset) => mileage.find(([, end]) => offset < end) ?? mileage.at(-1);

/** @param {Spot} spot @param {Geometry} geometry */
function kmAt({ track, offset }, geometry) {
  const run = runAt(geometry.tracks.get(track), offset);
  if (!run) return null;
  const [start, end, first, last] = run;
  return first + ((last - first) * (offset - start)) / (end - start);
}

/** @param {Spot} spot @param {Geometry} geometry */
const trackName = ({ track }, geometry) => geometry.tracks.get(track).name || track;

/** "km 12+345", or null where the track has no mileage. @param {Spot} location @param {Geometry} geometry */
export function kmPoint(location, geometry) {
  const km = kmAt(location, geometry);
  return km === null ? null : t("km {km}", { km: format.kilometre(km) });
}

/** The track is always named, because parallel tracks share their kilometres. @param {Spot} location @param {Geometry} geometry */
export function placeName(location, geometry) {
  const km = kmPoint(location, geometry);
  return km ? t("{km} on {track}", { km, track: trackName(location, geometry) }) : t("{metres} m along {track}", { metres: Math.round(location.offset), track: trackName(location, geometry) });
}

/** Rising or falling km; up or down where the track has no mileage. @param {Spot} spot @param {Direction} direction @param {Geometry} geometry */
export function heading({ track, offset }, direction, geometry) {
  const run = runAt(geometry.tracks.get(track), offset);
  if (!run || run[2] === run[3]) return DIRECTIONS[direction];
  return run[3] > run[2] === (direction === "up") ? t("rising km") : t("falling km");
}

/** @param {Facing} facing @param {Geometry} geometry */
export const facingName = ({ front, direction }, geometry) => t("{place}, facing {heading}", { place: placeName(front, geometry), heading: heading(front, direction, geometry) });

/** "km 1+000 to 2+000", or null unless it all lies on one line with mileage. @param {Interval} spans @param {Geometry} geometry */
export function kmRange(spans, geometry) {
  const kms = spans.flatMap(({ track, from, to }) => [from, Math.max(from, to - 0.001)].map((offset) => kmAt({ track, offset }, geometry)));
  if (!kms.length || kms.includes(null) || new Set(spans.map(({ track }) => geometry.tracks.get(track).line)).size > 1) return null;
  return t("km {from} to {to}", { from: format.kilometre(Math.min(...kms)), to: format.kilometre(Math.max(...kms)) });
}

/** @param {Train} train */
export const sourceName = (train) => SOURCES[train.source] ?? train.source;

/** @param {Train} train */
export function confirmation(train) {
  if (train.dispute) return { text: t("Disputed"), tone: "danger" };
  return train.confirmed ? { text: t("Confirmed"), tone: null } : { text: t("Not confirmed"), tone: "warning" };
}

/** Whether the disputed place is the dispatcher's own placing, or a report. @param {Train} train */
export const claimIsPlacing = ({ source, dispute, reported_at }) => source === "manual" && dispute.at === reported_at;
