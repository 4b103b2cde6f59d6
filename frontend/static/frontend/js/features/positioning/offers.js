// Positions that drivers have offered. An offer moves nothing until it is accepted.

import { KeyedList, html, setText } from "../../core/dom.js";
import * as format from "../../core/format.js";
import { t } from "../../core/i18n.js";
import { facingName } from "../track/places.js";
import { declineOffer } from "./commands.js";

/** For the form that places a train. @param {Offer} offer @param {number} now */
export const asOffered = ({ front, direction, at }, now) => ({ front, direction, observed: at, note: t("Offered by the driver at {time}. It may have moved since.", { time: format.time(at, now) }) });

export class OfferPanel {
  /** @type {State["offers"]} */
  #offers = new Map();

  /** @param {HTMLElement} element @param {Select} select @param {Confirm} order @param {{open(placing: Placing): void}} placer */
  constructor(element, select, order, placer) {
    this.element = element;
    /** @param {{key: string, place: string, age: string}} given */
    const create = ({ key: train }) => {
      const row = html("button", { class: "row", title: t("Show on the diagram") }, html("span", { class: "name" }, t("Driver of {train} says:", { train })), html("span"));
      const [accept, decline] = [t("Accept…"), t("Decline…")].map((text) => html("button", { class: "command" }, text));
      row.addEventListener("click", () => select({ kind: "train", id: train }));
      accept.addEventListener("click", () => placer.open({ train, ...asOffered(this.#offers.get(train), this.now) }));
      decline.addEventListener("click", () => order(declineOffer(train)));
      return html("li", { class: "alarm offer" }, row, html("footer", {}, html("span"), accept, decline));
    };
    this.list = new KeyedList(element.querySelector("ul"), create, (node, { place, age }) => {
      setText(node.firstElementChild.lastElementChild, place);
      setText(node.lastElementChild.firstElementChild, age);
    });
  }

  /** @param {State} state @param {Thing | null} selected @param {Layout} layout @param {Geometry} geometry */
  show(state, selected, layout, geometry) {
    this.#offers = state.offers;
    this.now = state.at;
    this.element.hidden = !state.offers.size;
    const oldestFirst = [...state.offers].sort(([, a], [, b]) => a.at - b.at);
    this.list.show(oldestFirst.map(([key, offer]) => ({ key, place: facingName(offer, geometry), age: t("{duration} ago", { duration: format.duration(state.at - offer.at) }) })));
  }
}
