// The train graph as Plotly's traces and layout. Time runs along a plain axis of seconds: a date axis would show the
// browser's zone, and fold over when the clocks go back.

import { plain, themed } from "../../core/chart.js";
import * as format from "../../core/format.js";
import { t, tx } from "../../core/i18n.js";
import { STATES } from "../radio_block/words.js";
import { Room } from "./graph-labels.js";
import { brief } from "./words.js";

const UNHEARD_S = 900; // after a longer silence, a line between two positions would be a guess
const STEPS_S = [60, 120, 300, 600, 900, 1800, 3600, 7200, 10800];
const LABEL_PX = 15;
const AXES_PX = { across: 200, down: 50 }; // about what the axes' own labels take
/** @type {Record<string, string>} */
const STEPS = { ...STATES, read: tx("warrant", "read"), taken: tx("possession", "taken"), "given up": tx("possession", "given up") };

/** @param {number} seconds */
const clock = (seconds) => format.time(seconds).slice(0, 5);
const hoverable = { type: "scatter", mode: "lines", hoverinfo: "text" };

/** Many lines as one trace, which Plotly draws far faster. @param {(number | string)[][][]} lines @param {Plot} look */
function joined(lines, look) {
  const points = lines.flatMap((line) => [...line, [null, null, ""]]);
  return { ...hoverable, x: points.map((p) => p[0]), y: points.map((p) => p[1]), hovertext: points.map((p) => p[2]), ...look };
}

/** @param {TrainGraph["runs"][number]} given @param {number} longest */
function runPoints({ train, points }, longest) {
  return points.flatMap(([at, distance], i) => [
    ...(i && at - points[i - 1][0] > longest ? [[null, null, ""]] : []),
    [at, distance, [t("Train {train}", { train: plain(train) }), format.time(at)].join("<br>")],
  ]);
}

/** @param {TrainGraph["holds"]} holds @param {string} kind @param {Tone} tone @param {number} now */
function boxes(holds, kind, tone, now) {
  const outlines = holds.filter((hold) => hold.kind === kind).map(({ id, train, to, state, since, until, extent: [low, high] }) => {
    const name = kind === "warrant" ? t("Warrant {id}: train {train} to {limit}", { id, train, limit: to }) : t("Possession {id}", { id });
    const period = until ? t("{start} to {end}", { start: clock(since), end: clock(until) }) : t("{start} to now", { start: clock(since) });
    const text = `${plain(name)}, ${STEPS[state] ?? plain(state.replace("_", " "))}<br>${period}`;
    const end = until ?? now;
    return [[since, low], [end, low], [end, high], [since, high], [since, low]].map((corner) => [...corner, text]);
  });
  return joined(outlines, { name: kind, fill: "toself", fillcolor: `${themed(tone)}2b`, hoveron: "points", line: { color: themed(tone), width: 1 } });
}

/** A service's name goes on the first run between calls that is in view and has room. @param {TrainGraph["plans"][number]} given @param {Room} room */
function planLabel({ service, points }, room) {
  for (let i = 1; i < points.length; i++) {
    const [[t0, d0], [t1, d1]] = [points[i - 1], points[i]];
    if (d0 === null || d1 === null || d0 === d1) continue;
    for (const share of [0.6, 0.3]) {
      const point = [t0 + (t1 - t0) * share, d0 + (d1 - d0) * share];
      const side = room.take(point, ` ${service}`, `11px ${themed("font")}`, 1);
      if (side) return [{ point, side, text: plain(service) }];
    }
  }
  return [];
}

/**
 * In a crowd a train loses its service first, and then its name, which its line still gives under the pointer.
 * @param {string} train @param {string} service @param {number[]} point @param {Room} room
 */
function headLabel(train, service, point, room) {
  for (const more of service ? [` · ${service}`, ""] : [""]) {
    const side = room.take(point, ` ${train}${more}`, `bold 13px ${themed("font")}`);
    if (side) return { point, side, text: `<b>${plain(train)}</b>${plain(more)}` };
  }
  return { point, side: "middle right", text: "" };
}

/** @param {GraphLabel[]} items @param {Plot} look */
const labels = (items, look) => ({
  type: "scatter", mode: "text", hoverinfo: "skip", textposition: items.map(({ side }) => side),
  x: items.map(({ point }) => point[0]), y: items.map(({ point }) => point[1]), text: items.map(({ text }) => ` ${text}`), ...look,
});

/** @param {number[]} given @param {number} width */
function timeAxis([start, end], width) {
  const step = STEPS_S.find((each) => ((end - start) / each) * 70 < width - AXES_PX.across) ?? STEPS_S.at(-1);
  const [hours, minutes] = clock(start).split(":").map(Number);
  const first = Math.floor(start / 60) * 60 - ((hours * 3600 + minutes * 60) % step);
  const tickvals = Array.from({ length: Math.min(100, Math.ceil((end - first) / step) + 1) }, (_, i) => first + i * step);
  return { type: "linear", range: [start, end], fixedrange: false, tickvals, ticktext: tickvals.map(clock) };
}

/** @param {TrainGraph["stations"]} stations @param {number[]} range @param {number} height */
function distanceAxis(stations, range, height) {
  const axis = { type: "linear", range: [...range], fixedrange: false };
  if (!stations.length) return { ...axis, ticksuffix: " m", tickformat: ",d" };
  const room = (LABEL_PX * (range[0] - range[1])) / height;
  const sorted = stations.toSorted((a, b) => a.distance - b.distance);
  let last = -Infinity;
  const ticktext = sorted.map(({ name, km, distance }) => {
    if (distance - last < room) return ""; // it keeps its line, and gets its name on zooming in
    last = distance;
    return plain(name) + (km === null ? "" : `  <span style="color:${themed("quiet")}">${format.number(km, 1)}</span>`);
  });
  return { ...axis, tickvals: sorted.map((station) => station.distance), ticktext };
}

/**
 * `zoom` holds the range of each axis that the user has chosen, if any.
 * @param {TrainGraph} data @param {State["services"]} services @param {Record<string, number[]>} zoom @param {DOMRect} rect @returns {Figure}
 */
export function figure(data, services, zoom, { width, height }) {
  const x = zoom.x ?? [data.start, data.end];
  const y = zoom.y ?? [data.length * 1.025, data.length * -0.025];
  const plans = data.plans.map(({ service, points }) => points.map(([at, d]) => [at, d, [t("Service {id}", { id: plain(service) }), t("planned {time}", { time: clock(at) })].join("<br>")]));
  const room = new Room(x, y, width - AXES_PX.across, height - AXES_PX.down);
  const heads = data.runs.map(({ train, points }) => {
    const [at, distance] = points.at(-1);
    const service = data.now - at < UNHEARD_S && brief(services?.get(train));
    return headLabel(train, service, [at, distance], room);
  });
  const crowded = (x[1] - x[0]) / width > 40;
  const now = { x0: data.now, x1: data.now, yref: "paper", y0: 0, y1: 1 };
  const traces = [
    boxes(data.holds, "possession", "warning", data.now),
    boxes(data.holds, "warrant", "focus", data.now),
    joined(plans, { name: "plan", line: { color: themed("quiet"), width: 1, dash: "4px,3px" } }),
    joined(data.runs.map((run) => runPoints(run, UNHEARD_S)), { name: "run", line: { color: themed("sure"), width: 2.5 } }),
    labels(crowded ? [] : data.plans.flatMap((plan) => planLabel(plan, room)), { textfont: { size: 11, color: themed("quiet") } }),
    labels(heads, { name: "trains", mode: "markers+text", marker: { size: 8, color: themed("sure") }, textfont: { color: themed("sure"), shadow: `0 0 3px ${themed("ground")}` } }),
  ];
  const layout = {
    height,
    margin: { t: 20, r: 20, b: 8, l: 8 },
    hovermode: "closest",
    xaxis: timeAxis(x, width),
    yaxis: distanceAxis(data.stations, y, height),
    shapes: [{ type: "line", ...now, line: { color: themed("text"), width: 1 } }],
    annotations: [{ x: data.now, yref: "paper", y: 1, yanchor: "bottom", text: clock(data.now), showarrow: false }],
  };
  return [traces, layout];
}
