// The commands that begin and end emergency working.

import { openWarrants } from "./words.js";

export const enterEmergency = () => ({
  title: "Enter emergency mode",
  explanation: "Do this when the CTC can no longer be relied on. Every train must then stop, and moves only on a warrant from you. A roll call follows. Your name and reason are recorded.",
  confirm: "Enter emergency mode",
  fields: [{ name: "note", label: "What has failed?" }],
  event: ({ note }) => ({ type: "mode", mode: "emergency", note }),
});

export const leaveEmergency = (feed) => ({
  title: "Return to normal working",
  explanation: "Do this only when the CTC is working again and shows every train. Your name and reason are recorded.",
  confirm: "Return to normal",
  fields: [{ name: "note", label: "Who confirmed that the CTC works?" }],
  warning: () => {
    const open = openWarrants(feed.state).map(({ id, train }) => `warrant ${id} (train ${train})`);
    return open.length > 0 && `First complete or cancel ${open.join(", ")}.`;
  },
  event: ({ note }) => ({ type: "mode", mode: "normal", note }),
});
