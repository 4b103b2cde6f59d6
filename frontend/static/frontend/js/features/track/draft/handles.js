// The parts of a layout that can be moved, and what moving them does. Knows nothing of the screen.

import { t } from "../../../core/i18n.js";

/** @typedef {{k: number, point: Joint}} End */

/** @param {Knot} a @param {Knot} b */
const distance = (a, b) => Math.hypot(a[1] - b[1], a[2] - b[2]);
/** @param {Knot[]} knots */
const bends = ([a, b, c]) => distance(a, b) + distance(b, c) - distance(a, c) > 0.02;
/** @param {number} value */
const round = (value) => Math.round(value * 100) / 100;

/** A point is a joint, an end or a bend, with its shift `dx`, `dy` from the automatic layout. Track is straight between points. */
export class Handles {
  /** @type {Joint[]} */
  points = [];
  /** @type {Handle[]} */
  handles = [];
  /** @type {{line: Knot[], drawn: Knot[], from: End, to: End}[]} */
  #stretches = [];

  /** `tracks` are changed in place. @param {LaidTrack[]} automatic @param {LaidTrack[]} tracks */
  constructor(automatic, tracks) {
    this.automatic = automatic;
    this.tracks = tracks;
    /** @type {Map<string, Joint>} */
    const joints = new Map();
    automatic.forEach((track, n) => {
      /** @type {Set<Joint>} */
      const own = new Set();
      track.lines.forEach((line, l) => {
        const drawn = tracks[n].lines[l];
        /** @type {End} */
        let last = null;
        line.forEach(([offset, x, y], k) => {
          const inner = k > 0 && k < line.length - 1;
          if (inner && !bends(line.slice(k - 1, k + 2)) && !bends(drawn.slice(k - 1, k + 2))) return;
          const end = !inner && (k === 0 ? l === 0 : l === track.lines.length - 1);
          const key = end ? `${x} ${y}` : `${n}@${offset}`;
          if (!joints.has(key)) {
            /** @type {Joint} */
            const point = { x, y, dx: drawn[k][1] - x, dy: drawn[k][2] - y };
            const name = end ? (k ? t("End of {track}", { track: track.id }) : t("Start of {track}", { track: track.id }))
              : t("Bend of {track} at {metres} m", { track: track.id, metres: Math.round(offset) });
            joints.set(key, point);
            this.points.push(point);
            // Where a track goes on in the next row it stays put, beside its letter.
            if (inner || end) this.handles.push({ key, name, points: [point], at: () => ({ x: x + point.dx, y: y + point.dy }) });
            else point.fixed = true;
          }
          const point = joints.get(key);
          own.add(point);
          if (last) this.#stretches.push({ line, drawn, from: last, to: { k, point } });
          last = { k, point };
        });
      });
      this.handles.push({ key: `track ${n}`, name: t("Track {track}", { track: track.id }), whole: true, points: [...own].filter((p) => !p.fixed), at: () => middle(tracks[n]) });
    });
  }

  get shifts() {
    return this.points.map(({ dx, dy }) => [dx, dy]);
  }

  /** @param {number[][]} shifts */
  set shifts(shifts) {
    this.points.forEach((point, i) => ([point.dx, point.dy] = shifts[i]));
    for (const { line, drawn, from, to } of this.#stretches) {
      for (let k = from.k; k <= to.k; k++) {
        const share = distance(line[from.k], line[k]) / (distance(line[from.k], line[to.k]) || 1);
        drawn[k][1] = line[k][1] + from.point.dx + (to.point.dx - from.point.dx) * share;
        drawn[k][2] = line[k][2] + from.point.dy + (to.point.dy - from.point.dy) * share;
      }
    }
  }

  /** Move some handles by (dx, dy) from where they were in `before`. @param {Handle[]} handles @param {number[][]} before @param {number} dx @param {number} dy */
  move(handles, before, dx, dy) {
    const moving = new Set(handles.flatMap((handle) => handle.points));
    this.shifts = before.map(([x, y], i) => (moving.has(this.points[i]) ? [x + dx, y + dy] : [x, y]));
  }

  /** As the network file's `diagram`. */
  saved() {
    /** @type {[string, number[][]][]} */
    const entries = this.automatic.map((track, t) => {
      const drawn = this.tracks[t].lines.flat();
      return [track.id, track.lines.flat().map(([offset, x, y], k) => [Math.min(offset / track.length, 1), round(drawn[k][1] - x), round(drawn[k][2] - y)])];
    });
    return Object.fromEntries(entries.filter(([, knots]) => knots.some(([, dx, dy]) => dx || dy)));
  }
}

/** @param {LaidTrack} track */
function middle({ lines }) {
  const [first, last] = [lines[0][0], lines[0].at(-1)];
  const half = (first[1] + last[1]) / 2;
  const pairs = lines[0].slice(1).map((b, i) => [lines[0][i], b]);
  const [a, b] = pairs.find(([p, q]) => (p[1] - half) * (q[1] - half) <= 0) ?? pairs[0];
  const share = a[1] === b[1] ? 0.5 : (half - a[1]) / (b[1] - a[1]);
  return { x: a[1] + (b[1] - a[1]) * share, y: a[2] + (b[2] - a[2]) * share };
}
