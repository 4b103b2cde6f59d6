// The radio block column beside the diagram. It shows one page at a time, and the address remembers which.

import { part, setAttributes, setText } from "../../core/dom.js";
import { t, tn } from "../../core/i18n.js";
import { h, render } from "../../core/render.js";
import { ask, send, sendNew } from "../../core/requests.js";
import { asOffered } from "../positioning/offers.js";
import { Draft } from "./draft.js";
import { drawMarks, inTheWay } from "./marks.js";
import { enterEmergency, leaveEmergency } from "./mode.js";
import { Notices, isUnread } from "./notices.js";
import { Overview, warrantList } from "./overview.js";
import { button, section } from "./parts.js";
import { Possessions } from "./possessions.js";
import { refusalBox } from "./refusal.js";
import { WarrantPage } from "./warrant.js";
import { limitsOf, openWarrants } from "./words.js";

const REFRESH_MS = 2000;

export class RadioDesk {
  /** @type {Limits} */
  limits = new Map();
  /** @type {RadioPage} */
  #page = null;
  /** The pages on which something may be half written, by tab. @type {Map<string, RadioPage>} */
  #kept = new Map();
  /** @type {string} */
  #tab = null;
  /** @type {State["mode"]} */
  #mode = null;
  /** @type {Answer} */
  #refusal = null;
  #busy = false;
  /** @type {number} */
  #timer = null;
  /** @type {Element} */
  #focused = null;

  /** `order` confirms and sends a command, and `redraw` draws the whole screen. @param {HTMLElement} element @param {Dashboard & {placer: Placer, redraw(): void}} given */
  constructor(element, { area, feed, diagram, placer, order, redraw }) {
    this.element = element;
    this.area = area;
    this.feed = feed;
    this.diagram = diagram;
    this.placer = placer;
    this.order = order;
    this.redraw = redraw;
    this.tabs = [...document.querySelectorAll("[data-tab]")];
    for (const tab of this.tabs) tab.addEventListener("click", () => this.go({ tab: tab.dataset.tab }));
    part("change-mode").addEventListener("click", () => order(feed.state.mode === "emergency" ? leaveEmergency(feed) : enterEmergency()));
    part("stop-link").addEventListener("click", (event) => {
      event.preventDefault();
      this.go({ tab: "notices" });
    });
    document.addEventListener("on-duty", () => this.#refusal?.reason === "not_on_duty" && this.refuse(null));
  }

  /** After the diagram has loaded a layout. The page starts afresh, since its answers were about the old track. */
  load() {
    this.limits = limitsOf(this.feed.layout, this.diagram.geometry);
    this.#mode = null;
    this.#kept.delete("possessions");
  }

  /** `{tab}`, `{warrant}`, or `{train}` with perhaps `to` and `via`. With nothing, the first page, or none in normal working. @param {RadioAddress} where */
  go(where = {}) {
    if (!this.feed.drawable) return;
    this.#turnTo(where);
    this.redraw();
    this.element.querySelector("h2")?.focus();
  }

  /** After a stop order: shows who has it, unless that would turn away from something in hand. */
  showStop() {
    const typed = [...this.element.querySelectorAll("input")].some((input) => (input.type === "checkbox" ? input.checked : input.value));
    if (!typed && !this.#page?.writing && !(this.#page instanceof Draft)) this.go({ tab: "notices" });
  }

  /** The warrant that needs attention first, or a new one. @param {string} train */
  openTrain(train) {
    const own = openWarrants(this.feed.state).filter((warrant) => warrant.train === train);
    const warrant = own.find(({ state }) => state !== "in_force") ?? own[0];
    this.go(warrant ? { warrant: warrant.id } : { train });
  }

  /** A train that is clicked leads to its warrant, unless another tab is in use. @param {Thing} thing */
  follow(thing) {
    if (thing?.kind === "train" && this.#tab === "warrants") this.openTrain(thing.id);
  }

  /** Takes a click on the diagram, and says whether it was used up. @param {Picked} picked */
  pick({ thing, location }) {
    const block = thing?.kind === "block" ? thing.id : location && this.diagram.geometry.blockAt(location);
    if (this.#page?.pick?.({ thing, block })) return true;
    if (thing?.kind === "warrant") this.go({ warrant: thing.id });
    else if (thing?.kind === "possession") this.go({ tab: "possessions" });
    else return false;
    return true;
  }

  /** @template {keyof Answers} Type @param {Question<Type>} question */
  ask(question) {
    return ask(this.area, question);
  }

  /** Sends a command and shows its refusal. `advice` says, by reason, what can be done. @param {Order} event @param {Values} [advice] */
  act(event, advice) {
    return this.#attempt(() => send(this.area, event), advice);
  }

  /** Likewise, for a command that needs a new id. @param {Order} event @param {Values} [advice] */
  create(event, advice) {
    return this.#attempt(() => sendNew(this.area, this.feed.state, event), advice);
  }

  /** @param {Answer} answer */
  refuse(answer) {
    this.#refusal = answer;
    this.redraw();
    this.reveal(answer);
  }

  /** Brings into view the path of a checked warrant, or what a refusal is about. @param {AnswerTo<"warrant.check">} answer */
  reveal(answer) {
    this.diagram.focus(answer?.warrant?.path ?? inTheWay(answer, this.feed.state, this.diagram.geometry));
  }

  /** The driver's own offer comes before any guess, unless a warrant has been read back or cancelled since. @param {string} train @param {Placing} guess @param {() => unknown} done */
  place(train, guess = {}, done = null) {
    const { offers, at: now } = this.feed.state;
    const orders = openWarrants(this.feed.state).filter((each) => each.train === train && ["in_force", "cancelling"].includes(each.state));
    const current = offers.has(train) && orders.every(({ steps }) => steps.at(-1).at <= offers.get(train).at);
    this.refuse(null);
    this.placer.open({ train, ...(current ? asOffered(offers.get(train), now) : guess), done });
  }

  /** @param {State} state */
  show(state) {
    const emergency = state.mode === "emergency";
    if (state.mode !== this.#mode) {
      const remembered = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
      // A change of mode must not throw away a notice or possession that is being written.
      if (this.#mode === null) this.#turnTo({ tab: remembered.tab, warrant: remembered.warrant, train: remembered.train });
      else if (!this.#page?.writing) this.#turnTo({});
      this.#mode = state.mode;
    }
    setText(part("change-mode"), emergency ? t("Return to normal…") : t("Enter emergency mode…"));
    this.#showTabs(state, emergency);
    const page = this.#page;
    this.element.hidden = !page;
    render(this.element, page ? this.#frame(state, page, emergency) : []);
    drawMarks(this.diagram, state, this.limits, { ...page?.marks, ...(this.#refusal && { refusal: this.#refusal }) });

    // A field that is the next step takes the keyboard once, but never from something else that is being typed.
    const first = this.element.querySelector("[data-first]");
    if (first && first !== this.#focused && !document.activeElement.matches("input, select")) first.focus();
    this.#focused = first;
  }

  /** @param {State} state @param {boolean} emergency */
  #showTabs(state, emergency) {
    const unread = [...state.notices.values()].filter((notice) => isUnread(notice));
    const [open, closed] = [openWarrants(state).length, state.possessions.size];
    /** @type {Record<string, string>} */
    const counts = {
      warrants: open && tn("{n} open", "{n} open", open),
      notices: unread.length && tn("{n} unread", "{n} unread", unread.length),
      possessions: closed && tn("{n} in force", "{n} in force", closed),
    };
    for (const tab of this.tabs) {
      tab.hidden = tab.dataset.tab === "warrants" && !emergency;
      setAttributes(tab, { "aria-pressed": tab.dataset.tab === this.#tab });
      setText(tab.lastElementChild, counts[tab.dataset.tab] || "");
    }
  }

  /** @param {State} state @param {RadioPage} page @param {boolean} emergency */
  #frame(state, page, emergency) {
    const home = page instanceof Overview;
    const others = this.#tab === "warrants" && !home ? openWarrants(state).filter(({ id }) => id !== page.id) : [];
    return [
      h("header", {}, h("h2", { tabindex: -1 }, page.title), !home && button(emergency ? t("◂ All warrants") : t("Close"), () => this.go())),
      h("div", { key: page.title, class: "scroll" }, page.view(state), others.length > 0 && section(t("Other open warrants"), warrantList(this, others))),
      this.#refusal && refusalBox(this, this.#refusal, button(t("Dismiss"), () => this.refuse(null))),
    ];
  }

  /** @param {RadioAddress} address */
  #turnTo({ tab, warrant, train, to, via }) {
    const Other = tab === "notices" ? Notices : tab === "possessions" && Possessions;
    let address = {};
    if (Other && !this.#kept.has(tab)) this.#kept.set(tab, new Other(this));
    if (Other) [this.#page, address] = [this.#kept.get(tab), { tab }];
    else if (this.feed.state.mode !== "emergency") this.#page = null;
    else if (warrant) [this.#page, address] = [new WarrantPage(this, warrant), { warrant }];
    else if (train) [this.#page, address] = [new Draft(this, { train, to, via }), { train }];
    else this.#page = new Overview(this);
    this.#tab = Other ? tab : this.#page && "warrants";
    this.#refusal = null;
    history.replaceState(null, "", `${location.pathname}${location.search}#${new URLSearchParams(address)}`.replace(/#$/, ""));
    clearTimeout(this.#timer);
    if (this.#page?.refresh) this.#keepFresh(this.#page, true);
  }

  /** @param {RadioPage} page @param {boolean} [first] */
  async #keepFresh(page, first) {
    if (first || (!this.feed.trouble && !document.hidden)) await page.refresh();
    if (page !== this.#page) return;
    this.#timer = setTimeout(() => this.#keepFresh(page), REFRESH_MS);
    this.redraw();
  }

  /** @param {() => Promise<Answer>} request @param {Values} advice @returns {Promise<Answer>} */
  async #attempt(request, advice = {}) {
    if (this.#busy) return { ok: false };
    this.#busy = true;
    setAttributes(this.element, { "aria-busy": true });
    const answer = await request();
    this.#busy = false;
    setAttributes(this.element, { "aria-busy": null });
    this.refuse(answer.ok ? null : { ...answer, advice: advice[answer.reason] });
    return answer;
  }
}
