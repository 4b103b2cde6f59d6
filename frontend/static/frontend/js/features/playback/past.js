// Reading the past from the server. Nothing in playback opens the live feed or sends a command.

import { merge } from "../../core/feed.js";
import { said, t } from "../../core/i18n.js";
import { query } from "../../core/requests.js";

const { area } = document.body.dataset;
const BUSY_TRIES = 60;
/** @type {Map<number, Layout>} */
const layouts = new Map();

/** @param {number} ms */
export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Throws an Error whose message is for the user. `waiting(why)` hears of each delay. @param {string} url @param {((why: string) => void)} [waiting] */
async function get(url, waiting) {
  for (let tries = 1; ; tries++) {
    const response = await fetch(url, { redirect: "manual" }).catch(() => {
      throw new Error(t("The server cannot be reached."));
    });
    if (response.ok) return response;
    if (response.status === 401 || response.type === "opaqueredirect") throw new Error(t("Your login has ended. Reload the page."));
    const answer = await response.json().catch(() => ({}));
    const detail = said(answer) || t("The server answered with error {status}.", { status: response.status });
    if (answer.reason !== "busy" || tries === BUSY_TRIES) throw new Error(detail);
    waiting?.(detail);
    await pause(500);
  }
}

/** @param {string} route @param {object} fields @param {((why: string) => void)} [waiting] */
export const ask = (route, fields, waiting) => get(`/api/v1/areas/${area}/playback/${route}?${query(fields)}`, waiting);

/** With the layout of that moment's own revision. @param {number | string} at @param {((why: string) => void)} [waiting] @returns {Promise<Frame>} */
export async function frameAt(at, waiting) {
  const frame = await (await ask("state", { at }, waiting)).json();
  if (!layouts.has(frame.revision)) layouts.set(frame.revision, await (await get(`/areas/${area}/layout/${frame.revision}/`)).json());
  return { ...frame, state: merge({}, frame.state), layout: layouts.get(frame.revision) };
}
