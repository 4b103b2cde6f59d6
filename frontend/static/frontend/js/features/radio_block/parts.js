// What the radio block pages are made of.

import { t } from "../../core/i18n.js";
import { h } from "../../core/render.js";

// The next step's button appears where the last one was, so the second half of a double click must not press it.
const once = (act) => (event) => (event.detail > 1 ? event.preventDefault() : act?.());

export const button = (text, act, kind = "") => h("button", { key: text, type: "button", class: kind, onclick: once(act) }, text);
/** Off while the screen is stale. */
export const command = (text, act, kind = "") => button(text, act, `command ${kind}`);
export const submit = (text) => h("button", { key: text, class: "command primary", onclick: once() }, text);
export const actions = (...buttons) => h("div", { class: "actions" }, buttons);
export const hint = (...text) => h("p", { class: "quiet" }, text);
export const caution = (...text) => h("p", { class: "caution" }, text);
export const section = (title, ...body) => h("section", { key: title, "aria-label": title }, h("h3", {}, title), body);
export const say = (...lines) => h("blockquote", { class: "say" }, h("b", {}, t("Say")), lines.filter(Boolean).map((line) => h("p", {}, line)));

export function form(key, act, ...body) {
  const onsubmit = (event) => {
    event.preventDefault();
    act(Object.fromEntries(new FormData(event.target)), event.target);
  };
  return h("form", { key, autocomplete: "off", onsubmit }, body);
}

export const field = (label, name, more = {}) =>
  h("label", { key: name }, label, h("input", { name, required: "", pattern: ".*\\S.*", maxlength: 200, autocomplete: "off", spellcheck: "false", ...more }));

/** Keyed by its words: if they change, the tick is gone. */
export const acceptance = (name, words) =>
  h("label", { key: words, class: "tick caution" }, h("input", { type: "checkbox", name, required: "" }), h("span", {}, words));

/** A list to choose one thing from. `choices` are `[value, text]`. */
export function chooser(label, choices, act) {
  const onsubmit = ({ choice }, node) => {
    node.reset();
    act(choice);
  };
  const options = [["", t("Choose…")], ...choices].map(([value, text]) => h("option", { key: value, value }, text));
  return form(label, onsubmit, h("div", { class: "chooser" }, h("label", {}, label, h("select", { name: "choice", required: "" }, options)), h("button", {}, t("Go"))));
}

export const row = (key, act, title, aside, note, tone) =>
  h("li", { key }, h("button", { class: "row", "data-id": key, onclick: once(act) },
    h("span", { class: "name" }, title), h("span", { "data-tone": tone }, aside), note && h("span", { class: "note" }, note)));

const STEPS = [t("Choose the limit"), t("Check, propose"), t("Send or dictate"), t("Driver reads it"), t("Read-back"), t("In force"), t("Arrive, complete")];

/** The whole sequence, with step number `present` (from 0) marked. */
export const sequence = (present, steps = STEPS) =>
  h("ol", { class: "sequence", "aria-label": t("Steps") }, steps.map((text, i) => h("li", { class: i < present ? "done" : null, "aria-current": i === present ? "step" : null }, text)));
