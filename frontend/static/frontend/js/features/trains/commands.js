// What a dispatcher can order, and the words that confirm it. Whether it is allowed is the twin's decision.

import { t } from "../../core/i18n.js";

export const clearBlock = (block) => ({
  title: t("Declare block {block} clear", { block }),
  explanation: t("You give your word that nothing stands in this block. Its protection is lifted, and your name and note are recorded."),
  confirm: t("Declare clear"),
  fields: [{ name: "note", label: t("Who checked it, and how?") }],
  event: ({ note }) => ({ type: "block.clear", block, note }),
});

export const removeTrain = (train) => ({
  title: t("Remove train {train}", { train }),
  explanation: t("Do this only when the train is off the line. Its position is forgotten, and your name and note are recorded."),
  confirm: t("Remove train"),
  fields: [{ name: "note", label: t("Where has it gone?") }],
  event: ({ note }) => ({ type: "train.remove", train, note }),
});

export const couple = (train, options) => ({
  title: t("Couple to train {train}", { train }),
  explanation: t("The vehicle joins the rear of this train and ceases to be a train of its own."),
  confirm: t("Couple"),
  fields: [{ name: "vehicle", label: t("Vehicle added at the rear"), options }],
  event: ({ vehicle }) => ({ type: "couple", train, vehicles: [vehicle] }),
});

export const uncouple = (train, options) => ({
  title: t("Uncouple from train {train}", { train }),
  explanation: t("Behind the leading vehicle are {vehicles}. Those taken off become a train of their own where they stand.", { vehicles: options.join(", ") }),
  confirm: t("Uncouple"),
  fields: [{ name: "vehicle", label: t("Take off this vehicle and all behind it"), options }],
  event: ({ vehicle }) => ({ type: "uncouple", train, vehicles: options.slice(options.indexOf(vehicle)) }),
});

export const placeTrain = (train, front, direction, where, was) => ({
  title: t("Place train {train}", { train }),
  explanation: [
    t("You give your word that it stands with its front at {where}.", { where }),
    was ? t("It is now shown {was}.", { was }) : t("It is not on the line yet."),
    t("Your name is recorded."),
  ].join(" "),
  confirm: t("Place train"),
  fields: [],
  event: () => ({ type: "place", train, front, direction }),
});

export const declineOffer = (train) => ({
  title: t("Decline the position offered for {train}", { train }),
  explanation: t("The driver is told that it was not accepted. Nothing moves on the diagram."),
  confirm: t("Decline"),
  fields: [],
  event: () => ({ type: "position.decline", train }),
});

export const requestPosition = (train) => ({
  title: t("Ask train {train} to report", { train }),
  explanation: t("The request goes to its gateway. You will know that it has answered when the age of its position starts again."),
  confirm: t("Request report"),
  fields: [],
  event: () => ({ type: "position.request", train }),
});

const REPORTING = new Map([
  [t("By period"), { timed: true, at_points: false }],
  [t("By period, and at marked points"), { timed: true, at_points: true }],
  [t("At marked points only"), { timed: false, at_points: true }],
  [t("On request only"), { timed: false, at_points: false }],
]);

export function setReporting(train, current, timeout) {
  const timed = ({ when }) => REPORTING.get(when)?.timed;
  const [now] = [...REPORTING].find(([, way]) => way.timed === (current?.period !== null) && way.at_points === Boolean(current?.at_points));
  return {
    title: t("Set how train {train} reports", { train }),
    explanation: t("The train is told through its gateway. It can always be asked for a report as well."),
    confirm: t("Set reporting"),
    fields: [
      { name: "when", label: t("It reports"), options: [...REPORTING.keys()], value: now },
      { name: "period", label: t("Period, in seconds"), number: { min: 0.1, max: 86400, step: "any" }, value: current?.period, needed: timed },
    ],
    warning: (values) =>
      values.when && (!timed(values) || values.period >= timeout) &&
      t("A position is stale after {timeout} s. Between reports this train will go stale: not confirmed, with its protection growing.", { timeout }),
    event: (values) => ({ type: "reporting.set", train, period: timed(values) ? Number(values.period) : null, at_points: REPORTING.get(values.when).at_points }),
  };
}
