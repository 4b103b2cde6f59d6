// The dispatcher's two ways into the trains' own working. See ../commands.js.

import * as format from "../format.js";

export const revoke = (train, blocks) => ({
  title: `Revoke the reservations of train ${train}`,
  explanation: `${format.names(blocks, 12)} will be free for other trains at once, except where this one stands. Do this only when its driver has agreed not to move. Your name and note are recorded.`,
  confirm: "Revoke reservations",
  fields: [{ name: "note", label: "Who confirmed that it is standing, and how?" }],
  event: ({ note }) => ({ type: "reservation.revoke", train, note }),
});

export const throwSwitch = (id, position, tracks) => ({
  title: `Throw switch ${id} to ${position}`,
  explanation: `${tracks.length ? `It will lie for ${tracks.join(" and ")}. ` : ""}It counts as not detected until the field reports the new position. A train that reserves it may throw it back.`,
  confirm: "Throw switch",
  fields: [],
  event: () => ({ type: "switch.command", switch: id, position }),
});
