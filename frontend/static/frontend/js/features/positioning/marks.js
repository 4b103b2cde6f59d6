// What is said of where trains are, besides their own bodies: disputes, other candidates, fixes, offers and the CTC's names.

import { t } from "../../core/i18n.js";
import { around } from "../track/labels.js";
import { claimIsPlacing } from "../track/places.js";

export const HEAD = "M-13 -9L6 0L-13 9L-8 0Z";
export const TAG = { size: 13, weight: 700, boxed: true, leader: true, essential: true, spots: around(22, 11, 8) };
const DIAMOND = "M-8 0L0 -8L8 0L0 8Z";

/** @param {Diagram} diagram @param {State} state */
export function drawPositions(diagram, state) {
  const { geometry } = diagram;
  /** @type {Drawing} */
  const [bands, markers, labels] = [[], [], []];
  /** @param {string} kind @param {string} id @param {Point} point @param {string} detail @param {number} priority */
  const tag = (kind, id, point, detail, priority, n = 0) =>
    point && labels.push({ ...TAG, ...point, key: `${kind} ${n} ${id}`, class: `remark ${kind}`, size: 12, text: id, detail, priority, thing: { kind: "train", id } });
  /** @param {string} kind @param {string} id @param {Facing} facing @param {string} detail @param {number} priority */
  const arrow = (kind, id, { front, direction }, detail, priority, n = 0) => {
    markers.push({ key: `${kind} ${n} ${id}`, location: front, direction, d: HEAD, class: `ghost ${kind}`, thing: { kind: "train", id } });
    tag(kind, id, geometry.point(front), detail, priority, n);
  };

  for (const [id, train] of state.trains) {
    const { dispute, fix, candidates } = train;
    if (dispute) {
      const detected = geometry.spansOf(dispute.blocks);
      const claim = claimIsPlacing(train) ? t("placed here") : t("reported here");
      const words = detected.length ? claim : t("{claim}, not detected", { claim });
      bands.push({ key: id, interval: [...dispute.body, ...detected], class: "disputed" });
      if (dispute.front) arrow("claimed", id, dispute, words, 9);
      else tag("claimed", id, geometry.middle(dispute.body), words, 9);
      tag("detected", id, geometry.middle(detected), t("detection has it here"), 9);
    }
    candidates.forEach((candidate, n) => arrow("candidate", id, candidate, t("or here"), 4.5, n));
    if (fix && !train.front) markers.push({ key: `fix ${id}`, location: fix, d: DIAMOND, class: "fix", thing: { kind: "train", id } });
  }
  for (const [id, offer] of state.offers) arrow("offered", id, offer, t("driver says here"), 6);
  for (const [id, { train: name }] of state.blocks) {
    const train = state.trains.get(name);
    if (!name || train?.blocks.includes(id) || train?.dispute?.blocks.includes(id)) continue; // its own tag says so
    const point = geometry.middle(geometry.spansOf([id]));
    if (point) labels.push({ ...TAG, ...point, key: `described ${id}`, class: "remark described", size: 12, text: name, detail: t("says the CTC"), priority: 4.5, thing: { kind: "block", id } });
  }
  diagram.drawIntervals("disputes", bands);
  diagram.drawMarkers("remarks", markers);
  diagram.drawLabels("remarks", labels);
}
