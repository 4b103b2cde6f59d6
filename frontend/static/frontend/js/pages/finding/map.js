// The geographic view: the same layout with every track where it lies on the ground, and a scale bar.

import { setAttributes, setText } from "../../core/dom.js";
import * as format from "../../core/format.js";
import { t, tn } from "../../core/i18n.js";
import { getJson } from "../../core/requests.js";

const LONGEST_BAR_PX = 140;

export class GroundMap {
  /** @type {Layout} */
  #ground = null; // the layout on the ground, once fetched
  /** @type {Set<string>} */
  #unmapped = new Set();
  #shown = false;

  /** `load(layout)` draws everything afresh. @param {HTMLElement} button @param {HTMLElement} note @param {Looking & {load(layout: Layout): void}} given */
  constructor(button, note, { area, feed, diagram, load }) {
    this.button = button;
    this.note = note;
    this.area = area;
    this.feed = feed;
    this.diagram = diagram;
    this.load = load;
    button.addEventListener("click", () => this.#turn(!this.#shown));
    diagram.addEventListener("view", () => this.#shown && this.#drawScale());
  }

  /** The diagram has just been drawn from a new layout. */
  revised() {
    const wanted = this.#shown && this.feed.layout.mapped;
    this.#ground = null;
    this.button.hidden = !this.feed.layout.mapped;
    this.#mark(false);
    if (wanted) this.#turn(true);
  }

  /** A map that leaves a train out must say so. @param {State} state */
  show(state) {
    if (!this.#shown) return;
    /** @param {Interval} interval */
    const off = (interval) => interval?.some(({ track }) => this.#unmapped.has(track));
    const hidden = [...state.trains].filter(([, train]) => off(train.s2)).map(([id]) => id).sort(format.byName);
    if (state.unidentified.some((each) => off(each.s2))) hidden.unshift(t("something unidentified"));
    const missing = this.#unmapped.size ? tn("Not drawn: {n} track with no coordinates.", "Not drawn: {n} tracks with no coordinates.", this.#unmapped.size) : "";
    setText(this.note.querySelector("p"), hidden.length ? t("{missing} May be there: {trains}.", { missing, trains: format.names(hidden) }) : missing, hidden.length ? "warning" : null);
  }

  /** @param {boolean} on */
  async #turn(on) {
    const { layout } = this.feed;
    if (on && !this.#ground) {
      const answer = await getJson(`/areas/${this.area}/map/${layout.revision}/`, 30000).catch(/** @returns {null} */ () => null);
      if (layout !== this.feed.layout) return;
      if (!answer) return setText(this.note.querySelector("p"), t("The map could not be loaded. Try again."), "warning");
      this.#ground = grounded(layout, answer);
      this.#unmapped = new Set(this.#ground.tracks.filter(({ lines }) => !lines.length).map(({ id }) => id));
    }
    this.#mark(on);
    this.load(on ? this.#ground : layout);
  }

  /** @param {boolean} on */
  #mark(on) {
    this.#shown = on;
    setAttributes(this.button, { "aria-pressed": on });
    setText(this.note.querySelector("p"), "");
    this.note.querySelector(".scale").hidden = !on;
  }

  #drawScale() {
    const metresPerPixel = this.#ground.metres_per_unit / this.diagram.viewport.scale;
    const most = LONGEST_BAR_PX * metresPerPixel;
    const metres = [5, 2, 1].map((digit) => digit * 10 ** Math.floor(Math.log10(most))).find((each) => each <= most);
    const bar = this.note.querySelector(".bar");
    bar.style.width = `${metres / metresPerPixel}px`;
    setText(bar, metres < 1000 ? `${metres} m` : `${metres / 1000} km`);
  }
}

/** @param {Layout} layout @param {{width: number, height: number, metres_per_unit: number, lines: Knot[][][]}} given @returns {Layout} */
function grounded(layout, { lines, ...size }) {
  const tracks = layout.tracks.map((track, i) => ({ ...track, lines: lines[i] }));
  const drawn = new Set(tracks.filter((track) => track.lines.length).map(({ id }) => id));
  const stations = layout.stations.map((station) => ({ ...station, location: drawn.has(station.location?.track) ? station.location : null }));
  return { ...layout, ...size, tracks, stations, continuations: [] };
}
