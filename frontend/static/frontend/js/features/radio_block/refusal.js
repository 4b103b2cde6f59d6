// A refusal: what is in the way, and what can be done. Nothing here overrides one.

import * as format from "../../core/format.js";
import { said, t } from "../../core/i18n.js";
import { h } from "../../core/render.js";
import { clearBlock } from "../detection/commands.js";
import { actions, button, command } from "./parts.js";

/** @type {Record<string, string>} */
const ADVICE = {
  position_unconfirmed: t("Call that driver, have the train stopped, and place it where the driver says."),
  no_path: t("Choose another limit or another route. A limit must face the train as it arrives."),
  conflict: t("Wait until it is given back, stop short of it, or have it ended first. This cannot be overridden."),
  occupied: t("Wait until it is clear, or stop short of it."),
  unknown_blocks: t("Detection has failed since this warrant was written. Cancel it and give a new one, whose text will warn the driver."),
  switch_wrong: t("Throw the switch, or have it set on the ground. Then take the read-back again."),
  read_back_mismatch: t("The warrant is NOT in force. Say “wrong”, read its text to the driver again, and take a new read-back."),
  not_arrived: t("The warrant stays in force. Ask the driver where the train is, and place it once it has arrived."),
  reserved: t("The switch can be thrown once that has ended."),
  locked: t("Have it unlocked, or choose a route that takes it as it lies."),
};

/** `answer.advice` replaces the usual advice, and `offers` are further buttons. @param {RadioDesk} desk @param {Answer} answer @param {...Child} offers */
export function refusalBox(desk, answer, ...offers) {
  const { reason, advice = ADVICE[reason], about } = answer;
  const { trains = [], blocks = [], warrants = [], possessions = [] } = about ?? {};
  const unexplained = reason === "occupied" && !trains.length;
  return h("div", { class: "refusal", role: "alert", "data-reason": reason },
    h("p", {}, reason && h("strong", {}, t("Refused."), " "), format.capitalised(said(answer))),
    advice && h("p", {}, advice),
    actions(
      offers,
      ["position_unconfirmed", "not_arrived"].includes(reason) && trains.map((train) => command(t("Place {train}…", { train }), () => desk.place(train))),
      unexplained && blocks.map((block) => command(t("Declare {block} clear…", { block }), () => desk.order(clearBlock(block)))),
      reason !== "sequence" && warrants.map((warrant) => button(t("Open warrant {id}", { id: warrant }), () => desk.go({ warrant }))),
      reason === "stopped" && button(t("See the stop order"), () => desk.go({ tab: "notices" })),
      possessions.map((id) => button(t("Open possession {id}", { id }), () => desk.go({ tab: "possessions" }))),
    ));
}
