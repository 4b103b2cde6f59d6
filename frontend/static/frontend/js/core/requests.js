// Commands and questions to the twin. Every answer has `ok`; one that is not ok has a `detail`, and a `reason` if it is a refusal.

import { t } from "./i18n.js";

const UNSURE = t("It may still be carried out: check the screen before you send it again.");
const ID_TRIES = 8;

/** Read afresh: logging in again in another tab changes it. */
export const csrfToken = () => document.cookie.match(/(?:^|; )csrftoken=([^;]*)/)?.[1] ?? "";

/** @param {object} fields */
export const query = (fields) => new URLSearchParams(Object.entries(fields));

/** Throws unless the server gives it in time. A redirect would be to the login page. @param {string} url @param {number} patienceMs */
export async function getJson(url, patienceMs) {
  const response = await fetch(url, { redirect: "error", signal: AbortSignal.timeout(patienceMs) });
  if (!response.ok) throw new Error(response.statusText);
  return response.json();
}

/** @param {string} area @param {string} route @param {object} body @param {string} doubt @returns {Promise<Answer>} */
async function post(area, route, body, doubt) {
  // Playback shows the dashboard's own panels, and an order given on an old picture must never leave.
  if (document.body.classList.contains("playback")) return { ok: false, detail: t("Not sent: this is playback.") };
  let response;
  try {
    response = await fetch(`/api/v1/areas/${area}/${route}`, {
      method: "POST",
      headers: { "Content-Type": "application/json", "X-CSRFToken": csrfToken() },
      body: JSON.stringify(body),
      signal: AbortSignal.timeout(10000),
    });
  } catch {
    return { ok: false, detail: t("The server did not answer. {doubt}", { doubt }) };
  }
  const answer = await response.json().catch(() => ({}));
  if (answer.ok) return answer;
  if (answer.reason === "not_on_duty") document.dispatchEvent(new Event("not-on-duty"));
  if (answer.pending) return { ok: false, detail: t("The command is recorded but not yet applied. {doubt}", { doubt }) };
  if (response.status === 401) return { ok: false, detail: t("Not sent: your login has ended.") };
  if (response.status < 500 && typeof answer.detail === "string") return { reason: "invalid", ...answer, ok: false };
  return { ok: false, detail: `${t("The server answered with error {status}.", { status: response.status })} ${doubt}` };
}

/** @param {string} area @param {Order} event */
export const send = (area, event, route = "commands") => post(area, route, event, UNSURE);
/** @template {keyof Answers} Type @param {string} area @param {Question<Type>} question @returns {Promise<AnswerTo<Type>>} */
export const ask = (area, question) => post(area, "questions", question, t("Asking again."));

/**
 * Sends a new warrant, notice or possession under the next free id, which is the answer's `id`. Another dispatcher may have just taken it.
 * @param {string} area @param {State} state @param {Order} event @returns {Promise<Answer>}
 */
export async function sendNew(area, state, event) {
  const kind = /** @type {"warrant" | "notice" | "possession"} */ (event.type.split(".")[0]);
  let id = state?.[`next_${kind}`] ?? "1";
  for (let tries = 1; ; tries++) {
    const answer = await send(area, { ...event, [kind]: id });
    if (!answer.about?.next_id || tries === ID_TRIES) return { ...answer, id };
    id = answer.about.next_id;
  }
}
