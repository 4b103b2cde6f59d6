// A warrant from its proposal to its end. All that is shown comes from the state, so any desk can carry on with it.

import * as format from "../../core/format.js";
import { spoken, t, tx, weave } from "../../core/i18n.js";
import { h } from "../../core/render.js";
import { canThrow } from "../detection/commands.js";
import { lieName } from "../track/places.js";
import { removeTrain } from "../trains/commands.js";
import { acceptance, actions, button, caution, command, field, form, hint, say, section, sequence, submit } from "./parts.js";
import { STATES, hasLink, limitName, openWarrants } from "./words.js";

/** @type {Record<string, number>} */
const PRESENT = { proposed: 2, sent: 3, received: 3, read: 4, in_force: 6, completed: 7 };
const CANCELLING = [tx("warrant", "Cancel"), t("Tell the driver"), t("Place it, standing"), t("Confirm the stop")];
const SHORT_OF_LIMIT = 20; // metres: where a train that has arrived is first shown

/** The twin says whose turn it is. @param {Warrant} warrant @param {Warrant["screen"]["steps"][number]} step */
const may = ({ screen }, step) => screen.steps.includes(step);

/** @param {State} state @param {Warrant} warrant */
function switchesOf(state, warrant) {
  return Object.entries(warrant.switches).map(([id, needed]) => {
    const { position, commanded, failed } = state.switches.get(id) ?? {};
    const lies = position ?? commanded;
    return { id, needed, position, commanded, failed, toThrow: lies !== needed, wrong: Boolean(lies) && lies !== needed };
  });
}

export class WarrantPage {
  #misheard = false;

  /** @param {RadioDesk} desk @param {string} id */
  constructor(desk, id) {
    this.desk = desk;
    this.id = id;
    this.title = t("Warrant {id}", { id });
    this.marks = { chosen: id };
  }

  /** @param {State} state */
  view(state) {
    const { desk, id } = this;
    const warrant = state.warrants.get(id);
    const register = h("a", { href: `register/?${new URLSearchParams({ warrant: id })}` }, t("In the register"));
    if (!warrant) return [hint(t("It is not among the open and recent warrants.")), register];
    const step = warrant.state;
    const pending = PRESENT[step] < PRESENT.in_force;
    const cancellable = may(warrant, "cancel");
    const last = warrant.steps.at(-1);
    const switches = cancellable && this.#switches(state, warrant);
    // A switch that lies wrong would fail the read-back, so it comes first.
    const switchesFirst = switchesOf(state, warrant).some(({ wrong }) => wrong);
    return [
      step === "cancelling" ? sequence(may(warrant, "confirm the stop") ? 3 : 1, CANCELLING) : step in PRESENT && sequence(PRESENT[step]),
      h("p", { class: "lead" }, t("Train {train} to {limit}", { train: warrant.train, limit: limitName(desk.limits, warrant.to) })),
      h("p", { class: "standing", "data-state": warrant.screen.halted_by ? "cancelling" : step, role: "status" },
        weave(t("{state} since {time}."), { state: h("strong", {}, format.capitalised(STATES[step])), time: format.time(last.at, state.at) }),
        pending && [" ", t("Not yet an authority to move.")]),
      warrant.overrun && warrant.screen.open && h("p", { class: "refusal" }, t("The train has been reported outside this warrant. Stop it, and any train near it.")),
      cancellable && this.#halt(state, warrant),
      switchesFirst && switches,
      h("div", { key: step, class: "step" }, this.#step(state, warrant)),
      !switchesFirst && switches,
      h("div", { class: "actions foot" }, cancellable && command(t("Cancel warrant…"), () => this.#cancel(warrant)), register),
    ];
  }

  /** @param {Extract<Order, {warrant?: string}>} step */
  #act(step) {
    return this.desk.act({ ...step, warrant: this.id });
  }

  /** @param {State} state @param {Warrant} warrant */
  #halt(state, { train, screen }) {
    const { desk } = this;
    if (screen.halted_by === "stop order") {
      return [caution(t("Train {train} is under a stop order. It may not move on this warrant until you lift that.", { train })), actions(button(t("See the stop order"), () => desk.go({ tab: "notices" })))];
    }
    const id = openWarrants(state).find((other) => other.train === train && other.state === "cancelling")?.id;
    return id && [
      caution(t("Warrant {id} is being cancelled, so train {train} may not move on this one until you confirm that stop.", { id, train })),
      actions(button(t("Open warrant {id}", { id }), () => desk.go({ warrant: id }))),
    ];
  }

  /** @param {State} state @param {Warrant} warrant */
  #step(state, warrant) {
    const { train, text, words, voice } = warrant;
    const written = h("blockquote", { class: "text" }, h("b", {}, t("It reads")), h("p", {}, text));
    const linked = hasLink(state, train);
    /** @param {string} kind */
    const dictate = (kind) => may(warrant, "dictate") && command(t("Give by voice"), () => this.#act({ type: "warrant.send", voice: true }), kind);
    switch (warrant.state) {
      case "proposed":
        return [
          written,
          hint(linked ? t("The track is held. The cab is connected.") : t("The track is held. This train has no live link, so give it by voice.")),
          switchesOf(state, warrant).some(({ position, commanded }) => commanded && !position)
            && caution(t("Switches are still moving. Wait for them, or the text will tell the driver to stop and check each on the ground.")),
          actions(may(warrant, "send") && command(t("Send to the cab"), () => this.#act({ type: "warrant.send" }), linked ? "primary" : ""), dictate(linked ? "" : "primary")),
        ];
      case "sent":
      case "received":
        return [
          written,
          h("p", {}, warrant.state === "sent" ? t("Waiting for the cab to receive it.") : t("The cab has it. Waiting for the driver to read it.")),
          !linked && caution(t("The train has no live link.")),
          actions(dictate(linked ? "" : "primary")),
        ];
      case "read":
        if (!may(warrant, "read back")) return written;
        return [say((voice || this.#misheard) && text, words.ask_read_back), this.#readBack(), !voice && !this.#misheard && h("details", {}, h("summary", {}, t("Its text")), written)];
      case "in_force":
        return [!warrant.screen.halted_by && say(words.in_force, spoken(state.language, "arrival", { train, limit: warrant.to })), may(warrant, "complete") && this.#running(state, warrant), h("details", {}, h("summary", {}, t("Its text")), written)];
      case "cancelling":
        return [say(words.cancel), this.#stopping(warrant)];
      default:
        return state.trains.has(train) && actions(
          button(t("Next warrant for {train}", { train }), () => this.desk.openTrain(train), "primary"),
          this.desk.limits.get(warrant.to)?.kind === "border" && command(t("It has left the area…"), () => this.desk.order(removeTrain(train))));
    }
  }

  #readBack() {
    /** @param {Values} values @param {Form} node */
    const heard = async ({ train, to }, node) => {
      const answer = await this.#act({ type: "warrant.read_back", train: train.trim(), to: to.trim() });
      if (!answer.reason) return;
      this.#misheard ||= answer.reason === "read_back_mismatch";
      this.desk.redraw();
      node.reset(); // the driver says it all again
      node.elements.train.focus();
    };
    return form("read-back", heard,
      hint(t("Type what the driver says, not what you expect.")),
      h("div", { class: "pair" }, field(t("Train heard"), "train", { "data-first": "" }), field(t("Limit heard"), "to", { placeholder: t("signal or track end") })),
      actions(submit(t("Check read-back"))));
  }

  /** @param {State} state @param {Warrant} warrant */
  #running(state, { train, path }) {
    const { desk } = this;
    const it = state.trains.get(train);
    const reports = it?.confirmed && it.source !== "manual";
    const next = openWarrants(state).find((other) => other.train === train && other.id !== this.id);
    const { track, from, to: end, direction } = path.at(-1);
    const offset = Math.floor(direction === "up" ? Math.max(from, end - SHORT_OF_LIMIT) : Math.min(end, from + SHORT_OF_LIMIT));
    const arrival = { front: { track, offset }, direction, note: t("Filled in just short of the limit. Change it if the driver says otherwise.") };
    const complete = () => this.#act({ type: "warrant.complete" });
    return [
      reports && it.limit?.distance != null && h("p", {}, t("{distance} to the limit, at {speed}.", { distance: format.distance(it.limit.distance), speed: format.speed(it.speed) })),
      actions(
        !reports && command(t("Arrived: place and complete…"), () => desk.place(train, arrival, complete), "primary"),
        command(tx("warrant", "Complete"), complete, reports ? "primary" : ""),
        next ? button(t("Open warrant {id}", { id: next.id }), () => desk.go({ warrant: next.id })) : button(t("Extend"), () => desk.go({ train }))),
    ];
  }

  /** @param {Warrant} warrant */
  #stopping(warrant) {
    const { train } = warrant;
    const seen = may(warrant, "confirm the stop");
    return [
      hint(t("Its blocks stay held until the train is known to be standing."), " ", !seen && t("That needs a position from after {time}.", { time: format.time(warrant.steps.at(-1).at) })),
      actions(command(t("Place {train} where it stands…", { train }), () => this.desk.place(train), seen ? "" : "primary")),
      seen && form("stop", () => this.#act({ type: "warrant.cancel_confirmed" }),
        acceptance("stopped", t("The driver of {train} has told me that the train is standing and that warrant {id} is cancelled.", { train, id: this.id })),
        actions(submit(t("Confirm the stop")))),
    ];
  }

  /** @param {Warrant} warrant */
  #cancel({ train, state }) {
    this.desk.order({
      title: t("Cancel warrant {id}", { id: this.id }),
      explanation: state === "proposed"
        ? t("It has not been sent, so its track is freed at once.")
        : t("Train {train} is told to stop. The track stays held until you confirm that it is standing.", { train }),
      confirm: t("Cancel the warrant"),
      dismiss: t("Keep it"),
      fields: [],
      event: () => ({ type: "warrant.cancel", warrant: this.id }),
    });
  }

  /** @param {State} state @param {Warrant} warrant */
  #switches(state, warrant) {
    const switches = switchesOf(state, warrant);
    /** @param {typeof switches[number]} each */
    const throwable = ({ id, needed, toThrow }) => toThrow && canThrow(id, needed, state, this.desk.diagram.geometry);
    const wrong = switches.filter((each) => each.wrong && throwable(each));
    const byHand = switches.filter((each) => each.toThrow && !throwable(each)).map(({ id }) => id);
    const advice = { occupied: t("It cannot be thrown from here. Have it set and checked on the ground.") };
    /** @param {typeof switches} some */
    const throwAll = async (some) => {
      for (const { id, needed } of some) {
        if (!(await this.desk.act({ type: "switch.command", switch: id, position: needed }, advice)).ok) return;
      }
    };
    /** @param {typeof switches[number]} each */
    const line = (each) => {
      const { id, needed, position, commanded, failed } = each;
      const lie = position === needed ? t("✓ set") : position ? t("✗ lies {position}", { position: lieName(position) }) : commanded ? t("? ordered {position}", { position: lieName(commanded) }) : t("? not detected");
      const tone = position === needed ? "sure" : position ? "danger" : "warning";
      return h("li", { key: id, "data-id": id },
        h("span", {}, h("strong", {}, id), ` ${lieName(needed)}`), h("span", { "data-tone": tone }, failed ? t("{lie}, failed", { lie }) : lie),
        throwable(each) && command(t("Throw"), () => throwAll([each])));
    };
    return switches.length > 0 && section(t("Switches to set"),
      h("ul", { class: "lines" }, switches.map(line)),
      byHand.length > 0 && hint(t("Cannot be thrown from here, so have them set and checked on the ground: {switches}.", { switches: byHand.join(", ") })),
      wrong.length > 1 && actions(command(t("Throw all {count}", { count: wrong.length }), () => throwAll(wrong))));
  }
}
