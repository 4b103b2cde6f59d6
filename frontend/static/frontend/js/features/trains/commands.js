// Making up trains, and taking them off the line.

import { t } from "../../core/i18n.js";

/** @param {string} train @returns {Command} */
export const removeTrain = (train) => ({
  title: t("Remove train {train}", { train }),
  explanation: t("Do this only when the train is off the line. Its position is forgotten, and your name and note are recorded."),
  confirm: t("Remove train"),
  fields: [{ name: "note", label: t("Where has it gone?") }],
  event: ({ note }) => ({ type: "train.remove", train, note }),
});

/** @param {string} train @param {string[]} options @returns {Command} */
export const couple = (train, options) => ({
  title: t("Couple to train {train}", { train }),
  explanation: t("The vehicle joins the rear of this train and ceases to be a train of its own."),
  confirm: t("Couple"),
  fields: [{ name: "vehicle", label: t("Vehicle added at the rear"), options }],
  event: ({ vehicle }) => ({ type: "couple", train, vehicles: [vehicle] }),
});

/** @param {string} train @param {string[]} options @returns {Command} */
export const uncouple = (train, options) => ({
  title: t("Uncouple from train {train}", { train }),
  explanation: t("Behind the leading vehicle are {vehicles}. Those taken off become a train of their own where they stand.", { vehicles: options.join(", ") }),
  confirm: t("Uncouple"),
  fields: [{ name: "vehicle", label: t("Take off this vehicle and all behind it"), options }],
  event: ({ vehicle }) => ({ type: "uncouple", train, vehicles: options.slice(options.indexOf(vehicle)) }),
});
