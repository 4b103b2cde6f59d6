import assert from "node:assert/strict";
import { test } from "node:test";

import { html } from "#js/core/dom.js";
import { h, render } from "#js/core/render.js";

test("text stays text, and what is false is left out", () => {
  const parent = html("div");
  render(parent, [h("p", { title: '"><b>' }, "<img src=x>", false, null, ["a", ["b"]])]);
  assert.deepEqual([parent.querySelectorAll("*").length, parent.textContent], [1, "<img src=x>ab"]);
});

test("a node follows its key, with what was typed in it", () => {
  const parent = html("div");
  const show = (...keys) => render(parent, keys.map((key) => h("input", { key, name: key })));
  show("a", "b");
  parent.lastChild.value = "half a note";
  show("b", "c");
  assert.deepEqual([...parent.children].map(({ name, value }) => [name, value]), [["b", "half a note"], ["c", ""]]);
});

test("an attribute or a handler that is no longer given goes", () => {
  const parent = html("div");
  render(parent, [h("button", { class: "primary", onclick: () => {} })]);
  render(parent, [h("button")]);
  assert.deepEqual([parent.innerHTML, parent.firstChild.onclick], ["<button></button>", null]);
});
