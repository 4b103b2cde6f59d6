// What a training area's drivers and track staff say, and calling them.

import { part, setText } from "../../core/dom.js";
import * as format from "../../core/format.js";
import { t } from "../../core/i18n.js";
import { h, render } from "../../core/render.js";
import { feed } from "../../pages/dashboard.js";
import { onStatus, submit } from "./training.js";

/** @param {string} none @param {string[]} names */
const options = (none, names) => [h("option", { value: "" }, none), [...names].sort(format.byName).map((name) => h("option", { key: name, value: name }, name))];
/** @type {unknown} */
let newest = null;
let wasDrilling = false;

onStatus(({ said, trains, drilling }) => {
  // It takes room from the diagram, so it opens only when it is needed.
  if (drilling && !wasDrilling) part("voice").open = true;
  wasDrilling = drilling;
  if (part("call-driver")) render(part("call-driver").elements.subject, options(t("All drivers"), trains));
  const lines = said.map(([at, train, text]) =>
    h("p", { key: `${at} ${train} ${text}` }, h("time", {}, format.time(at)), h("strong", {}, train || t("Track staff")), h("span", {}, text)));
  render(part("said"), lines.length ? lines : [h("p", { class: "quiet" }, t("Nothing has been said yet. Read-backs and answers to your calls come here."))]);
  const last = lines.at(-1)?.attributes.key ?? "";
  if (last === newest) return;
  if (newest !== null) part("voice").open = true;
  newest = last;
  setText(part("last-said"), said.at(-1)?.[2] ?? "");
  part("said").scrollTop = part("said").scrollHeight;
});
part("voice").addEventListener("toggle", () => (part("said").scrollTop = part("said").scrollHeight));

if (part("call-driver")) {
  const listBlocks = () => feed.layout && render(part("call-staff").elements.subject, options(t("Which block?"), feed.layout.blocks.map(({ id }) => id)));
  listBlocks();
  feed.addEventListener("layout", listBlocks);
  part("voice").addEventListener("submit", (event) => submit(event, event.target.action, part("call-problem")));
  // A read-back comes from one driver.
  const { subject } = part("call-driver").elements;
  part("call-driver").addEventListener("click", ({ target }) => target.matches("button") && (subject.required = target.matches("[value=read_back]")));
}
