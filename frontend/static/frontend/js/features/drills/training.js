// On every page of a training area: follows its simulator, and keeps the band across the top up to date.

import { setText } from "../../core/dom.js";
import { t } from "../../core/i18n.js";
import { Poll } from "../../core/poll.js";

const part = (id) => document.getElementById(id);
const address = `/areas/${document.body.dataset.area}/drills/status/${part("now") ? "?now" : ""}`;
const listeners = [];
let latest = null;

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

export function onStatus(listener) {
  listeners.push(listener);
  if (latest) listener(latest);
}

export const csrfToken = () => document.cookie.match(/(?:^|; )csrftoken=([^;]*)/)?.[1] ?? "";

/** Gives the simulator an order. Resolves to why it was not carried out, or to "". */
export async function tell(url, fields) {
  const request = { method: "POST", headers: { "X-CSRFToken": csrfToken() }, body: new URLSearchParams(fields), redirect: "error" };
  const answer = await fetch(url, { ...request, signal: AbortSignal.timeout(15000) })
    .then((response) => response.json())
    .catch(() => ({ detail: t("The server did not take it. Reload the page and try again.") }));
  poll.now();
  return answer.detail;
}

/** For a form's "submit". `problem` is where a refusal shows. */
export async function submit(event, url, problem) {
  event.preventDefault();
  const form = event.target;
  if (form.ariaBusy) return;
  form.ariaBusy = "true";
  const detail = await tell(url, new FormData(form, event.submitter));
  form.ariaBusy = null;
  setText(problem, detail);
  problem.hidden = !detail;
  if (detail) problem.scrollIntoView({ block: "nearest" });
}
