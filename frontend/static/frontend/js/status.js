// The clock, and the banner that covers the screen when what it shows cannot be trusted.

import { setAttributes, setText } from "./dom.js";
import * as format from "./format.js";

const CAUSES = {
  connecting: "Waiting for the first data.",
  disconnected: "The server cannot be reached. Trying again.",
  silent: "The server has stopped sending updates.",
  behind: "The server is running behind: only old data is arriving.",
  layout: "Loading the track data.",
  logged_out: "Your login has ended.",
  broken: "This page could not draw the latest data. Reload it.",
};

/** `drawnAt` is the time of the picture on screen, and `trouble` why it is not live, or null. */
export function showStatus({ trouble, drawnAt, now }) {
  const part = (id) => document.getElementById(id);
  const state = trouble === null ? "live" : trouble === "connecting" ? trouble : "stale";
  setAttributes(document.body, { "data-feed": state });
  setText(part("feed-state"), format.sentence(state));
  setText(part("clock"), now === null ? "" : format.time(now));
  part("stale-login").hidden = trouble !== "logged_out";
  if (state !== "stale") return;
  setText(part("stale-title"), drawnAt ? `STALE since ${format.time(drawnAt, now ?? drawnAt)}` : "STALE: no data yet");
  setText(part("stale-reason"), `${CAUSES[trouble]} ${drawnAt ? "Trains may have moved. " : ""}Commands are off.`);
}
