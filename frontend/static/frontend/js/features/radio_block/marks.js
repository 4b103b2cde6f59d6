// Warrants, possessions and the page's own marks, on the diagram. A state shows in dashes and words as well as colour.

import { t, tx } from "../../core/i18n.js";
import { extentOf } from "../../core/things.js";
import { TAG } from "../positioning/marks.js";
import { circle } from "../track/geometry.js";
import { around } from "../track/labels.js";
import { STATES, openWarrants } from "./words.js";

const BAR = "M-2 -15H2V15H-2Z";
const LAMP = "M-7 -8H1L9 0L1 8H-7Z";
const ALWAYS_NAMED = 12; // the nearest limits; the names of the rest appear on zooming in
const DOT = circle(4);

/** A warrant's path stays as it was given, but the blocks behind its train are given back. @param {Interval} path @param {Interval} held */
const within = (path, held) => path.flatMap((leg) => held
  .map(({ track, from, to }) => ({ track, from: Math.max(from, leg.from), to: Math.min(to, leg.to) }))
  .filter(({ track, from, to }) => track === leg.track && from < to));

/** The track that a refusal is about: its blocks and switches, or failing those its trains. @param {Answer} refusal @param {State} state @param {Geometry} geometry */
export function inTheWay(refusal, state, geometry) {
  if (refusal?.reason === "not_arrived") return []; // it names the block to be reached
  const { blocks = [], switches = [], trains = [] } = refusal?.about ?? {};
  /** @param {string} kind @param {string[]} ids */
  const extents = (kind, ids) => ids.flatMap((id) => extentOf({ kind, id }, state, geometry));
  const track = [...extents("block", blocks), ...extents("switch", switches)];
  return track.length ? track : extents("train", trains);
}

/** `own` is from the page. @param {Diagram} diagram @param {State} state @param {Limits} limits @param {Marks} own */
export function drawMarks(diagram, state, limits, own) {
  const { geometry } = diagram;
  /** @type {Drawing} */
  const [bands, markers, labels] = [[], [], []];
  /** @param {string} key @param {Point} point @param {string} text @param {string} detail @param {string} kind @param {Partial<Label>} [more] */
  const tag = (key, point, text, detail, kind, more) =>
    point && labels.push({ ...TAG, ...point, key, text, detail, class: `mark ${kind}`, size: 12, priority: 4.8, ...more });
  /** @param {string} key @param {Interval} interval @param {string} kind @param {string} text @param {string} detail @param {Partial<Label>} [more] */
  const band = (key, interval, kind, text, detail, more) => {
    bands.push({ key, interval, class: `band ${kind}` });
    tag(key, geometry.middle(interval), text, detail, kind, more);
  };

  for (const { id, train, to, path, blocks, state: step, screen } of openWarrants(state)) {
    const [key, thing] = [`warrant ${id}`, { kind: "warrant", id }];
    const kind = `warrant ${step === "cancelling" || (step === "in_force" && screen.halted_by) ? "cancelling" : step === "in_force" ? step : "pending"} ${id === own.chosen ? "chosen" : ""}`;
    band(key, within(path, geometry.spansOf(blocks)), kind, t("Warrant {id}", { id }), `${train}, ${step === "in_force" && screen.halted_by ? t("told to stop") : STATES[step]}`, { thing });
    if (limits.has(to)) markers.push({ ...limits.get(to), key, d: BAR, class: `limit-bar ${kind}` });
  }
  for (const [id, { blocks }] of state.possessions) {
    band(`possession ${id}`, geometry.spansOf(blocks), "possession", t("Possession {id}", { id }), tx("track", "closed"), { thing: { kind: "possession", id } });
  }
  if (own.closing) band("closing", geometry.spansOf(own.closing), "draft", t("To be closed"), "");
  if (own.path) bands.push({ key: "draft", interval: own.path, class: "band draft" });
  band("refusal", inTheWay(own.refusal, state, geometry), "in-the-way", t("In the way"), "", { priority: 9 });

  if (own.options) {
    const lit = new Map(own.options.map((option, rank) => [option.to, { ...option, rank }]));
    // Where two limits lie together a click takes the later, so the lit ones come last.
    for (const [id, limit] of [...limits].sort(([a], [b]) => Number(lit.has(a)) - Number(lit.has(b)))) {
      const [key, thing, option, chosen] = [`limit ${id}`, { kind: "limit", id }, lit.get(id), id === own.to];
      const kind = `limit ${option ? "lit" : "unlit"} ${option?.on_sight ? "on-sight" : ""} ${chosen ? "chosen" : ""}`;
      markers.push({ ...limit, key, thing, d: option ? LAMP : DOT, class: kind, minScale: option || chosen ? 0 : 0.3 });
      if (!chosen && (!option || own.to)) continue;
      const minScale = chosen || option.rank < ALWAYS_NAMED ? 0 : 1.2;
      const place = { thing, minScale, essential: chosen, spots: around(22, 11, chosen ? 8 : 3), priority: chosen ? 9 : 4 + 0.5 / (1 + option.rank) };
      tag(key, geometry.point(limit.location), id, chosen ? t("limit") : option.on_sight ? t("on sight") : "", kind, place);
    }
  }
  diagram.drawIntervals("warrants", bands);
  diagram.drawMarkers("warrants", markers);
  diagram.drawLabels("warrants", labels);
}
