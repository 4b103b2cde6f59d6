// A track diagram that others draw on, in named layers and in the track's own terms.

import { KeyedList, setAttributes, svg } from "../../core/dom.js";
import { Geometry, bounds } from "./geometry.js";
import { Boxes, Labels } from "./labels.js";
import { Viewport } from "./viewport.js";

const REACH_PX = 14;
const TRACK_CLEARANCE_PX = 3;
const SETTLE_MS = 150;

/** @type {WeakMap<Element, Shape>} */
const drawn = new WeakMap();

/**
 * Layers are named from bottom to top, and each call replaces what its layer held. Intervals and shapes scale with
 * the track; markers, and then labels, lie above them at a constant size.
 * Fires "view" on a pan or zoom.
 */
export class Diagram extends EventTarget {
  /** @type {Geometry} */
  geometry = null;
  /** @type {Map<string, KeyedList<Shape, SVGElement>>} */
  #paths = new Map();
  /** @type {Map<string, KeyedList<Shape, SVGElement>>} */
  #markerLists = new Map();
  /** @type {Map<string, (Marker & ReturnType<Geometry["point"]>)[]>} */
  #markers = new Map();
  /** @type {Map<string, Label[]>} */
  #labelled = new Map();
  /** @type {Labels} */
  #labels;
  /** @type {SVGElement} */
  #world;
  /** @type {Box[]} */
  #clear = [];
  /** @type {Boxes} */
  #trackBoxes = null;
  /** @type {number} */
  #frame = null;
  /** @type {SVGElement} */
  #sheet; // holds everything, so that a pan can slide the picture instead of drawing it again
  /** @type {Point & {scale: number, stretch: number}} */
  #paintedAt = null; // the view that it was drawn for; null once something on it has changed
  /** @type {number} */
  #settling = null;

  /** @param {HTMLElement} element @param {string[]} layers */
  constructor(element, layers) {
    super();
    this.element = element;
    this.#sheet = element.appendChild(svg("g", { class: "slide" }));
    this.#world = this.#sheet.appendChild(svg("g", { class: "world" }));
    /** @param {SVGElement} parent @param {string} name @returns {KeyedList<Shape, SVGElement>} */
    const pathsIn = (parent, name) =>
      new KeyedList(
        parent.appendChild(svg("g", { "data-layer": name })),
        () => svg("path"),
        (node, item) => {
          if (drawn.get(node) !== item) setAttributes(node, { class: item.class, d: item.d, transform: item.transform, ...item.attributes });
          drawn.set(node, item);
        },
      );
    for (const name of layers) {
      this.#paths.set(name, pathsIn(this.#world, name));
      this.#markerLists.set(name, pathsIn(this.#sheet, name));
    }
    this.#labels = new Labels(this.#sheet);
    this.viewport = new Viewport(element, {
      onChange: () => {
        this.#trackBoxes = null;
        this.#askForFrame();
        this.dispatchEvent(new Event("view"));
      },
      onTap: ({ target, point }) => this.pick({ thing: this.#labels.thingAt(target) ?? this.#markerAt(point), location: this.locate(point) }),
    });
    element.addEventListener("pointermove", (event) => {
      if (!event.buttons) element.classList.toggle("pointing", this.locate(this.viewport.pointOf(event)) !== null);
    });
  }

  /** @param {(picked: Picked) => unknown} listener */
  onPick(listener) {
    this.addEventListener("pick", (event) => listener(/** @type {CustomEvent<Picked>} */ (event).detail));
  }

  /** As a click does. @param {Picked} detail */
  pick(detail) {
    this.dispatchEvent(new CustomEvent("pick", { detail }));
  }

  /** Start afresh on a layout from the server. @param {Layout} layout */
  load(layout) {
    this.geometry = new Geometry(layout);
    for (const list of this.#paths.values()) list.show([]);
    this.#markers.clear();
    this.#labelled.clear();
    this.viewport.content = layout;
  }

  /** @param {string} layer @param {Band[]} items */
  drawIntervals(layer, items) {
    this.drawShapes(layer, items.map((item) => ({ ...item, d: this.geometry.path(item.interval) })));
  }

  /** @param {string} layer @param {Shape[]} items */
  drawShapes(layer, items) {
    this.#paths.get(layer).show(items);
  }

  /** @param {string} layer @param {Marker[]} items */
  drawMarkers(layer, items) {
    this.#markers.set(layer, items.map((item) => ({ ...item, ...this.geometry.point(item.location, item.direction) })));
    this.#repaint();
  }

  /** @param {string} group @param {Label[]} items */
  drawLabels(group, items) {
    this.#labelled.set(group, items);
    this.#repaint();
  }

  /** Boxes of the layout that labels keep off, as they do off track. @param {Box[]} boxes */
  keepClear(boxes) {
    this.#clear = boxes;
    this.#trackBoxes = null;
  }

  /** The track location at a point in the element's pixels, or null. @param {Point} point */
  locate(point) {
    return this.geometry?.nearest(this.viewport.toLayout(point), REACH_PX / this.viewport.scale) ?? null;
  }

  /** Bring an interval into view. @param {Interval} interval */
  focus(interval) {
    const points = this.geometry.lines(interval).flat();
    if (points.length) this.viewport.reveal(bounds(points));
  }

  /** @param {Point} point */
  #markerAt(point) {
    /** @param {Point} marker */
    const near = (marker) => {
      const { x, y } = this.viewport.toScreen(marker);
      return Math.hypot(x - point.x, y - point.y) < 13;
    };
    return [...this.#markers.values()].flat().findLast((marker) => marker.thing && near(marker))?.thing;
  }

  #repaint() {
    this.#paintedAt = null;
    this.#askForFrame();
  }

  #askForFrame() {
    this.#frame ??= requestAnimationFrame(() => {
      this.#frame = null;
      if (!this.geometry) return;
      clearTimeout(this.#settling);
      const { x, y, scale, stretch } = this.viewport;
      if (this.#paintedAt?.scale === scale && this.#paintedAt.stretch === stretch) {
        this.#sheet.style.transform = `translate(${Math.round(x - this.#paintedAt.x)}px, ${Math.round(y - this.#paintedAt.y)}px)`;
        this.#settling = setTimeout(() => this.#frame === null && this.#repaint(), SETTLE_MS);
      } else {
        this.#sheet.style.transform = "translate(0)";
        this.#paintedAt = { x, y, scale, stretch };
        this.#paint();
      }
    });
  }

  #paint() {
    const { viewport } = this;
    const { x, y, scale, stretch } = viewport;
    const weight = Math.max(0.35, Math.min(1, scale * 1.4));
    setAttributes(this.#world, { transform: `matrix(${scale} 0 0 ${scale * stretch} ${x} ${y})` });
    this.element.style.setProperty("--weight", weight.toFixed(2));
    for (const [layer, list] of this.#markerLists) {
      const shown = [];
      for (const marker of this.#markers.get(layer) ?? []) {
        if (scale < (marker.minScale ?? 0)) continue;
        const at = viewport.toScreen(marker);
        if (!viewport.shows(at, 20)) continue;
        const angle = (Math.atan2(marker.dy * stretch, marker.dx) * 180) / Math.PI;
        shown.push({ key: marker.key, class: marker.class, d: marker.d, attributes: marker.attributes, transform: `translate(${at.x} ${at.y}) rotate(${angle}) scale(${weight})` });
      }
      list.show(shown);
    }
    this.#trackBoxes ??= this.#obstacles();
    this.#labels.place([...this.#labelled.values()].flat(), viewport, this.#trackBoxes);
  }

  /** The visible track and its tall markers as small boxes, for labels to keep off. */
  #obstacles() {
    const { viewport } = this;
    const boxes = new Boxes();
    /** @param {Point[]} points @param {number} margin */
    const cover = (points, margin, minor = false) => {
      const box = bounds(points);
      const [left, right] = [Math.max(box.left - margin, 0), Math.min(box.right + margin, viewport.width)];
      const [top, bottom] = [Math.max(box.top - margin, 0), Math.min(box.bottom + margin, viewport.height)];
      if (left < right && top < bottom) boxes.add({ left, right, top, bottom, minor });
    };
    for (const segment of this.geometry.segments) {
      const [a, b] = [segment.a, segment.b].map(([, x, y]) => viewport.toScreen({ x, y }));
      if (Math.max(a.x, b.x) < 0 || Math.min(a.x, b.x) > viewport.width || Math.max(a.y, b.y) < 0 || Math.min(a.y, b.y) > viewport.height) continue;
      const steps = Math.min(Math.ceil(Math.abs(b.y - a.y) / 8) || 1, 60);
      /** @param {number} step */
      const at = (step) => ({ x: a.x + ((b.x - a.x) * step) / steps, y: a.y + ((b.y - a.y) * step) / steps });
      for (let step = 0; step < steps; step++) cover([at(step), at(step + 1)], TRACK_CLEARANCE_PX);
    }
    for (const { left, top, right, bottom } of this.#clear) {
      cover([viewport.toScreen({ x: left, y: top }), viewport.toScreen({ x: right, y: bottom })], 0);
    }
    for (const marker of [...this.#markers.values()].flat()) {
      if (!marker.aside || viewport.scale < marker.minScale) continue;
      const { x, y } = viewport.toScreen(marker);
      const [ahead, right] = marker.aside;
      cover([{ x: x + ahead * marker.dx - right * marker.dy, y: y + ahead * marker.dy + right * marker.dx }], 4, true);
    }
    return boxes;
  }
}
