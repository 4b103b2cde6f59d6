// Between places on the track and points of the layout. Knows nothing of the screen.

/** @param {Knot} a @param {Knot} b @param {number} share */
const mix = (a, b, share) => a.map((value, i) => value + (b[i] - value) * share);
/** @param {Knot} a @param {Knot} b @param {number} offset */
const knotAt = (a, b, offset) => mix(a, b, b[0] > a[0] ? (offset - a[0]) / (b[0] - a[0]) : 0);

/** A marker's path. @param {number} radius */
export const circle = (radius) => `M-${radius} 0a${radius} ${radius} 0 1 0 ${2 * radius} 0a${radius} ${radius} 0 1 0 -${2 * radius} 0`;

/** @param {Point[]} points */
export function bounds(points) {
  const box = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  for (const { x, y } of points) {
    box.left = Math.min(box.left, x);
    box.right = Math.max(box.right, x);
    box.top = Math.min(box.top, y);
    box.bottom = Math.max(box.bottom, y);
  }
  return box;
}

export class Geometry {
  /** @type {WeakMap<Interval, string>} */
  #paths = new WeakMap(); // an interval is replaced, never changed, and most outlive many frames

  /** @param {Layout} layout */
  constructor(layout) {
    this.toScale = Boolean(layout.metres_per_unit);
    /** @type {Map<string, LaidTrack & {segments: Segment[], spans: (Span & {block: string})[]}>} */
    this.tracks = new Map(layout.tracks.map((track) => [track.id, { ...track, segments: Array.of(), spans: Array.of() }]));
    this.blocks = new Map(layout.blocks.map((block) => [block.id, block]));
    this.stations = new Map(layout.stations.map((station) => [station.id, station]));
    this.switches = new Map(layout.switches.map((each) => [each.id, each]));
    for (const track of this.tracks.values()) {
      for (const line of track.lines) {
        for (let i = 1; i < line.length; i++) track.segments.push({ track: track.id, a: line[i - 1], b: line[i] });
      }
    }
    this.segments = [...this.tracks.values()].flatMap((track) => track.segments);
    for (const block of layout.blocks) {
      for (const span of block.spans) this.tracks.get(span.track).spans.push({ ...span, block: block.id });
    }
  }

  /** A location's point, with the unit vector (dx, dy) of travel in `direction`. Not a number on track that a map leaves out. @param {Spot} spot @param {Direction} direction */
  point({ track, offset }, direction = "up") {
    const { segments } = this.tracks.get(track);
    if (!segments.length) return { x: NaN, y: NaN, dx: 1, dy: 0 };
    const { a, b } = segments.find((segment) => offset <= segment.b[0]) ?? segments.at(-1);
    const [, x, y] = knotAt(a, b, offset);
    const length = (Math.hypot(b[1] - a[1], b[2] - a[2]) || 1) * (direction === "down" ? -1 : 1);
    return { x, y, dx: (b[1] - a[1]) / length, dy: (b[2] - a[2]) / length };
  }

  /** The polylines of an interval. @param {Interval} interval */
  lines(interval) {
    /** @type {Point[][]} */
    const lines = [];
    for (const { track, from, to } of interval) {
      let last = null;
      for (const { a, b } of this.tracks.get(track).segments) {
        if (b[0] < from || a[0] > to) continue;
        const [start, end] = [Math.max(from, a[0]), Math.min(to, b[0])].map((offset) => knotAt(a, b, offset));
        if (a !== last) lines.push([{ x: start[1], y: start[2] }]);
        lines.at(-1).push({ x: end[1], y: end[2] });
        last = b;
      }
    }
    return lines;
  }

  /** @param {Interval} interval */
  path(interval) {
    if (!this.#paths.has(interval)) {
      this.#paths.set(interval, this.lines(interval).map((line) => `M${line.map(({ x, y }) => `${x.toFixed(2)} ${y.toFixed(2)}`).join("L")}`).join(""));
    }
    return this.#paths.get(interval);
  }

  /** The middle of an interval's widest level stretch: where its label belongs. @param {Interval} interval */
  middle(interval) {
    let best = null;
    for (const line of this.lines(interval)) {
      for (let i = 1; i < line.length; i++) {
        const [a, b] = [line[i - 1], line[i]];
        const room = Math.abs(b.x - a.x) * (this.toScale || Math.abs(b.y - a.y) < 0.1 ? 1 : 0.1);
        if (!best || room > best.room) best = { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, room };
      }
    }
    return best;
  }

  /** The location nearest to a point, or null if no track is within `reach`. @param {Point} point @param {number} reach @returns {Spot | null} */
  nearest({ x, y }, reach) {
    let best = null;
    for (const { track, a, b } of this.segments) {
      const [dx, dy] = [b[1] - a[1], b[2] - a[2]];
      const share = Math.max(0, Math.min(1, ((x - a[1]) * dx + (y - a[2]) * dy) / (dx * dx + dy * dy || 1)));
      const distance = Math.hypot(a[1] + dx * share - x, a[2] + dy * share - y);
      if (distance < reach) [reach, best] = [distance, { track, offset: a[0] + (b[0] - a[0]) * share }];
    }
    return best;
  }

  /** A block that the track data no longer has is left out. @param {string[]} blocks */
  spansOf(blocks) {
    return blocks.flatMap((id) => this.blocks.get(id)?.spans ?? []);
  }

  /** @param {Spot} spot */
  blockAt({ track, offset }) {
    return this.tracks.get(track).spans.find((span) => span.from <= offset && offset <= span.to)?.block;
  }

  /** The span that is drawn within `reach` of one end of a track, but never as much as half of it. @param {Spot} spot @param {number} reach */
  stub({ track, offset }, reach) {
    const { segments, length } = this.tracks.get(track);
    /** @param {Segment} segment */
    const size = ({ a, b }) => Math.hypot(b[1] - a[1], b[2] - a[2]);
    let left = Math.min(this.toScale ? reach / 8 : reach, 0.4 * segments.reduce((sum, segment) => sum + size(segment), 0));
    let metres = 0;
    for (const segment of offset === 0 ? segments : [...segments].reverse()) {
      metres += (segment.b[0] - segment.a[0]) * Math.min(1, left / (size(segment) || 1));
      if ((left -= size(segment)) <= 0) break;
    }
    return offset === 0 ? { track, from: 0, to: metres } : { track, from: length - metres, to: length };
  }
}
