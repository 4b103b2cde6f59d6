// The keyboard's pointer: a ring that marks what was found, steps from one thing on the track to the next, and picks it.

import { setText } from "../../core/dom.js";
import { spot } from "../../core/things.js";
import { TAG } from "../../features/positioning/marks.js";
import { circle } from "../../features/track/geometry.js";
import { KINDS, whereIs } from "./targets.js";

const RING = circle(15);
/** @type {Record<string, number[]>} */
const WAYS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const SIDEWAYS = 6; // how much further a thing seems for lying off the arrow's line: the ring keeps to its track

export class Ring {
  /** @type {Target} */
  #target = null;

  /**
   * `all()` gives the targets, and `spoken` is a live region. The diagram needs a layer "ring".
   * @param {Diagram} diagram @param {HTMLElement} spoken @param {{all(): Target[], pick(target: Target): void}} given
   */
  constructor(diagram, spoken, { all, pick }) {
    this.diagram = diagram;
    this.spoken = spoken;
    this.all = all;
    diagram.element.addEventListener("pointerdown", () => this.put(null));
    diagram.element.addEventListener("keydown", (event) => {
      if (event.shiftKey && Object.hasOwn(WAYS, event.key)) this.#step(WAYS[event.key]);
      else if (event.key === "Enter" && this.#target) pick(this.#target);
      else return;
      event.preventDefault();
    });
  }

  /** @param {Target} target */
  put(target) {
    this.#target = target?.location ? target : null;
    setText(this.spoken, target ? `${KINDS[target.kind]} ${target.name}, ${whereIs(target, this.diagram.geometry)}` : "");
    this.draw();
  }

  /** Given the state, a ring on a train goes with it. @param {State} [state] */
  draw(state) {
    const { diagram } = this;
    if (!diagram.geometry) return;
    if (state && this.#target?.thing?.kind === "train") {
      const train = state.trains.get(this.#target.thing.id);
      this.#target = train ? { ...this.#target, location: train.front ?? train.fix ?? this.#target.location } : null;
    }
    const shown = this.#target ? [this.#target] : [];
    diagram.drawMarkers("ring", shown.map(({ location }) => ({ key: "ring", location, d: RING, class: "ring" })));
    diagram.drawLabels("ring", shown.map(({ kind, name, location }) => ({
      ...TAG, ...diagram.geometry.point(location), key: "ring", size: 12, text: name, detail: KINDS[kind].toLowerCase(), class: "ringed", priority: 9.5,
    })));
  }

  /** @param {number[]} given */
  #step([dx, dy]) {
    const { geometry, viewport } = this.diagram;
    const all = this.all().filter(({ kind, location }) => location && kind !== "Station");
    const own = all.findIndex(({ kind, name, note }) => kind === this.#target?.kind && name === this.#target.name && note === this.#target.note);
    const from = this.#target ? geometry.point(all[own]?.location ?? this.#target.location) : null;
    const lost = !from || Number.isNaN(from.x);
    const start = lost ? viewport.toLayout({ x: viewport.width / 2, y: viewport.height / 2 }) : from;
    /** @type {[Target, number]} */
    let [best, least] = [null, Infinity];
    for (const [i, target] of all.entries()) {
      const { x, y } = geometry.point(target.location);
      const [ahead, aside] = [(x - start.x) * dx + (y - start.y) * dy, Math.abs((x - start.x) * dy + (y - start.y) * dx)];
      // Things at the very same point, such as signals back to back, come in the order of the list.
      const tie = (i - own) * (dx + dy) * 1e-9;
      const cost = lost ? Math.hypot(ahead, aside) : (ahead || aside ? ahead : tie) > 0 ? ahead + tie + SIDEWAYS * aside : Infinity;
      if (cost < least) [best, least] = [target, cost];
    }
    if (!best) return;
    this.put(best);
    this.diagram.focus(spot(best.location));
  }
}
