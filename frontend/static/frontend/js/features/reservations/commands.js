// The dispatcher's two ways into the trains' own working.

import * as format from "../../core/format.js";
import { t } from "../../core/i18n.js";
import { lieName } from "../track/places.js";

/** @param {string} train @param {string[]} blocks @returns {Command} */
export const revoke = (train, blocks) => ({
  title: t("Revoke the reservations of train {train}", { train }),
  explanation: t("{blocks} will be free for other trains at once, except where this one stands. Do this only when its driver has agreed not to move. Your name and note are recorded.", { blocks: format.names(blocks, 12) }),
  confirm: t("Revoke reservations"),
  fields: [{ name: "note", label: t("Who confirmed that it is standing, and how?") }],
  event: ({ note }) => ({ type: "reservation.revoke", train, note }),
});

/** @param {string} id @param {string} position @param {string[]} tracks @returns {Command} */
export const throwSwitch = (id, position, tracks) => ({
  title: t("Throw switch {id} to {position}", { id, position: lieName(position) }),
  explanation: [
    tracks.length && t("It will lie for {tracks}.", { tracks: tracks.join(` ${t("and")} `) }),
    t("It counts as not detected until the field reports the new position. A train that reserves it may throw it back."),
  ].filter(Boolean).join(" "),
  confirm: t("Throw switch"),
  fields: [],
  event: () => ({ type: "switch.command", switch: id, position }),
});
