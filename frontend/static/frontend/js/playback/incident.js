// The incident report's moments: for each, the diagram, the trains, what was held and the alarms.

import { html, setText } from "../dom.js";
import * as format from "../format.js";
import { trainRows } from "../panels/lists.js";
import { frameAt } from "./past.js";
import { Picture } from "./picture.js";
import { circumstances, heldRows, modeName } from "./words.js";

function table(headings, rows) {
  const row = (tag, cells) => html("tr", {}, ...headings.map((_, i) => html(tag, {}, cells[i]?.text ?? cells[i] ?? "")));
  return rows.length ? html("table", {}, html("thead", {}, row("th", headings)), html("tbody", {}, ...rows.map((cells) => row("td", cells)))) : "";
}

function show(section, frame) {
  const { state, layout } = frame;
  const element = section.querySelector("svg");
  element.style.height = `${Math.max(220, Math.min(760, 130 + (element.clientWidth * layout.height) / layout.width))}px`;
  const picture = new Picture(element);
  picture.load(layout);
  picture.draw(state);
  section.dataset.mode = state.mode;
  setText(section.querySelector(".standing"), `${modeName(state)}. ${circumstances(frame)} Track revision ${frame.revision}.`);
  const cells = ({ rows }) => rows.map((row) => row.cells);
  const alarms = state.alarms.filter((alarm) => alarm.active).map((alarm) => [
    `${format.sentence(alarm.kind.replaceAll("_", " "))}: ${alarm.subject}`, format.time(alarm.since, state.at), alarm.acknowledged ? "Yes" : "No", format.sentence(alarm.detail),
  ]);
  section.querySelector(".tables").append(
    table(["Train", "Speed", "Where", "Standing", "Age of position and link"], cells(trainRows(state, picture.diagram.geometry))),
    table(["Held", "State", "For", "Blocks"], cells(heldRows(state, null, Infinity))),
    table(["Active alarm", "Since", "Acknowledged", "Detail"], alarms),
  );
}

for (const section of document.querySelectorAll(".moment")) {
  const standing = section.querySelector(".standing");
  try {
    show(section, await frameAt(section.dataset.at, (why) => setText(standing, why)));
  } catch (error) {
    setText(standing, `This moment could not be shown. ${error.message}`);
    standing.classList.add("refusal");
  }
}
const button = document.getElementById("print");
button.addEventListener("click", () => print());
button.disabled = false;
