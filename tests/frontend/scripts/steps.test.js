// The twin says which steps are open and what is overdue. Here it says what no rule would, and the page must follow.

import assert from "node:assert/strict";
import { test } from "node:test";

import { html } from "#js/core/dom.js";
import { render } from "#js/core/render.js";
import { isUnread } from "#js/features/radio_block/notices.js";
import { WarrantPage } from "#js/features/radio_block/warrant.js";
import { switchMark } from "#js/features/reservations/marks.js";
import { stateWith } from "./halt.js";

function buttons(step, steps) {
  const warrant = { train: "R1", to: "S1", state: step, words: {}, switches: {}, steps: [{ at: 900 }], screen: { open: true, steps } };
  const page = html("div");
  render(page, new WarrantPage({ limits: new Map() }, "1").view(stateWith({ warrants: { 1: warrant } })));
  return [...page.querySelectorAll("button")].map((button) => button.textContent);
}

test("a warrant's page offers only the steps that are open", () => {
  assert.deepEqual(buttons("proposed", ["send", "dictate", "cancel"]), ["Send to the cab", "Give by voice", "Cancel warrant…"]);
  assert.deepEqual(buttons("proposed", ["dictate"]), ["Give by voice"]);
  assert.deepEqual(buttons("read", []), []);
  assert.deepEqual(buttons("cancelling", []), ["Place R1 where it stands…"]);
  assert.deepEqual(buttons("cancelling", ["confirm the stop"]), ["Place R1 where it stands…", "Confirm the stop"]);
});

test("a notice is unread while a copy may be dictated", () => {
  const unread = (steps) => isUnread({ trains: { R1: { state: "sent", screen: { steps } } } });
  assert.deepEqual([unread(["dictate"]), unread([])], [true, false]);
});

test("a commanded switch is moving until it is overdue, however long ago that was", () => {
  const look = (overdue) => switchMark({ position: null, commanded: "reverse", commanded_at: 0, screen: { overdue } }).class;
  assert.deepEqual([look(false), look(true)], ["switch-moving", "switch-doubt"]);
});
