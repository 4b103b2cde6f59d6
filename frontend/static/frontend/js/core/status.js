// The clock, and the banner that covers the screen when what it shows cannot be trusted.

import { part, setAttributes, setText } from "./dom.js";
import * as format from "./format.js";
import { t } from "./i18n.js";

const STATES = { live: t("Live"), connecting: t("Connecting"), stale: t("Stale") };
const CAUSES = {
  connecting: t("Waiting for the first data."),
  disconnected: t("The server cannot be reached. Trying again."),
  silent: t("The server has stopped sending updates."),
  behind: t("The server is running behind: only old data is arriving."),
  damaged: t("This area has stopped because its stored data is damaged. Have the administrator run “blockpost repair”."),
  layout: t("Loading the track data."),
  logged_out: t("Your login has ended."),
  broken: t("This page could not draw the latest data. Reload it."),
};

/**
 * Also turns the commands off and on. `drawnAt` is the time of the picture on screen, and `trouble` why it is not live, or null.
 * @param {{trouble: Trouble | null, drawnAt: number | null, now: number | null}} given
 */
export function showStatus({ trouble, drawnAt, now }) {
  const state = trouble === null ? "live" : trouble === "connecting" ? trouble : "stale";
  setAttributes(document.body, { "data-feed": state });
  setText(part("feed-state"), STATES[state]);
  setText(part("clock"), now === null ? "" : format.time(now));
  part("stale-login").hidden = trouble !== "logged_out";
  for (const button of document.querySelectorAll(`button.command:${trouble ? "enabled" : "disabled"}`)) button.disabled = trouble !== null;
  if (state !== "stale") return;
  setText(part("stale-title"), drawnAt ? t("STALE since {time}", { time: format.time(drawnAt, now ?? drawnAt) }) : t("STALE: no data yet"));
  setText(part("stale-reason"), [CAUSES[trouble], drawnAt && t("Trains may have moved."), t("Commands are off.")].filter(Boolean).join(" "));
}
