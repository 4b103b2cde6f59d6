// Places and positions in a dispatcher's words.

import * as format from "./format.js";

const SOURCES = { onboard: "On board", gnss: "GNSS", ctc: "The CTC", manual: "By hand", stabled: "Stabled", beacon: "Beacon" };

const runAt = ({ mileage }, offset) => mileage.find(([, end]) => offset < end) ?? mileage.at(-1);

function kmAt({ track, offset }, geometry) {
  const run = runAt(geometry.tracks.get(track), offset);
  if (!run) return null;
  const [start, end, first, last] = run;
  return first + ((last - first) * (offset - start)) / (end - start);
}

const trackName = ({ track }, geometry) => geometry.tracks.get(track).name || track;

/** "km 12+345", or null where the track has no mileage. */
export function kmPoint(location, geometry) {
  const km = kmAt(location, geometry);
  return km === null ? null : `km ${format.kilometre(km)}`;
}

/** The track is always named, because parallel tracks share their kilometres. */
export function placeName(location, geometry) {
  const km = kmPoint(location, geometry);
  return km ? `${km} on ${trackName(location, geometry)}` : `${Math.round(location.offset)} m along ${trackName(location, geometry)}`;
}

/** "rising km" or "falling km"; "up" or "down" where the track has no mileage. */
export function heading({ track, offset }, direction, geometry) {
  const run = runAt(geometry.tracks.get(track), offset);
  if (!run || run[2] === run[3]) return direction;
  return run[3] > run[2] === (direction === "up") ? "rising km" : "falling km";
}

export const facingName = ({ front, direction }, geometry) => `${placeName(front, geometry)}, facing ${heading(front, direction, geometry)}`;

/** "km 1+000 to 2+000", or null unless it all lies on one line with mileage. */
export function kmRange(spans, geometry) {
  const kms = spans.flatMap(({ track, from, to }) => [from, Math.max(from, to - 0.001)].map((offset) => kmAt({ track, offset }, geometry)));
  if (!kms.length || kms.includes(null) || new Set(spans.map(({ track }) => geometry.tracks.get(track).line)).size > 1) return null;
  return `km ${format.kilometre(Math.min(...kms))} to ${format.kilometre(Math.max(...kms))}`;
}

export const sourceName = (train) => SOURCES[train.source] ?? train.source;

export function confirmation(train) {
  if (train.dispute) return { text: "Disputed", tone: "danger" };
  return train.confirmed ? { text: "Confirmed", tone: null } : { text: "Not confirmed", tone: "warning" };
}

/** Whether the disputed place is the dispatcher's own placing, or a report. */
export const claimVerb = ({ source, dispute, reported_at }) => (source === "manual" && dispute.at === reported_at ? "placed" : "reported");
