// Emergency working: its words, and the commands that begin and end it.

import { t } from "../../core/i18n.js";
import { openWarrants } from "./words.js";

/** @param {State} state */
export const modeName = (state) => (state.mode === "emergency" ? t("EMERGENCY MODE") : t("Normal working"));

/** @param {string} time @param {string} by */
export const emergencySince = (time, by) => (by ? t("Since {time}, by {by}. Trains move only on a warrant.", { time, by }) : t("Since {time}. Trains move only on a warrant.", { time }));

/** @returns {Command} */
export const enterEmergency = () => ({
  title: t("Enter emergency mode"),
  explanation: t("Do this when the CTC can no longer be relied on. Every train must then stop, and moves only on a warrant from you. A roll call follows. Your name and reason are recorded."),
  confirm: t("Enter emergency mode"),
  fields: [{ name: "note", label: t("What has failed?") }],
  event: ({ note }) => ({ type: "mode", mode: "emergency", note }),
});

/** @param {Feed} feed @returns {Command} */
export const leaveEmergency = (feed) => ({
  title: t("Return to normal working"),
  explanation: t("Do this only when the CTC is working again and shows every train. Your name and reason are recorded."),
  confirm: t("Return to normal"),
  fields: [{ name: "note", label: t("Who confirmed that the CTC works?") }],
  warning: () => {
    const open = openWarrants(feed.state).map(({ id, train }) => t("warrant {id} (train {train})", { id, train }));
    return open.length > 0 && t("First complete or cancel {warrants}.", { warrants: open.join(", ") });
  },
  event: ({ note }) => ({ type: "mode", mode: "normal", note }),
});
