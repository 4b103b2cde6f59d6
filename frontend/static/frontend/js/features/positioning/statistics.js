// The three charts of agreement. The server has done the judging.

import { draw, plain, rule, themed } from "../../core/chart.js";
import { embedded, part } from "../../core/dom.js";
import { LOCALE, t } from "../../core/i18n.js";

const MOST_BARS = 12;
const DAY = 86_400_000;
const DATE = new Intl.DateTimeFormat(LOCALE, { day: "numeric", month: "short", timeZone: "UTC" }); // the server has cut the days by the area's zone
const TONES = { suspect: "danger", disagrees: "warning", reliable: "quiet", few: "platform", never: "platform" };
const PERCENT = { range: [0, 103], ticksuffix: " %", dtick: 25 };

/** @param {Agreement[]} rows */
const colours = (rows) => rows.map((row) => themed(TONES[row.standing]));
/** @param {Agreement[]} rows */
const inks = (rows) => rows.map((row) => themed(TONES[row.standing] === "platform" ? "text" : "ink"));
/** @param {string} name */
const shorten = (name) => (name.length > 18 ? `${name.slice(0, 17)}…` : name);
/** @param {number} number */
const figure = (number) => number.toLocaleString(LOCALE);
/** @param {number} percent */
const percentage = (percent) => `${figure(percent)} %`;
/** @param {Agreement} row */
const hover = (row) => [plain(row.name), t("{agreed} of {compared} agreed", { agreed: figure(row.agreed), compared: figure(row.compared) })].join("<br>");

/** @param {Agreement} agreement */
function caption({ compared, percent, label, plainly_agrees: plainly }) {
  if (!compared) return label;
  return plainly ? percentage(percent) : `${percentage(percent)} · ${label}`;
}

/** @param {HTMLElement} section @param {Agreement[]} all */
function ranking(section, all) {
  const element = section.querySelector(".chart");
  const rows = all.slice(0, MOST_BARS);
  if (rows.length < all.length) section.querySelector(".caption").append(" ", t("Showing {shown} of {all}; the table has them all.", { shown: rows.length, all: all.length }));
  // By number, or Plotly would take train 901 for a quantity.
  const places = rows.map((_, index) => index);
  const bars = {
    type: "bar", orientation: "h", y: places, x: rows.map((row) => row.percent ?? 0), marker: { color: colours(rows) },
    text: rows.map(caption), textposition: rows.map((row) => (row.percent >= 55 ? "inside" : "outside")),
    insidetextfont: { color: inks(rows) }, insidetextanchor: "start", constraintext: "none", textangle: 0,
    hovertext: rows.map(hover), hoverinfo: "text",
  };
  const ticktext = rows.map((row) => plain(shorten(row.name)));
  draw(element, [bars], {
    height: 44 + 27 * rows.length,
    xaxis: PERCENT,
    yaxis: { tickvals: places, ticktext, range: [rows.length - 0.5, -0.5], showgrid: false },
    shapes: [rule("x", Number(element.dataset.target))],
  });
}

/** @param {HTMLElement} element @param {Agreement[]} rows */
function timeline(element, rows) {
  const days = rows.map((row) => Date.parse(row.name));
  const span = (days.at(-1) - days[0]) / DAY + 1;
  const before = Math.max(0.5, 7.5 - span) * DAY; // a week at least, or one day would fill the chart
  const bars = {
    type: "bar", x: rows.map((row) => row.name), y: rows.map((row) => row.percent ?? 0), width: 0.7 * DAY,
    marker: { color: colours(rows) }, hovertext: rows.map(hover), hoverinfo: "text",
    insidetextfont: { color: inks(rows) }, textposition: rows.map((row) => (row.percent >= 20 ? "inside" : "outside")),
    text: span > 14 ? undefined : rows.map((row) => (row.compared ? percentage(row.percent) : row.label)), insidetextanchor: "start",
  };
  const range = [days[0] - before, days.at(-1) + DAY / 2].map((time) => new Date(time).toISOString());
  // Our own ticks, because Plotly knows only the English months.
  const step = Math.ceil(span / 10) * DAY;
  const ticks = [];
  for (let at = days.at(-1); at >= days[0] - before; at -= step) ticks.unshift(new Date(at));
  draw(element, [bars], {
    height: 220,
    xaxis: { type: "date", range, showgrid: false, tickvals: ticks.map((day) => day.toISOString()), ticktext: ticks.map(DATE.format) },
    yaxis: PERCENT,
    shapes: [rule("y", Number(element.dataset.target))],
  });
}

const { train, block, day } = embedded("agreement");
ranking(part("by-train"), train);
ranking(part("by-block"), block);
timeline(document.querySelector("#by-day .chart"), day);
