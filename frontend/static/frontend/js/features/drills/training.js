// On every page of a training area: follows its simulator, and keeps the band across the top up to date.

import { part, setText, valuesOf } from "../../core/dom.js";
import { t } from "../../core/i18n.js";
import { Poll } from "../../core/poll.js";
import { csrfToken } from "../../core/requests.js";

const address = `/areas/${document.body.dataset.area}/drills/status/${part("now") ? "?now" : ""}`;
/** @type {((status: DrillStatus) => void)[]} */
const listeners = [];
/** @type {DrillStatus} */
let latest = null;

/** @type {Poll<DrillStatus>} */
const poll = new Poll(() => address, (status) => {
  // A reset makes a new area under the same id, and nothing on the page belongs to that one.
  if (String(status.generation) !== part("training").dataset.generation) return location.reload();
  latest = status;
  setText(part("drill-headline"), status.headline);
  part("drill-debrief").hidden = !status.debrief || status.debrief === location.pathname;
  if (status.debrief) part("drill-debrief").href = status.debrief;
  for (const listener of listeners) listener(status);
}, 1000);
poll.now();

/** @param {(status: DrillStatus) => void} listener */
export function onStatus(listener) {
  listeners.push(listener);
  if (latest) listener(latest);
}

/** Gives the simulator an order. Resolves to why it was not carried out, or to "". @param {string} url @param {Values} fields @returns {Promise<string>} */
export async function tell(url, fields) {
  const request = { method: "POST", headers: { "X-CSRFToken": csrfToken() }, body: new URLSearchParams(fields) };
  const answer = await fetch(url, { ...request, redirect: "error", signal: AbortSignal.timeout(15000) })
    .then((response) => response.json())
    .catch(() => ({ detail: t("The server did not take it. Reload the page and try again.") }));
  poll.now();
  return answer.detail;
}

/** For a form's "submit". `problem` is where a refusal shows. @param {SubmitEvent} event @param {string} url @param {HTMLElement} problem */
export async function submit(event, url, problem) {
  event.preventDefault();
  const form = event.target;
  if (form.ariaBusy) return;
  form.ariaBusy = "true";
  const detail = await tell(url, valuesOf(form, event.submitter));
  form.ariaBusy = null;
  setText(problem, detail);
  problem.hidden = !detail;
  if (detail) problem.scrollIntoView({ block: "nearest" });
}
