// The yard's charts, as `[traces, layout]` for chart.js.

import { rule, themed } from "../../core/chart.js";
import * as format from "../../core/format.js";
import { t } from "../../core/i18n.js";

const STEPS_S = [1, 2, 5, 10, 30, 60, 120, 300, 600, 1800, 3600, 7200, 21600, 86400, 604800];

/** Our own ticks, because Plotly knows nothing of the area's time zone. @param {number} start @param {number} end */
function timeAxis(start, end) {
  const step = STEPS_S.find((each) => (end - start) / each < 7) ?? (end - start) / 6;
  const tickvals = [];
  for (let at = Math.ceil(start / step) * step; at <= end; at += step) tickvals.push(at);
  const ticktext = tickvals.map((at) => format.time(at, end).replace(step < 60 ? "" : /:\d\d$/, ""));
  const margin = (end - start) / 50;
  return { tickvals, ticktext, range: [start - margin, end + margin] };
}

/**
 * A true 4 cm may read a little less, so from the alarm on half of that counts, and so does a vehicle that has gone.
 * @param {Pick<Scan, "at" | "distance">} given @param {number} movedAt @param {number} movement
 */
export function isAway({ at, distance }, movedAt, movement) {
  const alarmed = Boolean(movedAt) && at >= movedAt;
  return distance === null ? alarmed : Math.abs(distance) >= (alarmed ? movement / 2 : movement);
}

/** @param {Story} story @param {number} movement @returns {Figure} */
export function displacement({ verdicts, since, moved_at }, movement) {
  const limit = movement * 100;
  const x = verdicts.map(([at]) => at);
  const y = verdicts.map(([, metres]) => metres && metres * 100);
  const blind = x.filter((_, i) => y[i] === null);
  /** @param {number[]} list */
  const times = (list) => list.map((at) => format.time(at, x.at(-1)));
  const reach = Math.max(limit * 1.5, ...y.map((each) => Math.abs(each) * 1.15));
  const color = verdicts.map(([at, distance]) => themed(isAway({ at, distance }, moved_at, movement) ? "danger" : "sure"));
  const traces = [
    { x, y, text: times(x), mode: "lines+markers", line: { color: themed("vacant"), width: 1 }, marker: { color, size: 5 }, hovertemplate: "%{text}: %{y:+.1f} cm<extra></extra>", showlegend: false },
    { x: blind, y: blind.map(() => 0), text: times(blind), name: t("Not watching"), mode: "markers", marker: { color: themed("warning"), symbol: "x", size: 8 }, hovertemplate: `%{text}: ${t("not watching")}<extra></extra>` },
  ];
  /** @param {string} text @param {Plot} place */
  const label = (text, place) => ({ text, showarrow: false, font: { color: themed("quiet"), size: 12 }, ...place });
  return [traces, {
    height: 170,
    showlegend: blind.length > 0,
    legend: { orientation: "h", y: 1, yanchor: "bottom", x: 1, xanchor: "right" },
    xaxis: timeAxis(Math.min(since, x[0]), Math.max(since + 5, x.at(-1))),
    yaxis: { range: [-reach, reach], showgrid: false, title: { text: "cm" } },
    shapes: [rule("y", limit), rule("y", -limit), ...(moved_at ? [{ ...rule("x", moved_at), line: { color: themed("danger"), width: 1 } }] : [])],
    annotations: [label(`${format.number(limit)} cm`, { xref: "paper", x: 0, y: limit, yanchor: "bottom" }), label(`−${format.number(limit)} cm`, { xref: "paper", x: 0, y: -limit, yanchor: "top" })],
  }];
}

/** @param {WholeScan[]} pair @returns {Figure} */
function profiles(pair) {
  const traces = pair.map(({ start = 0, step, samples, name, isReference }) => ({
    x0: start, dx: step, y: samples, name, mode: "lines", hovertemplate: "%{x:.2f} m: %{y:.3g}",
    line: isReference ? { color: themed("vacant"), width: 3 } : { color: themed("sure"), width: 1.5 },
  }));
  const { near, far, start = 0, step, samples } = pair[0];
  const end = Math.min(far, start + step * samples.length);
  const vehicle = {
    type: "rect", x0: near, x1: end, yref: "paper", y0: 0, y1: 1, layer: "below", line: { width: 0 }, fillcolor: themed("raised"),
    label: { text: t("The vehicle’s range"), textposition: "top right", font: { color: themed("quiet"), size: 12 } },
  };
  return [traces, {
    height: 250,
    showlegend: true,
    legend: { orientation: "h", y: 1, yanchor: "bottom", x: 1, xanchor: "right" },
    xaxis: { title: { text: t("Metres from the sensor (drag to zoom, double-click to go back)"), font: { size: 13 } }, fixedrange: false },
    yaxis: { showgrid: false, title: { text: t("Echo") } },
    shapes: near < end ? [vehicle] : [],
  }];
}

/** Side by side, on axes of pixels. `picture` is the decoded image. @param {WholeScan[]} pair @param {number[]} region @returns {Figure} */
function images(pair, region) {
  /** @type {Plot} */
  const layout = { height: 240, margin: { t: 24, r: 0, b: 0, l: 0 }, images: [], shapes: [], annotations: [] };
  const traces = pair.map(/** @returns {Plot} */ ({ picture: { src, width, height }, name }, i) => {
    const n = i ? "2" : "";
    const [xref, yref, domain] = [`x${n}`, `y${n}`, i ? [0.51, 1] : [0, 0.49]];
    layout[`xaxis${n}`] = { domain, range: [0, width], anchor: yref, visible: false, fixedrange: true, constrain: "domain" };
    layout[`yaxis${n}`] = { range: [height, 0], anchor: xref, visible: false, fixedrange: true, scaleanchor: xref, constrain: "domain" };
    layout.images.push({ source: src, xref, yref, x: 0, y: 0, sizex: width, sizey: height, sizing: "stretch", layer: "below" });
    layout.annotations.push({ text: name, xref, yref, x: 0, y: 0, xanchor: "left", yanchor: "bottom", showarrow: false });
    const [x0, y0, wide, high] = region ?? [0, 0, width, height];
    layout.annotations.push({ text: t("Region compared"), xref, yref, x: width, y: 0, xanchor: "right", yanchor: "bottom", showarrow: false, font: { color: themed("warning") } });
    layout.shapes.push({ type: "rect", xref, yref, x0, y0, x1: x0 + wide, y1: y0 + high, line: { color: themed("warning"), width: 2 } });
    return { x: [], y: [], xaxis: xref, yaxis: yref };
  });
  return [traces, layout];
}

/** A sensor that has changed its kind of scan is shown by the last of the pair. @param {WholeScan[]} pair @param {number[]} region */
export function scans(pair, region) {
  const alike = pair.filter((scan) => (pair.at(-1).samples ? scan.samples : scan.picture));
  return pair.at(-1).samples ? profiles(alike) : images(alike, region);
}
