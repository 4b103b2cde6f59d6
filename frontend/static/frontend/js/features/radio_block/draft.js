// A warrant before it is proposed: its limit, its route and what must be accepted. Nothing is held yet.

import * as format from "../../core/format.js";
import { said, spoken, t } from "../../core/i18n.js";
import { h } from "../../core/render.js";
import { send } from "../../core/requests.js";
import { towardsName } from "../track/places.js";
import { acceptance, actions, button, caution, chooser, field, form, hint, row, say, section, sequence, submit } from "./parts.js";
import { refusalBox } from "./refusal.js";
import { LIMIT_KINDS, limitName, openWarrants } from "./words.js";

/** @typedef {AnswerTo<"warrant.check">} Check */

const STILL_CHOOSING = ["no_path", "ambiguous_path"]; // these refuse no way that was asked for

/** @param {Check["deadlock"]} given */
const needsReason = ({ verdict, caused }) => verdict === "deadlock" && caused !== false;

export class Draft {
  /** @type {AnswerTo<"warrant.options">} */
  #options = null;
  /** @type {Choice} */
  #choice = null;
  /** @type {Check} */
  #check = null;

  /** @param {RadioDesk} desk @param {RadioAddress} address */
  constructor(desk, { train, to, via }) {
    this.desk = desk;
    this.train = train;
    this.title = t("Warrant for {train}", { train });
    if (to) this.#choice = { to, via };
  }

  async refresh() {
    [this.#options] = await Promise.all([this.desk.ask({ type: "warrant.options", train: this.train }), this.#recheck()]);
  }

  get marks() {
    const refusal = this.#check?.ok === false ? this.#check : null;
    return { options: this.#options?.options, to: this.#choice?.to, path: this.#check?.warrant?.path, refusal };
  }

  /** @param {{thing?: Thing, block?: string}} given */
  pick({ thing, block }) {
    if (thing?.kind === "limit") this.#chooseLimit(thing.id);
    else if (this.#choice?.routing && block) this.#routeBy([block]);
    else return false;
    return true;
  }

  /** @param {State} state */
  view(state) {
    const old = openWarrants(state).find(({ train, state: step }) => train === this.train && step === "in_force");
    return [
      sequence(this.#choice ? 1 : 0),
      old && hint(t("It extends warrant {warrant}, which stays in force until this one is read back.", { warrant: old.id })),
      this.#choice ? this.#review(state) : this.#limits(state),
    ];
  }

  /** @param {Choice} choice */
  #question({ to, via, sight }) {
    return { train: this.train, to, via, accept_unknown: true, on_sight: Boolean(sight) };
  }

  async #recheck(proposing = false) {
    const choice = this.#choice;
    if (!choice) return;
    const answer = await this.desk.ask({ type: "warrant.check", ...this.#question(choice) });
    if (choice !== this.#choice) return;
    if (!this.#check) this.desk.reveal(answer);
    if (!this.#check || proposing) this.#record(choice, answer);
    // A lost answer must not wipe what has been ticked and typed. Proposing checks again.
    if (answer.ok || answer.reason || !this.#check) this.#check = answer;
  }

  /** A question leaves no trace, and the register must have what was tried. @param {Choice} choice @param {Check} check */
  #record(choice, { reason }) {
    if (reason && !STILL_CHOOSING.includes(reason) && !("readOnly" in document.body.dataset)) send(this.desk.area, { type: "warrant.try", ...this.#question(choice) });
  }

  /** @param {Choice | null} choice */
  async #choose(choice) {
    [this.#choice, this.#check] = [choice, null];
    this.desk.refuse(null);
    await this.#recheck();
    this.desk.redraw();
  }

  /** @param {string} to */
  #chooseLimit(to) {
    this.#choose({ to, via: this.#options?.options?.find((option) => option.to === to)?.via ?? [] });
  }

  /** @param {string[]} via */
  #routeBy(via) {
    this.#choose({ to: this.#choice.to, via, routing: true });
  }

  /** @param {State} state */
  #limits(state) {
    const { desk } = this;
    const answer = this.#options;
    if (!answer) return hint(t("Finding where it can go…"));
    if (!answer.ok) return [refusalBox(desk, answer), answer.reason === "position_unconfirmed" && say(spoken(state.language, "roll_call", { train: this.train }))];
    /** @param {LimitOption[]} options */
    const list = (options) => h("ul", { class: "rows" }, options.map(({ to, length, station, towards, on_sight, accept_unknown, overhang }) => {
      const { name = to, kind, platform, km } = desk.limits.get(to) ?? {};
      const place = platform ?? station ?? (kind === "signal" ? t("Before {place}", { place: towardsName(towards) }) : format.capitalised(LIMIT_KINDS[kind] ?? to));
      const notes = [format.capitalised(name), km, on_sight && t("ON SIGHT only"), accept_unknown && t("detection out"), overhang.length > 0 && t("too short for this train")];
      return row(to, () => this.#chooseLimit(to), place, format.distance(length), notes.filter(Boolean).join(" · "), on_sight ? "warning" : null);
    }));
    const inOrder = [...answer.options].sort((a, b) => a.length - b.length);
    const [ahead, behind] = [false, true].map((turned) => inOrder.filter((option) => option.change_ends === turned));
    const unlit = [...desk.limits.keys()].filter((id) => !inOrder.some(({ to }) => to === id)).sort(format.byName);
    return [
      h("p", {}, inOrder.length ? t("Click a lit limit, here or on the diagram. Click an unlit one to learn why not.") : t("It can be given no limit now. Click one on the diagram to learn why.")),
      ahead.length > 0 && section(t("Ahead"), list(ahead)),
      behind.length > 0 && section(t("After changing ends"), list(behind)),
      chooser(t("Why not another limit?"), unlit.map((id) => [id, format.capitalised(limitName(desk.limits, id))]), (id) => this.#chooseLimit(id)),
    ];
  }

  /** @param {State} state */
  #review(state) {
    const [choice, check] = [this.#choice, this.#check];
    const blocks = () => [...state.blocks.keys()].sort(format.byName).map((id) => [id, id]);
    return [
      h("p", { class: "lead" }, t("To {limit}", { limit: limitName(this.desk.limits, choice.to) })),
      actions(button(t("Another limit"), () => this.#choose(null)), !choice.routing && button(t("Another route"), () => this.#routeBy([]))),
      choice.routing && [
        hint(check?.ok && !choice.via.length ? t("There is only this one way.") : t("Click a block on the diagram to go by way of it.")),
        chooser(t("By way of block"), blocks(), (block) => this.#routeBy([block])),
      ],
      !check ? hint(t("Checking…")) : check.ok ? this.#proposal(state, check) : this.#refusal(check),
    ];
  }

  /** @param {Check} check */
  #refusal(check) {
    const choice = this.#choice;
    const { choices, on_sight: passable, trains = [] } = check.about ?? {};
    if (choices) {
      /** @param {string[]} given */
      const by = ([block]) => button(t("By {block}", { block }), () => this.#routeBy([...choice.via, block]));
      return [h("p", {}, said(check)), actions(choices.map(by))];
    }
    if (!passable) return refusalBox(this.desk, check);
    const advice = trains.length
      ? t("Wait, or stop short of it. To rescue or join that train, this one can run on sight.")
      : t("Have the block checked and declare it clear. If its track circuit has failed, the train can pass on sight.");
    return refusalBox(this.desk, { ...check, advice }, button(t("Run on sight…"), () => this.#choose({ ...choice, sight: said(check) })));
  }

  /** @param {State} state @param {Check} check */
  #proposal(state, { warrant, deadlock }) {
    const { sight } = this.#choice;
    const unknown = warrant.blocks.filter((id) => state.blocks.get(id)?.state === "unknown");
    const overhang = this.#options?.options?.find(({ to }) => to === warrant.to)?.overhang ?? [];
    return form("proposal", (values) => this.#propose(values),
      h("blockquote", { class: "text" }, h("b", {}, t("It will read")), h("p", {}, warrant.text)),
      hint(t("Holds {blocks}.", { blocks: warrant.blocks.join(", ") })),
      overhang.length > 0 && caution(t("The train is longer than the last block. At the limit it will still stand in {blocks}.", { blocks: overhang.join(", ") })),
      needsReason(deadlock)
        ? h("div", { class: "refusal deadlock", role: "alert" }, h("p", {}, h("strong", {}, t("Deadlock warning."), " "), said(deadlock)), field(t("Your reason for going ahead"), "note"))
        : (deadlock.verdict === "clear" ? hint : caution)(said(deadlock)),
      [
        unknown.length > 0 && acceptance("unknown", t("I accept that detection is out in {blocks}. I know of nothing standing there.", { blocks: unknown.join(", ") })),
        sight && acceptance("sight", t("{obstacle} I accept that train {train} runs ON SIGHT, able to stop short of whatever is there.", { obstacle: sight, train: this.train })),
      ],
      h("div", { class: "actions pinned" }, submit(t("Propose warrant"))));
  }

  /** @param {Values} values */
  async #propose({ note = "", unknown }) {
    const choice = this.#choice;
    await this.#recheck(true); // the deadlock warning is not a refusal, so only this keeps a new one from going unseen
    if (choice !== this.#choice || !this.#check.ok || (needsReason(this.#check.deadlock) && !note)) return this.desk.redraw();
    /** @type {Order} */
    const proposal = { type: "warrant.propose", ...this.#question(choice), accept_unknown: Boolean(unknown), note };
    const answer = await this.desk.create(proposal, { unknown_blocks: t("Accept that above, or choose another limit.") });
    if (answer.ok) this.desk.go({ warrant: answer.id });
  }
}
