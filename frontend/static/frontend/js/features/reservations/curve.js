// A train's speed against its braking curve, under the diagram. Both the curve and the speed that it allows come from the twin.

import { draw, themed } from "../../core/chart.js";
import { html, setText } from "../../core/dom.js";
import * as format from "../../core/format.js";
import { said, t } from "../../core/i18n.js";
import { ask } from "../../core/requests.js";

const KMH = 3.6;
const TRAIL = 90; // reports
const RETRY_MS = 3000;
const OVER = 1; // m/s above the curve before it is said: the position and the authority are not of the same instant

/** @type {Promise<boolean>} */
let plotly = null;

/** At 5 MB it is fetched only for those who open the chart. @param {string} src */
function loadPlotly(src) {
  return (plotly ??= new Promise((resolve) => {
    const script = document.head.appendChild(html("script", { src }));
    script.onload = () => resolve(true);
    script.onerror = () => {
      script.remove();
      plotly = null;
      resolve(false);
    };
  }));
}

/** @param {Train} it @returns {[string, Tone?]} */
function reading(it) {
  if (!it) return [t("It is no longer on the line.")];
  if (it.stale) return [t("Its report is overdue: its speed and place are not known."), "warning"];
  if (!it.to_run) return [t("{speed}, with no authority ahead.", { speed: format.speed(it.speed) })];
  const { distance, permitted } = it.to_run;
  const over = it.speed > permitted + OVER;
  const figures = { speed: format.speed(it.speed), distance: format.distance(distance), allowed: format.speed(permitted) };
  if (over) return [t("{speed}, {distance} from the end. The curve allows {allowed}: it is ABOVE the curve.", figures), "danger"];
  return [t("{speed}, {distance} from the end. The curve allows {allowed}.", figures)];
}

export class BrakingCurve {
  /** @type {string} */
  #train = null;
  /** @type {string} */
  #wanted = null; // the train, consist and track data that the curve is for
  /** @type {number[][]} */
  #curve = null;
  /** @type {string} */
  #problem = null;
  /** @type {(Point & {at: number})[]} */
  #trail = [];
  /** @type {string} */
  #drawn = null;

  /** @param {HTMLElement} element @param {{area: string, feed: Feed}} given */
  constructor(element, { area, feed }) {
    this.element = element;
    this.area = area;
    this.feed = feed;
    this.plot = element.querySelector(".plot");
    element.querySelector(".close").addEventListener("click", () => this.close());
  }

  /** @param {string} train */
  open(train) {
    [this.#train, this.#wanted, this.#trail] = [train, null, []];
    this.element.hidden = false;
    setText(this.element.querySelector("h2"), t("Braking curve of train {train}", { train }));
    this.show(this.feed.state);
  }

  close() {
    this.#train = this.#wanted = null;
    this.element.hidden = true;
  }

  /** @param {State} state @param {Thing} [selected] */
  show(state, selected) {
    if (this.#train === null) return;
    if (selected?.kind === "train" && selected.id !== this.#train) return this.open(selected.id);
    const it = state.trains.get(this.#train);
    const wanted = JSON.stringify([this.#train, it?.vehicles, this.feed.layout.revision]);
    if (it && wanted !== this.#wanted) this.#fetch(wanted);
    const now = it?.to_run && !it.stale && it.speed != null ? { at: it.reported_at, x: it.to_run.distance, y: it.speed * KMH } : null;
    if (now && now.at !== this.#trail.at(-1)?.at) this.#trail = [...this.#trail.slice(-TRAIL), now];
    const [words, tone] = it && this.#problem ? [this.#problem, "warning"] : reading(it);
    setText(this.element.querySelector(".reading"), words, tone);
    const picture = JSON.stringify([wanted, now]);
    this.plot.style.visibility = it && this.#curve ? "" : "hidden";
    if (!this.#curve || picture === this.#drawn) return;
    this.#drawn = picture;
    this.#draw(now);
  }

  /** @param {string} wanted */
  async #fetch(wanted) {
    [this.#wanted, this.#curve, this.#drawn] = [wanted, null, null];
    const [answer, loaded] = await Promise.all([ask(this.area, { type: "braking.curve", train: this.#train }), loadPlotly(this.element.dataset.plotly)]);
    if (wanted !== this.#wanted) return;
    this.#problem = answer.ok ? (loaded ? null : t("The chart could not be loaded. Trying again.")) : said(answer);
    if (this.#problem) setTimeout(() => wanted === this.#wanted && this.#fetch(wanted), RETRY_MS);
    else this.#curve = answer.curve;
    if (this.feed.drawable) this.show(this.feed.state);
  }

  /** @param {Point | null} now */
  #draw(now) {
    const [braking, top] = this.#curve.at(-1);
    // The scale grows by doubling, so that it seldom changes under the eye.
    const reach = 1.5 * braking * 2 ** Math.max(0, Math.ceil(Math.log2((1.03 * (now?.x ?? 0)) / (1.5 * braking))));
    const curve = [...this.#curve, [reach, top]];
    /** @param {string} name @param {Point[]} points @param {Plot} look */
    const trace = (name, points, look) => ({ name, x: points.map(({ x }) => x), y: points.map(({ y }) => y), hovertemplate: t("{speed} km/h at {distance} m", { speed: "%{y:.0f}", distance: "%{x:.0f}" }), ...look });
    const fading = this.#trail.map((_, i) => 0.15 + (0.65 * i) / this.#trail.length);
    const font = { size: 12, color: themed("quiet") };
    draw(this.plot, [
      trace(t("Braking curve"), curve.map(([x, speed]) => ({ x, y: speed * KMH })), { mode: "lines", line: { color: themed("warrant"), width: 2 } }),
      trace(t("Earlier reports"), this.#trail, { mode: "markers", marker: { color: themed("quiet"), size: 5, opacity: fading } }),
      trace(t("Now"), now ? [now] : [], { mode: "markers", cliponaxis: false, marker: { color: themed("text"), size: 12 } }),
    ], {
      height: 190, margin: { t: 8, r: 8, b: 46, l: 8 }, showlegend: true, legend: { itemclick: false, itemdoubleclick: false },
      xaxis: { title: { text: t("Metres to the end of authority"), font, standoff: 4 }, range: [reach, 0] },
      yaxis: { title: { text: "km/h", font }, range: [0, 1.12 * Math.max(top * KMH, now?.y ?? 0)] },
    });
  }
}
