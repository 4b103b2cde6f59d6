// What the radio block pages are made of.

import { valuesOf } from "../../core/dom.js";
import { t } from "../../core/i18n.js";
import { h } from "../../core/render.js";

// The next step's button appears where the last one was, so the second half of a double click must not press it.
/** @param {(() => unknown)} [act] @returns {(event: MouseEvent) => unknown} */
const once = (act) => (event) => (event.detail > 1 ? event.preventDefault() : act?.());

/** @param {string} text @param {() => unknown} act */
export const button = (text, act, kind = "") => h("button", { key: text, type: "button", class: kind, onclick: once(act) }, text);
/** Off while the screen is stale. @param {string} text @param {() => unknown} act */
export const command = (text, act, kind = "") => button(text, act, `command ${kind}`);
/** @param {string} text */
export const submit = (text) => h("button", { key: text, class: "command primary", onclick: once() }, text);
/** @param {...Child} buttons */
export const actions = (...buttons) => h("div", { class: "actions" }, buttons);
/** @param {...Child} text */
export const hint = (...text) => h("p", { class: "quiet" }, text);
/** @param {...Child} text */
export const caution = (...text) => h("p", { class: "caution" }, text);
/** @param {string} title @param {...Child} body */
export const section = (title, ...body) => h("section", { key: title, "aria-label": title }, h("h3", {}, title), body);
/** @param {...string} lines */
export const say = (...lines) => h("blockquote", { class: "say" }, h("b", {}, t("Say")), lines.filter(Boolean).map((line) => h("p", {}, line)));

/** @param {string} key @param {(values: Values, form: Form) => unknown} act @param {...Child} body */
export function form(key, act, ...body) {
  /** @param {SubmitEvent} event */
  const onsubmit = (event) => {
    event.preventDefault();
    act(valuesOf(event.target), event.target);
  };
  return h("form", { key, autocomplete: "off", onsubmit }, body);
}

/** @param {string} label @param {string} name @param {Handlers} more */
export const field = (label, name, more = {}) =>
  h("label", { key: name }, label, h("input", { name, required: "", pattern: ".*\\S.*", maxlength: 200, autocomplete: "off", spellcheck: "false", ...more }));

/** Keyed by its words: if they change, the tick is gone. @param {string} name @param {string} words */
export const acceptance = (name, words) =>
  h("label", { key: words, class: "tick caution" }, h("input", { type: "checkbox", name, required: "" }), h("span", {}, words));

/** A list to choose one thing from. `choices` are `[value, text]`. @param {string} label @param {string[][]} choices @param {(choice: string) => unknown} act */
export function chooser(label, choices, act) {
  /** @param {Values} values @param {Form} node */
  const onsubmit = ({ choice }, node) => {
    node.reset();
    act(choice);
  };
  const options = [["", t("Choose…")], ...choices].map(([value, text]) => h("option", { key: value, value }, text));
  return form(label, onsubmit, h("div", { class: "chooser" }, h("label", {}, label, h("select", { name: "choice", required: "" }, options)), h("button", {}, t("Go"))));
}

/** @param {string} key @param {() => unknown} act @param {string} title @param {string} aside @param {string} note @param {Tone} [tone] */
export const row = (key, act, title, aside, note, tone) =>
  h("li", { key }, h("button", { class: "row", "data-id": key, onclick: once(act) },
    h("span", { class: "name" }, title), h("span", { "data-tone": tone }, aside), note && h("span", { class: "note" }, note)));

const STEPS = [t("Choose the limit"), t("Check, propose"), t("Send or dictate"), t("Driver reads it"), t("Read-back"), t("In force"), t("Arrive, complete")];

/** The whole sequence, with step number `present` (from 0) marked. @param {number} present */
export const sequence = (present, steps = STEPS) =>
  h("ol", { class: "sequence", "aria-label": t("Steps") }, steps.map((text, i) => h("li", { class: i < present ? "done" : null, "aria-current": i === present ? "step" : null }, text)));
