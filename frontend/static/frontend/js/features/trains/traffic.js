// What the twin knows, drawn on the diagram: blocks, switches, trains and unidentified occupancies.

import * as format from "../../core/format.js";
import { t } from "../../core/i18n.js";
import { extentOf, isSame, occupancyThing } from "../../core/things.js";
import { HEAD, TAG, drawPositions } from "../positioning/marks.js";
import { drawReservations, switchMark } from "../reservations/marks.js";

export const LAYERS = ["ground", "selection", "disputes", "reservations", "protection", "warrants", "blocks", "trains", "remarks", "placing", "ring"];

const LIE_GAP = 18;

export class Traffic {
  /** @type {Map<string, {looks: string, items: Shape[]}>} */
  #blockPaths = new Map(); // redrawn only when its state changes or a switch in it moves
  /** @type {Map<string, {id: string, positions: string[], stub: Span}[]>} */
  #legs = new Map();

  /** @param {Diagram} diagram */
  constructor(diagram) {
    this.diagram = diagram;
    const { geometry } = diagram;
    for (const { id, legs } of geometry.switches.values()) {
      for (const leg of legs) {
        const stub = geometry.stub(leg, LIE_GAP);
        for (const { block, from, to } of geometry.tracks.get(leg.track).spans) {
          if (from >= stub.to || to <= stub.from) continue;
          this.#legs.set(block, [...(this.#legs.get(block) ?? []), { id, positions: leg.positions, stub }]);
        }
      }
    }
  }

  /** @param {State} state @param {Thing | null} selected */
  draw(state, selected) {
    const { diagram } = this;
    const trains = [...state.trains].map(([id, train]) => ({ ...train, id, key: `train ${id}`, kind: train.discriminated ? "discriminated" : train.source === "ctc" ? "ctc" : "" }));
    const located = trains.filter((train) => train.front);
    const plain = trains.filter(({ kind }) => !kind);
    this.#drawBlocks(state);
    diagram.drawIntervals("selection", selected ? [{ key: 0, class: "selection", interval: extentOf(selected, state, diagram.geometry) }] : []);
    diagram.drawIntervals("protection", [
      ...state.unidentified.map((each, key) => ({ key, interval: each.s2, class: `s2 unidentified ${each.seen ? "" : "unseen"}` })),
      // With detection out these all cover the same track. As one shape they stay pale, and do not bury the trains.
      ...(plain.length ? [{ key: "undiscriminated", interval: plain.flatMap(({ s2 }) => s2 ?? []), class: "s2" }] : []),
      ...trains.filter(({ kind }) => kind).map(({ key, s2, kind }) => ({ key, interval: s2 ?? [], class: `s2 ${kind}` })),
    ]);
    diagram.drawIntervals("trains", trains.map(({ key, s1, kind }) => ({ key, interval: s1 ?? [], class: `s1 ${kind}` })));
    diagram.drawMarkers("trains", located.map(({ key, id, front, direction, kind }) => ({
      key, location: front, direction, d: HEAD, class: `head ${kind}`, thing: { kind: "train", id },
    })));
    drawPositions(diagram, state);
    drawReservations(diagram, state, selected);
    diagram.drawLabels("traffic", [
      ...trains.flatMap((train) => this.#trainLabel(train, selected)),
      ...state.unidentified.flatMap((each) => this.#occupancyLabel(each)),
    ]);
  }

  /** @param {State} state */
  #drawBlocks(state) {
    const { geometry } = this.diagram;
    /** @param {string} id */
    const positionOf = (id) => state.switches.get(id)?.position ?? null;
    this.diagram.drawShapes("blocks", [...geometry.blocks.values()].flatMap(({ id, spans }) => {
      // The leg for which a switch is not set thins to a hairline before it gets there.
      const open = (this.#legs.get(id) ?? []).filter((leg) => positionOf(leg.id) !== null && !leg.positions.includes(positionOf(leg.id)));
      const gaps = open.map((leg) => leg.stub);
      const standing = state.blocks.get(id)?.state ?? "unknown";
      const looks = gaps.length ? standing + gaps.map(({ track, from }) => `\n${from} ${track}`) : standing;
      if (this.#blockPaths.get(id)?.looks !== looks) {
        const block = { key: `block ${id}`, class: "block", d: geometry.path(without(spans, gaps)), attributes: { "data-id": id, "data-state": standing } };
        this.#blockPaths.set(id, { looks, items: gaps.length ? [{ key: `open ${id}`, class: "open-leg", d: geometry.path(gaps) }, block] : [block] });
      }
      return this.#blockPaths.get(id).items;
    }));
    this.diagram.drawMarkers("blocks", [...geometry.switches.values()].map(({ id, legs }) => ({
      key: id, location: legs[0], thing: { kind: "switch", id }, ...switchMark(state.switches.get(id)),
    })));
  }

  /** @param {Named<Train> & {key: string, kind: string}} train @param {Thing | null} selected */
  #trainLabel(train, selected) {
    const { geometry } = this.diagram;
    const point = train.front ? geometry.point(train.front, train.direction) : train.fix ? geometry.point(train.fix) : geometry.middle(train.body);
    if (!point) return [];
    const thing = { kind: "train", id: train.id };
    const chosen = isSame(thing, selected);
    return [{
      ...point, key: train.key, thing, text: train.id, detail: tagDetail(train), routine: train.confirmed && !train.stale && !train.moved,
      class: `train ${train.kind} ${train.stale || train.moved ? "late" : ""} ${chosen ? "selected" : ""}`,
      heading: train.direction && "dx" in point ? Math.sign(point.dx) || 1 : 0,
      ...TAG, priority: chosen ? 7 : 5,
    }];
  }

  /** @param {Occupancy} occupancy */
  #occupancyLabel(occupancy) {
    const { geometry } = this.diagram;
    const point = geometry.middle(geometry.spansOf(occupancy.blocks));
    if (!point || !occupancy.seen) return [];
    const thing = occupancyThing(occupancy);
    return [{
      ...point, key: `occupancy ${thing.id}`, thing, text: "?", detail: occupancy.axles ? format.axles(occupancy.axles) : t("unidentified"),
      class: "unidentified", ...TAG, priority: 6,
    }];
  }
}

/** @param {Train} train */
function tagDetail({ stale, front, source, speed, moved, stabled }) {
  if (moved) return t("MOVED");
  if (stabled) return t("stabled");
  if (stale) return t("no report");
  if (source === "ctc") return speed == null ? t("CTC only") : `CTC, ${format.speed(speed)}`;
  if (!front) return t("no position");
  return source === "manual" ? t("by hand") : format.speed(speed);
}

/** Spans with gaps taken off their ends. @param {Interval} spans @param {Interval} gaps */
function without(spans, gaps) {
  return spans
    .map(({ track, from, to }) => {
      for (const gap of gaps.filter((each) => each.track === track)) {
        if (gap.from === 0) from = Math.max(from, gap.to);
        else to = Math.min(to, gap.from);
      }
      return { track, from, to };
    })
    .map((span, i) => (span.from < span.to ? span : spans[i])); // a block is never hidden altogether
}
