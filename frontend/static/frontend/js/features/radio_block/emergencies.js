// The admin belongs to no one area, so it names each that is in emergency mode.

import { t } from "../../core/i18n.js";
import { h, render } from "../../core/render.js";

const EVERY_MS = 5000;
const element = document.getElementById("emergencies");
let areas = [];

async function refresh() {
  let doubt = "";
  try {
    const response = await fetch(element.dataset.source, { redirect: "error", signal: AbortSignal.timeout(2 * EVERY_MS) });
    ({ areas } = await response.json());
  } catch {
    doubt = ` ${t("As last heard: not live.")}`;
  }
  render(element, areas.map(({ name, url, since, by }) =>
    h("p", { key: url }, h("strong", {}, t("EMERGENCY MODE")), h("a", { href: url }, name),
      by ? t("Since {time}, by {by}. Trains move only on a warrant.", { time: since, by }) : t("Since {time}. Trains move only on a warrant.", { time: since }), doubt)));
  setTimeout(refresh, EVERY_MS);
}

refresh();
