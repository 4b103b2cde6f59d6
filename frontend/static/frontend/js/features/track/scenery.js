// What never changes: stations, platforms, block boundaries, track ends, signals, and their names.

import { bounds, circle } from "./geometry.js";
import { around } from "./labels.js";

const LEVEL = 38; // between neighbouring tracks, as in frontend/layout/shapes.py
const BESIDE = [[0, 0, 11], [0, 0, -11], [0, 0, 17], [0, 0, -17]];
const DOT = circle(16);
const ENDS = {
  buffer_stop: { class: "buffer-stop", d: "M0 -8V8" },
  border: { class: "border", d: "M3 -5l5 5l-5 5M9 -5l5 5l-5 5" },
};

/** @param {Box} box */
const rectangle = ({ left, top, right, bottom }) => `M${left} ${top}H${right}V${bottom}H${left}Z`;

/** @param {Diagram} diagram @param {Layout} layout */
export function drawScenery(diagram, layout) {
  const { geometry } = diagram;
  const stations = layout.stations.flatMap((station, i) => sites(geometry, station).map((box, j) => ({ station, box, key: `${i} ${j}` })));
  if (!geometry.toScale) stretch(geometry, stations);
  const platforms = geometry.toScale ? [] : layout.stations.flatMap((station) => station.platforms.flatMap((span) => platform(geometry, span)));
  diagram.keepClear(platforms);
  diagram.drawShapes("ground", [
    { key: "stations", class: "station-ground", d: geometry.toScale ? "" : stations.map((site) => rectangle(grown(site))).join("") },
    { key: "platforms", class: "platform", d: platforms.map(rectangle).join("") },
  ]);
  diagram.drawMarkers("ground", [
    ...(geometry.toScale ? stations.map(({ station }) => ({ location: middleOf(station), class: "station-dot", d: DOT })) : []),
    ...layout.boundaries.map((location) => ({ location, class: "boundary", d: "M0 -6V6", minScale: 0.4 })),
    ...layout.ends.map((end) => ({ location: end, direction: end.offset ? "up" : "down", ...ENDS[end.kind] })),
    ...layout.signals.map((signal) => ({
      location: signal, direction: signal.direction, class: "signal", d: "M-8 4V11H-4M-4 7.5L2 11L-4 14.5Z", aside: [-2, 11], minScale: geometry.toScale ? 1.9 : 0.7,
    })),
  ].map((marker, key) => ({ ...marker, key })));
  diagram.drawLabels("scenery", [
    ...stations.map(geometry.toScale ? (site) => ({ ...stationLabel(site), ...geometry.point(middleOf(site.station)), class: "station on-map", leader: true, size: 13, spots: around(20, 12, 4), priority: 4.95, minScale: 0 }) : stationLabel),
    ...layout.continuations.flatMap(continuationLabels),
    ...layout.blocks.flatMap((block) => blockLabel(geometry, block)),
    ...layout.switches.map(({ id, legs }) => ({
      ...geometry.point(legs[0]), key: `switch ${id}`, text: id, class: "minor switch-name", size: 10, priority: 2, minScale: 1.5,
      spots: around(14, 0, 1), thing: { kind: "switch", id },
    })),
    ...layout.signals.map((signal) => {
      const point = geometry.point(signal, signal.direction);
      const sign = Math.sign(point.dx) || 1;
      const spots = [[-0.5 * sign, -12 * sign, 14 * sign], [0, 0, 24 * sign]];
      return { ...point, key: `signal ${signal.id}`, text: signal.name, class: "minor", size: 10, priority: 1, minScale: 1.9, spots };
    }),
  ]);
}

/** @param {Site} site */
const grown = ({ box: { left, top, right, bottom }, under, over }) => ({ left: left - 10, right: right + 10, top: top - (under ? 16 : 24), bottom: bottom + (over ? 16 : 24) });
/** @param {Station} station */
const middleOf = ({ platforms: [first], location }) => (first ? { track: first.track, offset: (first.from + first.to) / 2 } : location);
/** @param {Geometry} geometry @param {number} x @param {number} y */
const hasTrack = (geometry, x, y) => geometry.nearest({ x, y }, LEVEL / 3) !== null;

/** The boxes that a station fills: one, unless its platforms are drawn far apart. @param {Geometry} geometry @param {Station} station */
function sites(geometry, { platforms, location }) {
  const parts = platforms.length ? geometry.lines(platforms) : location ? [[geometry.point(location)]] : [];
  /** @type {Point[][]} */
  const groups = [];
  for (const points of parts.sort((a, b) => a[0].y - b[0].y)) {
    const box = bounds(points);
    /** @param {Box} other */
    const close = (other) => box.left < other.right + 150 && other.left < box.right + 150 && box.top < other.bottom + 3.2 * LEVEL;
    const group = groups.find((each) => close(bounds(each)));
    if (group) group.push(...points);
    else groups.push(points);
  }
  return groups.map((points) => {
    const box = bounds(points);
    const middle = (box.left + box.right) / 2;
    [box.left, box.right] = [Math.min(box.left, middle - 20), Math.max(box.right, middle + 20)];
    return box;
  });
}

/** Stretches each box over the tracks beside it, as far as another station's. One under another is named below. @param {Geometry} geometry @param {Site[]} sites */
function stretch(geometry, sites) {
  for (const site of sites) {
    const { box } = site;
    const middle = (box.left + box.right) / 2;
    const abreast = sites.filter((other) => other !== site && other.box.left < box.right + 20 && box.left < other.box.right + 20);
    /** @param {number} y */
    const taken = (y) => abreast.some((other) => other.box.top - 1 <= y && y <= other.box.bottom + 1);
    /** @param {number} y */
    const free = (y) => !taken(y) && hasTrack(geometry, middle, y);
    const own = { ...box };
    while (free(box.top - LEVEL)) box.top -= LEVEL;
    while (free(box.bottom + LEVEL)) box.bottom += LEVEL;
    site.under = taken(box.top - LEVEL);
    const crowded = sites.some((other) => other.box.top < own.top && other.box.top >= box.top - LEVEL && Math.abs(other.box.left - box.left) < 150);
    site.namedBelow = site.under || (crowded && box.bottom === own.bottom);
    site.over = taken(box.bottom + LEVEL);
  }
}

/** @param {Geometry} geometry @param {Span} span */
function platform(geometry, span) {
  const middle = geometry.middle([span]);
  if (!middle) return [];
  const { x, y, room } = middle;
  const side = hasTrack(geometry, x, y - LEVEL) && !hasTrack(geometry, x, y + LEVEL) ? 1 : -1;
  const half = Math.max(room / 2, 6);
  return [bounds([{ x: x - half, y: y + side * 6 }, { x: x + half, y: y + side * 10 }])];
}

/** @param {Site} site */
function stationLabel({ station, box, key, namedBelow }) {
  // High enough to leave room for a train's label between the name and the track.
  const spots = (namedBelow ? [22, 38] : [-32, -48, -14]).flatMap((dy) => [[0, 0, dy], [-0.4, 0, dy], [0.4, 0, dy]]);
  return { key: `station ${key}`, text: station.name, class: "station", size: 14, weight: 600, x: (box.left + box.right) / 2, y: namedBelow ? box.bottom + 14 : box.top - 14, spots, priority: 8, minScale: 0.12 };
}

/** @param {Layout["continuations"][number]} given */
function continuationLabels({ name, leaves, resumes }) {
  const label = { text: name, class: "continuation", weight: 700, boxed: true, heading: 1, priority: 10, essential: true, minScale: 0.2 };
  return [
    { ...label, key: `leaves ${name}`, x: leaves[0], y: leaves[1], spots: [[0.5, 7, 0]] },
    { ...label, key: `resumes ${name}`, x: resumes[0], y: resumes[1], spots: [[-0.5, -7, 0]] },
  ];
}

/** A block's name appears once the block is drawn wide enough to hold it. @param {Geometry} geometry @param {LaidBlock} block */
function blockLabel(geometry, { id, spans }) {
  const middle = geometry.middle(spans);
  if (!middle) return [];
  const minScale = Math.min(3, Math.max(0.65, (id.length * 6 + 8) / middle.room));
  return [{ ...middle, key: `block ${id}`, text: id, class: "minor", size: 10, priority: 3, minScale, spots: BESIDE, thing: { kind: "block", id } }];
}
