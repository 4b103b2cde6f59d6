// Placing a train, and asking it where it is.

import { t } from "../../core/i18n.js";

/** @param {string} train @param {Spot} front @param {Direction} direction @param {string} where @param {string} was @param {number} [observed] @returns {Command} */
export const placeTrain = (train, front, direction, where, was, observed) => ({
  title: t("Place train {train}", { train }),
  explanation: [
    t("You give your word that it stands with its front at {where}.", { where }),
    was ? t("It is now shown {was}.", { was }) : t("It is not on the line yet."),
    t("Your name is recorded."),
  ].join(" "),
  confirm: t("Place train"),
  fields: [],
  event: () => ({ type: "place", train, front, direction, observed_at: observed }),
});

/** @param {string} train @returns {Command} */
export const declineOffer = (train) => ({
  title: t("Decline the position offered for {train}", { train }),
  explanation: t("The driver is told that it was not accepted. Nothing moves on the diagram."),
  confirm: t("Decline"),
  fields: [],
  event: () => ({ type: "position.decline", train }),
});

/** @param {string} train @returns {Command} */
export const requestPosition = (train) => ({
  title: t("Ask train {train} to report", { train }),
  explanation: t("The request goes to its gateway. You will know that it has answered when the age of its position starts again."),
  confirm: t("Request report"),
  fields: [],
  event: () => ({ type: "position.request", train }),
});

const REPORTING = { period: t("By period"), both: t("By period, and at marked points"), points: t("At marked points only"), request: t("On request only") };

/** @param {string} train @param {Train["reporting"]} current @param {number} timeout @returns {Command} */
export function setReporting(train, current, timeout) {
  /** @param {Values} values */
  const timed = ({ when }) => when === "period" || when === "both";
  const now = current?.period !== null ? (current?.at_points ? "both" : "period") : current.at_points ? "points" : "request";
  return {
    title: t("Set how train {train} reports", { train }),
    explanation: t("The train is told through its gateway. It can always be asked for a report as well."),
    confirm: t("Set reporting"),
    fields: [
      { name: "when", label: t("It reports"), options: Object.keys(REPORTING), words: REPORTING, value: now },
      { name: "period", label: t("Period, in seconds"), number: { min: 0.1, max: 86400, step: "any" }, value: current?.period, needed: timed },
    ],
    warning: (values) =>
      values.when && (!timed(values) || Number(values.period) >= timeout) &&
      t("A position is stale after {timeout} s. Between reports this train will go stale: not confirmed, with its protection growing.", { timeout }),
    event: (values) => ({ type: "reporting.set", train, period: timed(values) ? Number(values.period) : null, at_points: ["both", "points"].includes(values.when) }),
  };
}
