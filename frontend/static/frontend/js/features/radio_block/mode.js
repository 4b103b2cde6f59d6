// The commands that begin and end emergency working.

import { t } from "../../core/i18n.js";
import { openWarrants } from "./words.js";

export const enterEmergency = () => ({
  title: t("Enter emergency mode"),
  explanation: t("Do this when the CTC can no longer be relied on. Every train must then stop, and moves only on a warrant from you. A roll call follows. Your name and reason are recorded."),
  confirm: t("Enter emergency mode"),
  fields: [{ name: "note", label: t("What has failed?") }],
  event: ({ note }) => ({ type: "mode", mode: "emergency", note }),
});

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
