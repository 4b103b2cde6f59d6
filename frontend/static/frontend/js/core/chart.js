// Plotly in the product's colours. A page that imports this also loads plotly.min.js, deferred and before its module.

import { MARKS } from "./i18n.js";

const theme = getComputedStyle(document.documentElement);

/** @type {Map<string, string>} */
const used = new Map();

/** A value from theme.css, such as "danger". @param {string} name */
export function themed(name) {
  used.set(name, theme.getPropertyValue(`--${name}`).trim());
  return used.get(name);
}

// Plotly knows nothing of style sheets, so each chart's colours are swapped for those of the same name.
addEventListener("themechange", () => {
  const swaps = new Map([...used].map(([name, before]) => [before, themed(name)]));
  /** @param {string} text */
  const swap = (text) => text.replace(/#[0-9a-f]{6}/g, (colour) => swaps.get(colour) ?? colour);
  /** @param {Plot[string]} value @param {string} [key] @returns {Plot[string]} */
  const recoloured = (value, key) => {
    if (typeof value === "string") return /color$|^shadow$/.test(key) ? swap(value) : value.replace(/<span style="[^"]*"/g, swap);
    if (Array.isArray(value)) return value.map((each) => recoloured(each, key));
    return value?.constructor === Object ? Object.fromEntries(Object.entries(value).map(([name, each]) => [name, recoloured(each, name)])) : value;
  };
  /** @type {NodeListOf<Chart>} */
  const charts = document.querySelectorAll(".js-plotly-plot");
  for (const chart of charts) if (chart.data) Plotly.react(chart, recoloured(chart.data), recoloured(chart.layout));
});

/** Plotly reads tags and entities in every label, so any name must go through this. @param {string} text */
export const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

/** Draws or redraws. An axis can be zoomed only if it says `fixedrange: false`. @param {HTMLElement} element @param {Plot[]} traces @param {Plot} [given] */
export function draw(element, traces, { xaxis, yaxis, ...layout } = {}) {
  const axis = { gridcolor: themed("line"), zeroline: false, automargin: true, fixedrange: true, ticklabelstandoff: 6 };
  const look = {
    paper_bgcolor: "rgba(0,0,0,0)",
    plot_bgcolor: "rgba(0,0,0,0)",
    font: { family: themed("font"), size: 13, color: themed("text") },
    hoverlabel: { bgcolor: themed("raised"), bordercolor: themed("line"), font: { color: themed("text") } },
    margin: { t: 8, r: 8, b: 8, l: 8 },
    showlegend: false,
    separators: MARKS,
  };
  element.style.height = `${layout.height ?? 300}px`;
  const axes = { xaxis: { ...axis, ...xaxis }, yaxis: { ...axis, ...yaxis } };
  return Plotly.react(element, traces, { ...look, ...layout, ...axes }, { displayModeBar: false, responsive: true });
}

/** A dotted line across the whole plot at a value of axis "x" or "y", for `layout.shapes`. @param {"x" | "y"} axis @param {number} value */
export function rule(axis, value) {
  const other = axis === "x" ? "y" : "x";
  const ends = { [`${axis}0`]: value, [`${axis}1`]: value, [`${other}ref`]: "paper", [`${other}0`]: 0, [`${other}1`]: 1 };
  return { type: "line", ...ends, line: { color: themed("text"), width: 1, dash: "dot" } };
}
