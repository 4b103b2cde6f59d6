// Positions that drivers have offered. An offer moves nothing until it is accepted.

import { KeyedList, html, setText } from "../../core/dom.js";
import * as format from "../../core/format.js";
import { t } from "../../core/i18n.js";
import { facingName } from "../track/places.js";
import { declineOffer } from "../trains/commands.js";

export class OfferPanel {
  #offers = new Map();

  constructor(element, select, order, placer) {
    this.element = element;
    const create = ({ key: train }) => {
      const row = html("button", { class: "row", title: t("Show on the diagram") }, html("span", { class: "name" }, t("Driver of {train} says:", { train })), html("span"));
      const [accept, decline] = [t("Accept…"), t("Decline…")].map((text) => html("button", { class: "command" }, text));
      row.addEventListener("click", () => select({ kind: "train", id: train }));
      accept.addEventListener("click", () => {
        const { front, direction, at } = this.#offers.get(train);
        placer.open({ train, front, direction, note: t("Offered by the driver at {time}. It may have moved since.", { time: format.time(at, this.now) }) });
      });
      decline.addEventListener("click", () => order(declineOffer(train)));
      return html("li", { class: "alarm offer" }, row, html("footer", {}, html("span"), accept, decline));
    };
    this.list = new KeyedList(element.querySelector("ul"), create, (node, { place, age }) => {
      setText(node.firstChild.lastChild, place);
      setText(node.lastChild.firstChild, age);
    });
  }

  show(state, selected, layout, geometry) {
    this.#offers = state.offers;
    this.now = state.at;
    this.element.hidden = !state.offers.size;
    const oldestFirst = [...state.offers].sort(([, a], [, b]) => a.at - b.at);
    this.list.show(oldestFirst.map(([key, offer]) => ({ key, place: facingName(offer, geometry), age: t("{duration} ago", { duration: format.duration(state.at - offer.at) }) })));
  }
}
