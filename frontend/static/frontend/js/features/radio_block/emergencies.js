// The admin belongs to no one area, so it names each that is in emergency mode.

import { part } from "../../core/dom.js";
import { t } from "../../core/i18n.js";
import { h, render } from "../../core/render.js";
import { getJson } from "../../core/requests.js";
import { emergencySince } from "./mode.js";

const EVERY_MS = 5000;
const element = part("emergencies");
/** @type {{name: string, url: string, since: string, by: string}[]} */
let areas = [];

async function refresh() {
  let doubt = "";
  try {
    ({ areas } = await getJson(element.dataset.source, 2 * EVERY_MS));
  } catch {
    doubt = ` ${t("As last heard: not live.")}`;
  }
  render(element, areas.map(({ name, url, since, by }) =>
    h("p", { key: url }, h("strong", {}, t("EMERGENCY MODE")), h("a", { href: url }, name), emergencySince(since, by), doubt)));
  setTimeout(refresh, EVERY_MS);
}

refresh();
