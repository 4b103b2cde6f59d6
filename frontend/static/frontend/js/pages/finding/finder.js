// Finding one's way on the dashboard: search, the keyboard's ring, following a train, the map, and the keys for them.

import { part, setAttributes, setText } from "../../core/dom.js";
import { t } from "../../core/i18n.js";
import { onKey } from "../../core/keys.js";
import { extentOf } from "../../core/things.js";
import { GroundMap } from "./map.js";
import { Ring } from "./ring.js";
import { Search } from "./search.js";
import { targets } from "./targets.js";

const JUMPS = {
  d: "#diagram", a: "#alarms button", t: "#trains .row", i: "#details:not([hidden]) .close", w: "#radio:not([hidden]) button:enabled", s: "#stop-all",
};

/** @param {boolean} open */
function showLegend(open) {
  part("legend").hidden = !open;
  setAttributes(part("show-legend"), { "aria-expanded": open });
}

export class Finder {
  /** @type {string} */
  #chosen = null;
  /** @type {string} */
  #followed = null;
  #searchAtOnce = new URLSearchParams(location.search).has("search"); // "/" was pressed on another page

  /**
   * `load(layout)` draws everything afresh, and `pickLimit(id)` says whether a warrant was waiting for one.
   * @param {Looking & {load(layout: Layout): void, pickLimit(id: string): boolean | void}} given
   */
  constructor({ area, feed, diagram, load, pickLimit }) {
    this.feed = feed;
    this.diagram = diagram;
    this.pickLimit = pickLimit;
    const all = () => (feed.drawable ? targets(feed.state, feed.layout, diagram.geometry) : []);
    this.ring = new Ring(diagram, part("ringed"), { all, pick: (target) => this.#pick(target) });
    this.search = new Search(part("search"), { area, feed, diagram, all, choose: (target) => this.#found(target) });
    this.map = new GroundMap(part("show-map"), part("map-note"), { area, feed, diagram, load });

    part("show-search").addEventListener("click", () => feed.drawable && this.search.open());
    part("follow").addEventListener("click", () => this.#follow(this.#followed === null ? this.#chosen : null));
    part("show-legend").addEventListener("click", () => showLegend(Boolean(part("legend").hidden)));
    showLegend(matchMedia("(min-width: 1600px) and (min-height: 920px)").matches);
    for (const [key, id] of Object.entries({ "/": "show-search", f: "follow", m: "show-map", l: "show-legend" })) onKey(key, () => part(id).hidden || part(id).click());
    for (const [key, selector] of Object.entries(JUMPS)) onKey(key, () => [...document.querySelectorAll(selector)].find((node) => node.checkVisibility())?.focus());
    document.addEventListener("keydown", ({ key }) => key === "Escape" && this.ring.put(null));
  }

  /** The diagram has just been drawn from a new layout. */
  revised() {
    this.ring.put(null);
    this.map.revised();
  }

  /** @param {State} state @param {Thing | null} selected */
  show(state, selected) {
    this.#chosen = selected?.kind === "train" && state.trains.has(selected.id) ? selected.id : null;
    this.ring.draw(state);
    this.map.show(state);
    this.#keepUp(state);
    if (!this.#searchAtOnce) return;
    this.#searchAtOnce = false;
    history.replaceState(null, "", location.pathname + location.hash);
    this.search.open();
  }

  /** @param {Target} target */
  #found(target) {
    // Before picking, which may hand the keyboard on to a form.
    this.diagram.element.focus();
    this.diagram.focus(target.interval);
    this.ring.put(target.kind === "Train" ? null : target); // a chosen train is marked already
    if (target.kind !== "Station") this.#pick(target);
  }

  /** @param {Target} target */
  #pick({ thing, location, limit }) {
    if (limit !== undefined && this.pickLimit(limit)) return;
    this.diagram.pick({ thing, location });
  }

  /** @param {string} train */
  #follow(train) {
    this.#followed = train;
    const { viewport } = this.diagram;
    if (train !== null && viewport.scale < 1.5) viewport.zoom(1.5 / viewport.scale);
    viewport.following = train !== null;
    this.#keepUp(this.feed.state);
  }

  /** @param {State} state */
  #keepUp(state) {
    const { viewport, geometry } = this.diagram;
    const train = viewport.following && state.trains.get(this.#followed);
    if (train) {
      const place = train.front ?? train.fix;
      const point = place ? geometry.point(place) : geometry.middle(extentOf({ kind: "train", id: this.#followed }, state, geometry));
      if (Number.isFinite(point?.x)) viewport.keepNearMiddle(point);
    } else {
      this.#followed = null;
    }
    const name = this.#followed ?? this.#chosen;
    part("follow").hidden = name === null;
    if (name !== null) setText(part("follow"), train ? t("Following {train}", { train: name }) : t("Follow {train}", { train: name }));
    setAttributes(part("follow"), { "aria-pressed": Boolean(train) });
  }
}
