// Reservations, authorities and locking on the diagram. As with warrants, blue is held and green may be run over.

import * as format from "../../core/format.js";
import { t } from "../../core/i18n.js";
import { TAG } from "../positioning/marks.js";
import { circle } from "../track/geometry.js";
import { isMoving } from "./words.js";

const BAR = "M-1.5 -11H1.5V11H-1.5Z";
const RING = circle(9);
const CROSS = "M-6 -6L6 6M-6 6L6 -6";
const SQUARE = "M-4 -4H4V4H-4Z";

/** A switch's marker. One that is being thrown is not detected either, but that happens all day and is no cause for amber. @param {Switch} it */
export function switchMark(it) {
  if (it?.failed) return { class: "switch-doubt failed", d: RING + CROSS, minScale: 0 };
  if (it?.position == null) return { class: it && isMoving(it) ? "switch-moving" : "switch-doubt", d: RING, minScale: 0 };
  if (it.locked || it.held_by.length) return { class: `switch-held ${it.locked ? "locked" : ""}`, d: SQUARE, minScale: 0.5 };
  return { class: "switch", d: "", minScale: 0.5 };
}

/** The ends of track that a held switch leads away from, by track. @param {State} state @param {Geometry} geometry */
function legsNotTaken(state, geometry) {
  /** @type {Map<string, number[]>} */
  const found = new Map();
  for (const [id, { held }] of state.switches) {
    for (const { track, offset, positions } of held ? geometry.switches.get(id)?.legs ?? [] : []) {
      if (!positions.includes(held)) found.set(track, [...(found.get(track) ?? []), offset]);
    }
  }
  return found;
}

/** @param {Diagram} diagram @param {State} state @param {Thing | null} selected */
export function drawReservations(diagram, state, selected) {
  const { geometry } = diagram;
  const chosen = selected?.kind === "train" ? selected.id : null;
  const notTaken = legsNotTaken(state, geometry);
  /** @type {Drawing} */
  const [bands, markers, labels] = [[], [], []];
  for (const [id, { reservations }] of state.blocks) {
    if (!reservations.length || !geometry.blocks.has(id)) continue;
    // One band however many share the block, so that sharing does not look like a stronger state.
    const own = reservations.find(({ train }) => train === chosen);
    const authorised = own ? own.authorised : reservations.some((each) => each.authorised);
    const { spans } = geometry.blocks.get(id);
    const way = spans.filter(({ track, from, to }) => !notTaken.get(track)?.some((offset) => from <= offset && offset <= to));
    const kind = `reservation ${authorised ? "authorised" : ""} ${own ? "chosen" : ""}`;
    bands.push({ key: `block ${id}`, interval: way.length ? way : spans, class: kind, attributes: { "data-block": id } });
  }
  for (const [id, { authority, to_run: ahead, front }] of state.trains) {
    const [key, mark] = [`authority ${id}`, id === chosen ? "chosen" : ""];
    const interval = ahead?.spans ?? (front ? [] : authority);
    if (interval.length) bands.push({ key, interval, class: `authority ${mark}`, attributes: { "data-train": id } });
    if (!ahead) continue;
    const thing = { kind: "train", id };
    markers.push({ key, thing, location: ahead.end, direction: ahead.direction, d: BAR, class: `authority-end ${mark}` });
    if (mark) labels.push({ ...TAG, ...geometry.point(ahead.end), key, thing, size: 12, text: t("End of authority"), detail: format.distance(ahead.distance), class: "authority-tag", priority: 4.9 });
  }
  diagram.drawIntervals("reservations", bands);
  diagram.drawMarkers("reservations", markers);
  diagram.drawLabels("reservations", labels);
}
