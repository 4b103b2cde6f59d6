import assert from "node:assert/strict";
import { test } from "node:test";

import { html } from "#js/core/dom.js";
import { Stretch } from "#js/features/playback/stretch.js";

/** Each step is a second and what is pressed then. Gives the report's address, or null if there is no report to be had. */
function report(...steps) {
  const element = html("div", { "data-most": 2, "data-report": "report/" });
  document.body.replaceChildren(element, html("div", { id: "stretch-band" }));
  const player = { frame: null };
  const stretch = new Stretch(element, { player, timeline: { share: () => 0 } });
  for (const [at, action] of steps) {
    player.frame = { at };
    stretch[action]();
  }
  let address = null;
  globalThis.window = { open: (url) => (address = url) };
  [...element.querySelectorAll("button")].at(-1).click();
  return address;
}

test("a stretch needs both ends", () => {
  assert.equal(report([10, "start"]), null);
  assert.equal(report([10, "start"], [20, "end"]), "report/?from=10&to=20");
});

test("when the ends cross, the one set last stays", () => {
  assert.equal(report([10, "start"], [20, "end"], [30, "start"]), null);
  assert.equal(report([10, "start"], [5, "end"], [2, "start"]), "report/?from=2&to=5");
});

test("it grows to hold its moments, which are in order, each once, and no more than allowed", () => {
  assert.equal(report([10, "start"], [20, "end"], [25, "pin"], [25, "pin"], [5, "pin"], [99, "pin"]), "report/?from=5&to=25&at=5&at=25");
});
