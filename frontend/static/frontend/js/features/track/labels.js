// Places labels at a constant size so that none covers another. The more important choose first; one with no room is left out.

import { KeyedList, setAttributes, setText, svg } from "../../core/dom.js";

const CELL = 48;
const SPACING = 2;
const LONGEST = 28; // characters; the panels show a name in full
const DETAIL_SIZE = 11;
const NOSE = 7;
/** @type {Box[]} */
const NONE = [];
const FAR_OUT = 0.3; // below this scale labels would bury the track, so they shrink

const ruler = document.createElement("canvas").getContext("2d");
const family = getComputedStyle(document.documentElement).getPropertyValue("--font");
/** @type {Map<string, number>} */
const widths = new Map();

/** @param {string} text @param {number} size @param {number} weight */
function measure(text, size, weight) {
  const key = `${size} ${weight} ${text}`;
  if (!widths.has(key)) {
    if (widths.size > 3000) widths.clear();
    ruler.font = `${weight} ${size}px ${family}`;
    widths.set(key, Math.ceil(ruler.measureText(text).width));
  }
  return widths.get(key);
}

/** Boxes on the screen, in a grid for quick questions. */
export class Boxes {
  /** @type {Map<number, Box[]>} */
  #cells = new Map();

  /** @param {Box} box */
  add(box) {
    for (let i = Math.floor(box.left / CELL); i <= box.right / CELL; i++) {
      for (let j = Math.floor(box.top / CELL); j <= box.bottom / CELL; j++) this.#cells.get(i * 4096 + j)?.push(box) ?? this.#cells.set(i * 4096 + j, [box]);
    }
  }

  /** @param {Box} box */
  touches({ left, top, right, bottom }, ignoreMinor = false) {
    for (let i = Math.floor(left / CELL); i <= right / CELL; i++) {
      for (let j = Math.floor(top / CELL); j <= bottom / CELL; j++) {
        for (const other of this.#cells.get(i * 4096 + j) ?? NONE) {
          if (left < other.right && other.left < right && top < other.bottom && other.top < bottom && !(ignoreMinor && other.minor)) return true;
        }
      }
    }
    return false;
  }
}

/** Spots round a point, nearest first. A spot is [x in label widths, x in pixels, y in pixels]. @param {number} gap @param {number} step @param {number} rings */
export function around(gap, step, rings) {
  const spots = [];
  for (let ring = 0; ring < rings; ring++) {
    for (const across of ring ? [0, -0.55, 0.55, -1.1, 1.1] : [0, -0.4, 0.4]) {
      spots.push([across, 0, -gap - ring * step], [across, 0, gap + ring * step]);
    }
  }
  return spots;
}

/** @param {number} width @param {number} height @param {number} heading */
function outline(width, height, heading) {
  const [x, y] = [width / 2, height / 2];
  if (!heading) return `M${-x} ${-y}H${x}V${y}H${-x}Z`;
  return `M${-x * heading} ${-y}H${(x - NOSE) * heading}L${x * heading} 0L${(x - NOSE) * heading} ${y}H${-x * heading}Z`;
}

export class Labels {
  /** @type {Map<string, number>} */
  #spots = new Map(); // where each label was last time, so that it does not hop about
  /** @type {WeakMap<Element, Thing>} */
  #things = new WeakMap();
  /** @type {WeakMap<Element, string>} */
  #looks = new WeakMap();

  /** @param {SVGElement} parent */
  constructor(parent) {
    this.leaders = parent.appendChild(svg("path", { class: "leader" }));
    const create = () => svg("g", {}, svg("path"), svg("text"), svg("text", { "font-size": DETAIL_SIZE, "text-anchor": "end" }));
    /** @type {KeyedList<PlacedLabel, SVGElement>} */
    this.list = new KeyedList(parent.appendChild(svg("g")), create, (node, label) => this.#draw(node, label));
  }

  /** @param {Element} target */
  thingAt(target) {
    return this.#things.get(target.closest(".label"));
  }

  /** @param {Label[]} labels @param {Viewport} viewport @param {Boxes} track */
  place(labels, viewport, track) {
    const taken = new Boxes();
    const placed = [];
    const wanted = labels.filter((label) => viewport.scale >= (label.minScale ?? 0) && viewport.shows(viewport.toScreen(label)));
    // Nothing may hide what a leader points at.
    for (const { x, y } of wanted.filter((label) => label.leader).map((label) => viewport.toScreen(label))) {
      taken.add({ left: x - 13, right: x + 13, top: y - 9, bottom: y + 9 });
    }
    for (const label of wanted.sort((a, b) => b.priority - a.priority)) {
      const sized = this.#sized(label, viewport.scale < FAR_OUT);
      const anchor = viewport.toScreen(label);
      /** @param {number} spot */
      const boxAt = (spot) => {
        const [across, dx, dy] = label.spots[spot];
        const [x, y] = [Math.round(anchor.x + across * sized.width + dx), Math.round(anchor.y + dy)];
        const [rx, ry] = [(sized.width + SPACING) / 2, (sized.height + SPACING) / 2];
        return { spot, x, y, left: x - rx, right: x + rx, top: y - ry, bottom: y + ry };
      };
      /** @param {Box} box */
      const free = (box) => box.left >= 0 && box.top >= 0 && box.right <= viewport.width && box.bottom <= viewport.height && !taken.touches(box);
      const order = [...label.spots.keys()];
      const last = this.#spots.get(label.key);
      if (label.leader && last < order.length) order.splice(last < 2 ? 0 : 2, 0, last);
      let box = null;
      for (const spot of order) {
        const each = boxAt(spot);
        if (!free(each)) continue;
        const clear = !track.touches(each, label.essential);
        if (clear || (label.essential && !box)) box = each;
        if (clear) break;
      }
      if (!box) continue;
      taken.add(box);
      placed.push(Object.assign(sized, { box, anchor }));
    }
    this.#spots = new Map(placed.map((label) => [label.key, label.box.spot]));
    this.list.show(placed);
    // It aims at the point itself: between sidings close together, a little above it is the next track.
    /** @param {PlacedLabel} label */
    const leader = ({ anchor, box }) => {
      const x = Math.max(box.left + 9, Math.min(box.right - 9, anchor.x));
      const gap = 6 / Math.max(Math.hypot(x - anchor.x, box.y - anchor.y), 6);
      return `M${anchor.x + (x - anchor.x) * gap} ${anchor.y + (box.y - anchor.y) * gap}L${x} ${box.y}`;
    };
    setAttributes(this.leaders, { d: placed.filter((label) => label.leader).map(leader).join("") });
  }

  /** @param {Label} label @param {boolean} farOut */
  #sized(label, farOut) {
    const { weight = 400 } = label;
    const size = Math.min(label.size ?? 11, farOut ? 11 : Infinity);
    const detail = farOut && label.routine ? "" : label.detail ?? "";
    const text = label.text.length > LONGEST ? `${[...label.text].slice(0, LONGEST - 1).join("")}…` : label.text;
    const padding = label.boxed ? 5 : 1;
    // Every digit is measured as a 0, so that the box keeps its width as the speed changes.
    const detailWidth = detail && 5 + measure(detail.replace(/\d/g, "0"), DETAIL_SIZE, 400);
    const width = measure(text, size, weight) + Number(detailWidth) + 2 * padding + (label.heading ? NOSE - 2 : 0);
    return { ...label, text, detail, size, weight, padding, width, height: size + (label.boxed ? 6 : 2) };
  }

  /** @param {SVGElement} node @param {PlacedLabel} label */
  #draw(node, label) {
    const { box, width, height, heading, padding } = label;
    this.#things.set(node, label.thing);
    setAttributes(node, { transform: `translate(${box.x} ${box.y})` });
    const looks = [label.class, label.text, label.detail, label.size, label.weight, heading, padding, label.thing?.id].join("\n");
    if (this.#looks.get(node) === looks) return;
    this.#looks.set(node, looks);
    const [shape, name, detail] = node.children;
    setAttributes(node, {
      class: `label ${label.class}`,
      "data-kind": label.thing?.kind,
      "data-id": label.thing?.id,
    });
    setAttributes(shape, { d: outline(width, height, heading) });
    setAttributes(name, { x: padding - width / 2 + (heading < 0 ? NOSE - 2 : 0), "font-size": label.size, "font-weight": label.weight });
    setAttributes(detail, { x: width / 2 - padding - (heading > 0 ? NOSE - 2 : 0) });
    setText(name, label.text);
    setText(detail, label.detail);
  }
}
