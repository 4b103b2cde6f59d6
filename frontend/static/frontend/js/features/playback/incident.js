// The incident report's moments: for each, the diagram, the trains, what was held and the alarms.

import { html, part, setText, toned } from "../../core/dom.js";
import * as format from "../../core/format.js";
import { said, t, tx } from "../../core/i18n.js";
import { titleOf } from "../alarms/card.js";
import { modeName } from "../radio_block/mode.js";
import { trainRows } from "../trains/words.js";
import { frameAt } from "./past.js";
import { Picture } from "./picture.js";
import { circumstances, heldRows } from "./words.js";

/** @param {string[]} headings @param {Cell[][]} rows */
function table(headings, rows) {
  /** @param {"th" | "td"} tag @param {Cell[]} cells */
  const row = (tag, cells) => html("tr", {}, ...headings.map((_, i) => html(tag, {}, toned(cells[i] ?? "").text)));
  return rows.length ? html("table", {}, html("thead", {}, row("th", headings)), html("tbody", {}, ...rows.map((cells) => row("td", cells)))) : "";
}

/** @param {HTMLElement} section @param {Frame} frame */
function show(section, frame) {
  const { state, layout } = frame;
  const element = section.querySelector("svg");
  element.style.height = `${Math.max(220, Math.min(760, 130 + (element.clientWidth * layout.height) / layout.width))}px`;
  const picture = new Picture(element);
  picture.load(layout);
  picture.draw(state);
  section.dataset.mode = state.mode;
  section.querySelector(".worked-out").toggleAttribute("hidden", !frame.worked_out);
  setText(section.querySelector(".standing"), `${modeName(state)}. ${circumstances(frame)} ${t("Track revision {n}", { n: frame.revision })}.`);
  /** @param {Rows} rows */
  const cells = ({ rows }) => rows.map((row) => row.cells);
  const alarms = state.alarms.filter((alarm) => alarm.active).map((alarm) => [
    titleOf(alarm), format.time(alarm.since, state.at), alarm.shelved ? t("No, shelved") : alarm.acknowledged ? t("Yes") : t("No"), format.capitalised(said(alarm)),
  ]);
  section.querySelector(".tables").append(
    table([t("Train"), t("Speed"), t("Where"), tx("train", "Standing"), t("Age of position and link")], cells(trainRows(state, picture.diagram.geometry))),
    table([t("Held"), t("State"), t("For"), t("Blocks")], cells(heldRows(state, null, Infinity))),
    table([t("Active alarm"), t("Since"), t("Acknowledged"), t("Detail")], alarms),
  );
}

for (const section of document.querySelectorAll(".moment")) {
  const standing = section.querySelector(".standing");
  try {
    show(section, await frameAt(section.dataset.at, (why) => setText(standing, why)));
  } catch (error) {
    setText(standing, t("This moment could not be shown. {why}", { why: error.message }));
    standing.classList.add("refusal");
  }
}
const button = part("print");
button.addEventListener("click", () => print());
button.disabled = false;
