// Offering a position: the kilometre point, the track if several share it, then the way that the train faces.

import { html, part } from "../../core/dom.js";
import * as format from "../../core/format.js";
import { said } from "../../core/i18n.js";
import { lookUp, towardsName } from "../track/places.js";
import { say } from "./words.js";

export class OfferForm {
  /** @param {Duty} duty @param {Map<string, string>} tracks @param {Link["send"]} send */
  constructor(duty, tracks, send) {
    this.duty = duty;
    this.tracks = tracks;
    this.send = send;
    part("km").addEventListener("input", () => this.#ask(""));
    part("offer").addEventListener("submit", (event) => {
      event.preventDefault();
      this.#lookUp(part("km").value.trim());
    });
  }

  reset() {
    part("km").value = "";
    this.#ask("");
  }

  /** @param {string} question @param {[string, () => void][]} choices */
  #ask(question, choices = []) {
    Object.assign(part("offer-question"), { textContent: question, hidden: !question });
    part("offer-choices").replaceChildren(...choices.map(([text, onclick]) => Object.assign(html("button", { class: "go" }, text), { onclick })));
    if (choices.length) part("offer-choices").scrollIntoView({ block: "nearest" });
  }

  /** @param {string} km */
  async #lookUp(km) {
    const answer = await lookUp(document.body.dataset.area, this.duty.view.revision, { km });
    if (km !== part("km").value.trim()) return;
    if (!answer.ok) this.#ask(said(answer));
    else if (answer.places.length === 1) this.#askWay(km, answer.places[0]);
    else this.#ask(say("whichTrack"), answer.places.map((place) => [say("track", { track: this.#name(place) }), () => this.#askWay(km, place)]));
  }

  /** @param {Place} place */
  #name({ front }) {
    return this.tracks.get(front.track) ?? front.track;
  }

  /** @param {string} km @param {Place} place */
  #askWay(km, place) {
    const { front, towards } = place;
    /** @param {Direction} direction @returns {[string, () => void]} */
    const choice = (direction) => [
      say(towards.up === towards.down ? "towardsAlong" : "towards", { place: towardsName(towards[direction]), direction: say(direction) }),
      async () => {
        this.#ask("");
        const outcome = await this.send({ type: "position.offer", train: this.duty.train, front, direction });
        if (outcome?.ok) this.reset();
        else this.#ask(outcome?.detail ? said(outcome) : say("noAnswer"));
      },
    ];
    this.#ask(say("whichWay", { km, track: this.#name(place) }), [choice("up"), choice("down")]);
  }
}

/** @param {CabView} view */
export function offerStatus({ offer, cab, position }) {
  if (offer) return say("offerWaiting", { time: format.time(offer.at) });
  const overtaken = position?.reported_at > cab?.answer?.at + 60;
  return cab?.answer && !overtaken ? say(cab.answer.accepted ? "offerAccepted" : "offerDeclined", { time: format.time(cab.answer.at) }) : "";
}

/** @param {CabView} view @param {number} now */
export function whereabouts({ position }, now) {
  if (!position) return say("noPosition");
  const age = format.duration(now - position.reported_at);
  return position.km === null ? say("inBlock", { age }) : say("atKm", { km: format.kilometre(position.km), age });
}
