// The time line: a window on the record, with a slider and the marks.

import { part } from "../../core/dom.js";
import * as format from "../../core/format.js";
import { said, t } from "../../core/i18n.js";
import { h, render } from "../../core/render.js";
import { ask } from "./past.js";

const SLOTS = 150; // marks of a kind that fall in one slot are drawn as one
const SCALE = [0, 0.25, 0.5, 0.75, 1];

export class Timeline {
  /** Called when the window has moved. */
  moved = () => {};
  /** @type {Player} */
  #player;
  /** @type {{from: number, to: number}} */
  #window = null;
  /** @type {Mark[]} */
  #marks = [];
  #dragging = false;

  /** @param {Player} player @param {(text: string) => void} complain */
  constructor(player, complain) {
    this.#player = player;
    this.complain = complain;
    const scrub = part("scrub");
    scrub.addEventListener("input", () => player.seek(this.#window.from + Number(scrub.value)));
    scrub.addEventListener("pointerdown", () => (this.#dragging = true));
    for (const end of ["pointerup", "pointercancel"]) window.addEventListener(end, () => (this.#dragging = false));
    part("span").addEventListener("change", () => player.frame && this.#centre(player.frame));
  }

  /** @param {Frame} frame */
  show(frame) {
    if (!this.#window || frame.at < this.#window.from || frame.at > this.#window.to) this.#centre(frame);
    if (!this.#dragging) part("scrub").valueAsNumber = frame.at - this.#window.from;
    part("scrub").ariaValueText = format.time(frame.at);
  }

  /** How far along the window a time is, from 0 to 1. @param {number} at */
  share(at) {
    const { from, to } = this.#window;
    return Math.max(0, Math.min(1, (at - from) / (to - from || 1)));
  }

  /** To the next mark (1) or the previous (-1). Where the window has none, to its edge, and so on to the next window. @param {number} way */
  skip(way) {
    const { at } = this.#player;
    if (!this.#window) return;
    const mark = way > 0 ? this.#marks.find((each) => each.at > at) : this.#marks.findLast((each) => each.at < at);
    this.#visit(mark?.at ?? (way > 0 ? this.#window.to + 1 : this.#window.from - 1));
  }

  /** @param {number} at */
  #visit(at) {
    this.#player.play(false);
    this.#player.seek(at);
  }

  /** @param {Frame} frame */
  async #centre({ at, first, last }) {
    const span = Number(part("span").value);
    const from = Math.max(first, Math.min(at - span / 2, last - span));
    const wanted = (this.#window = { from, to: Math.min(last, from + span) });
    Object.assign(part("scrub"), { max: wanted.to - from, value: at - from });
    const [start, ...rest] = SCALE.map((share) => from + share * (wanted.to - from));
    render(part("scale"), [start, ...rest].map((time) => h("span", {}, format.time(time, last))));
    this.#draw([]);
    this.moved();
    try {
      const { marks, more } = await (await ask("marks", wanted)).json();
      if (this.#window === wanted) this.#draw(marks, more);
    } catch (error) {
      this.complain(t("The marks could not be loaded. {why}", { why: error.message }));
    }
  }

  /** @param {Mark[]} marks @param {boolean} [more] */
  #draw(marks, more) {
    this.#marks = marks;
    const slots = Map.groupBy(marks, ({ kind, at }) => `${kind} ${Math.floor(this.share(at) * SLOTS)}`);
    render(part("marks"), [
      more && h("span", { class: "quiet" }, t("Too many marks: the oldest are left out. Choose a shorter time line.")),
      [...slots].map(([key, together]) => {
        const [{ at, kind }] = together;
        const lines = together.slice(0, 6).map((mark) => `${format.time(mark.at)} ${said(mark, "text")}`);
        const title = [...lines, ...(together.length > 6 ? [t("and {n} more", { n: together.length - 6 })] : [])].join("\n");
        // Out of the tab order: there may be hundreds, and N and P reach them all.
        return h("button", { key, title, "aria-label": title, tabindex: -1, "data-mark": kind, style: `left: ${this.share(at) * 100}%`, onclick: () => this.#visit(at) });
      }),
    ]);
  }
}
