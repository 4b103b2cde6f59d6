import assert from "node:assert/strict";
import { test } from "node:test";

import { svg } from "#js/core/dom.js";
import { Room } from "#js/features/services/graph-labels.js";
import { Boxes, Labels } from "#js/features/track/labels.js";

const viewport = { scale: 1, width: 400, height: 200, toScreen: ({ x, y }) => ({ x, y }), shows: () => true };
const label = (key, more) => ({ key, text: key, class: "", x: 100, y: 100, priority: 1, spots: [[0, 0, -20], [0, 0, 20]], ...more });

function placed(labels, ...obstacles) {
  const [sheet, track] = [svg("svg"), new Boxes()];
  for (const box of obstacles) track.add(box);
  new Labels(sheet).place(labels, viewport, track);
  return Object.fromEntries([...sheet.querySelectorAll(".label")].map((node) => [node.textContent, node.getAttribute("transform")]));
}

test("the more important choose first, and one with no room is left out", () => {
  assert.deepEqual(placed([label("c"), label("b", { priority: 2 }), label("a", { priority: 3 })]), { a: "translate(100 80)", b: "translate(100 120)" });
});

test("a label keeps off the track and on the screen", () => {
  assert.deepEqual(placed([label("a")], { left: 0, right: 400, top: 75, bottom: 85 }), { a: "translate(100 120)" });
  assert.deepEqual(placed([label("a", { y: 10 })]), { a: "translate(100 30)" });
});

test("a train's label covers track rather than be left out", () => {
  const everywhere = { left: 0, right: 400, top: 0, bottom: 200 };
  assert.deepEqual(placed([label("block", { priority: 2 }), label("train", { essential: true })], everywhere), { train: "translate(100 80)" });
});

test("a long name is cut between characters", () => {
  assert.deepEqual(Object.keys(placed([label("🚂".repeat(40), { x: 200 })])), [`${"🚂".repeat(27)}…`]);
});

test("names on the train graph take the next free side", () => {
  const room = new Room([0, 100], [100, 0], 100, 100);
  const sides = [1, 2, 3, 4].map(() => room.take([95, 50], "901", "11px sans"));
  assert.deepEqual(sides, ["middle left", "top left", "bottom left", null]);
});
