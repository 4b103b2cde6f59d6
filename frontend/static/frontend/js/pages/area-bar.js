// The bar on every page of an area: its mode, who is under a stop order, and the button that stops every train.

import { keepAboveDialogs } from "../core/above-dialogs.js";
import { part, setAttributes, setText } from "../core/dom.js";
import * as format from "../core/format.js";
import { said, t, tn } from "../core/i18n.js";
import { sendNew } from "../core/requests.js";
import { runAlarmBar } from "../features/alarms/bar.js";
import { emergencySince, modeName } from "../features/radio_block/mode.js";
import { runShift } from "../features/shifts/shift.js";

/** The stopped trains that have not read their order. One too old to be listed counts as read. @param {State} state */
const unreadStops = (state) =>
  [...state.stopped].filter(([train, { notice }]) => (state.notices.get(notice)?.trains[train].state ?? "read") !== "read").map(([train]) => train);

/** `stopped()` is called once a stop order has gone out. @param {Feed} feed @param {(() => void)} [stopped] */
export function runAreaBar(feed, stopped) {
  feed.addEventListener("status", () => show(feed));
  runAlarmBar(feed);
  runShift(feed);
  keepAboveDialogs(part("stop-all"), part("stop-failure"));
  let sending = false;
  // No confirmation, and not off on a stale screen: a needless stop costs minutes, and a late one may cost more.
  part("stop-all").addEventListener("click", async ({ detail: clicks }) => {
    if (sending || clicks > 1) return;
    sending = true;
    const answer = await sendNew(document.body.dataset.area, feed.state, { type: "notice.send", template: "stop", everyone: true });
    sending = false;
    setText(part("stop-failure").firstElementChild, answer.ok ? "" : t("Stop the trains by radio. {detail}", { detail: said(answer) }));
    part("stop-failure").hidden = answer.ok;
    if (answer.ok) stopped?.();
  });
  part("stop-failure").lastElementChild.addEventListener("click", () => (part("stop-failure").hidden = true));
}

/** @param {Feed} feed */
function show({ state, trouble }) {
  const doubt = trouble && trouble !== "connecting";
  if (!state) return setText(part("mode-name"), doubt ? t("Mode not known: no live data") : "");
  const since = state.mode === "emergency" && emergencySince(format.time(state.mode_since, state.at), state.mode_by);
  setAttributes(part("area-bar"), { "data-mode": state.mode });
  setText(part("mode-name"), modeName(state));
  setText(part("mode-detail"), [doubt && t("As last heard: not live."), since].filter(Boolean).join(" "));

  const unread = unreadStops(state).sort(format.byName);
  part("stop-order").hidden = !state.stopped.size;
  setText(part("stop-count"), tn("STOP order on {n} train", "STOP order on {n} trains", state.stopped.size));
  setText(part("stop-unread"), unread.length ? t("NOT read by {trains}. Call them by radio.", { trains: format.names(unread, 12) }) : t("All have read it."));
}
