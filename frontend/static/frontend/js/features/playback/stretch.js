// Choosing a stretch and its moments, for the export and the incident report.

import { html, part } from "../../core/dom.js";
import * as format from "../../core/format.js";
import { t } from "../../core/i18n.js";
import { h, render } from "../../core/render.js";
import { query } from "../../core/requests.js";
import { ask } from "./past.js";

const LAST_TIME = 1e11; // later ones could not be written as a date

export class Stretch {
  /** @type {number} */
  #from = null;
  /** @type {number} */
  #to = null;
  /** @type {number[]} */
  #moments = [];
  #exporting = false;

  /** @param {HTMLElement} element @param {{player: Player, timeline: import("./timeline.js").Timeline, complain(text: string): void}} given */
  constructor(element, { player, timeline, complain }) {
    this.element = element;
    this.player = player;
    this.timeline = timeline;
    this.complain = complain;
  }

  /** As an incident report's link back gives it. @param {URLSearchParams} address */
  resume(address) {
    /** @param {string} name */
    const times = (name) => address.getAll(name).map(Number).filter((at) => at > 0 && at < LAST_TIME);
    [this.#from, this.#to] = [times("from")[0] ?? null, times("to")[0] ?? null];
    this.#moments = times("moment").slice(0, Number(this.element.dataset.most));
  }

  // The end that is set last wins: the other gives way if they cross.
  start = () => this.#choose((at) => ([this.#from, this.#to] = [at, this.#to > at ? this.#to : null]));
  end = () => this.#choose((at) => ([this.#from, this.#to] = [this.#from !== null && this.#from < at ? this.#from : null, at]));
  pin = () => this.#choose((at) => (this.#moments = this.#full ? this.#moments : [...new Set([...this.#moments, at])].sort((a, b) => a - b)));

  get #full() {
    return this.#moments.length >= Number(this.element.dataset.most);
  }

  /** It grows to hold every chosen moment. Null until it has two ends. */
  get #period() {
    const times = [this.#from, this.#to, ...this.#moments];
    return times.includes(null) ? null : { from: Math.min(...times), to: Math.max(...times) };
  }

  show() {
    const { frame } = this.player;
    if (!frame) return;
    const period = this.#period;
    /** @param {number} at */
    const time = (at) => (at === null ? t("not set") : format.time(at, frame.at));
    const asked = period && [query(period), ...this.#moments.map((at) => query({ at }))].join("&");
    /** @param {number} at */
    const drop = (at) => this.#choose(() => (this.#moments = this.#moments.filter((each) => each !== at)));
    render(this.element, [
      h("div", {}, h("button", { onclick: this.start, title: t("Start the stretch at this moment ([)") }, t("Start here")), h("output", {}, time(period?.from ?? this.#from))),
      h("div", {}, h("button", { onclick: this.end, title: t("End the stretch at this moment (])") }, t("End here")), h("output", {}, time(period?.to ?? this.#to))),
      h("div", {},
        h("button", { onclick: this.pin, disabled: this.#full ? "" : null, title: t("Show this moment’s diagram in the report (B)") }, t("Add moment")),
        this.#moments.map((at) => h("button", { key: at, class: "chip", "aria-label": t("Remove the moment {time}", { time: time(at) }), onclick: () => drop(at) }, `${time(at)} ×`))),
      h("div", { class: "outputs" },
        !period && h("span", { class: "quiet" }, t("Set a start and an end for these:")),
        h("button", { disabled: period && !this.#exporting ? null : "", onclick: () => this.#export(period) }, this.#exporting ? t("Exporting…") : t("Export for replay")),
        h("button", { disabled: period ? null : "", onclick: () => window.open(`${this.element.dataset.report}?${asked}`) }, t("Incident report"))),
    ]);
    const [left, right] = period ? [period.from, period.to].map((at) => this.timeline.share(at)) : [0, 0];
    Object.assign(part("stretch-band").style, { left: `${left * 100}%`, width: `${(right - left) * 100}%` });
  }

  /** @param {(at: number) => unknown} change */
  #choose(change) {
    if (this.player.frame) change(this.player.frame.at);
    this.show();
  }

  /** @param {{from: number, to: number}} period */
  async #export(period) {
    this.#exporting = true;
    this.show();
    try {
      const response = await ask("export", period);
      const [, download] = response.headers.get("Content-Disposition").match(/filename="(.*)"/);
      const href = URL.createObjectURL(await response.blob());
      html("a", { href, download }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60000);
    } catch (error) {
      this.complain(t("Not exported. {why}", { why: error.message }));
    }
    this.#exporting = false;
    this.show();
  }
}
