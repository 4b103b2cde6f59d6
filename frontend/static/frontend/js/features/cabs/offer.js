// Offering a position: the kilometre point, the track if several share it, then the way that the train faces.

import { html } from "../../core/dom.js";
import * as format from "../../core/format.js";
import { sentence } from "../../core/i18n.js";
import { towardsName } from "../track/places.js";
import { say } from "./words.js";

const byId = (id) => document.getElementById(id);

export class OfferForm {
  constructor(duty, tracks, send) {
    Object.assign(this, { duty, tracks, send });
    byId("km").addEventListener("input", () => this.#ask(""));
    byId("offer").addEventListener("submit", (event) => {
      event.preventDefault();
      this.#lookUp(byId("km").value.trim());
    });
  }

  reset() {
    byId("km").value = "";
    this.#ask("");
  }

  #ask(question, choices = []) {
    Object.assign(byId("offer-question"), { textContent: question, hidden: !question });
    byId("offer-choices").replaceChildren(...choices.map(([text, onclick]) => Object.assign(html("button", { class: "go" }, text), { onclick })));
    if (choices.length) byId("offer-choices").scrollIntoView({ block: "nearest" });
  }

  async #lookUp(km) {
    const address = `/areas/${document.body.dataset.area}/places/${this.duty.view.revision}/?${new URLSearchParams({ km })}`;
    const answer = await fetch(address).then((response) => response.json()).catch(() => ({ detail: say("noAnswer") }));
    if (km !== byId("km").value.trim()) return;
    if (!answer.ok) this.#ask(sentence(answer.detail));
    else if (answer.places.length === 1) this.#askWay(km, answer.places[0]);
    else this.#ask(say("whichTrack"), answer.places.map((place) => [say("track", { track: this.#name(place) }), () => this.#askWay(km, place)]));
  }

  #name({ front }) {
    return this.tracks.get(front.track) ?? front.track;
  }

  #askWay(km, place) {
    const { front, towards } = place;
    const choice = (direction) => [
      say(towards.up === towards.down ? "towardsAlong" : "towards", { place: towardsName(towards[direction]), direction: say(direction) }),
      async () => {
        this.#ask("");
        const outcome = await this.send({ type: "position.offer", front, direction });
        if (outcome?.ok) this.reset();
        else this.#ask(outcome?.detail ? sentence(outcome.detail) : say("noAnswer"));
      },
    ];
    this.#ask(say("whichWay", { km, track: this.#name(place) }), ["up", "down"].map(choice));
  }
}

export function offerStatus({ offer, cab, position }) {
  if (offer) return say("offerWaiting", { time: format.time(offer.at) });
  const overtaken = position?.reported_at > cab?.answer?.at + 60;
  return cab?.answer && !overtaken ? say(cab.answer.accepted ? "offerAccepted" : "offerDeclined", { time: format.time(cab.answer.at) }) : "";
}

export function whereabouts({ position }, now) {
  if (!position) return say("noPosition");
  const age = format.duration(now - position.reported_at);
  return position.km === null ? say("inBlock", { age }) : say("atKm", { km: format.kilometre(position.km), age });
}
