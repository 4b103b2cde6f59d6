// The Drills page.

import { html, part } from "../../core/dom.js";
import { csrfToken } from "../../core/requests.js";
import { onStatus, submit } from "./training.js";

const main = document.querySelector("main");
/** @type {string} */
let shown = null;

// The server's own template, so it is escaped already. It is replaced only when it differs, to leave the focus alone.
onStatus(({ now }) => {
  if (now !== shown) part("now").innerHTML = shown = now;
});

main.addEventListener("submit", (event) => {
  if (event.target.matches(".order")) submit(event, main.dataset.order, part("problem"));
  // Django masks the token anew each time, so with it in the template that part would always differ.
  if (event.target.matches(".manage")) event.target.append(html("input", { type: "hidden", name: "csrfmiddlewaretoken", value: csrfToken() }));
});
