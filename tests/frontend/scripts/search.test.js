import assert from "node:assert/strict";
import { test } from "node:test";

import { uncoupled } from "#js/features/trains/vehicles.js";
import { matching, targets } from "#js/pages/finding/targets.js";
import { geometry, layout, span, stateWith } from "./halt.js";

const state = stateWith({ trains: { R1: { front: null, vehicles: ["R1", "R2"], s2: [span("t", 0, 1000)] } }, coupled: { R1: { vehicles: ["R2"] } }, services: { R1: { id: "4711" } } });
const all = targets(state, layout, geometry);
const found = (text) => matching(all, text).map(({ kind, name }) => `${kind} ${name}`);

test("whole names come first, then beginnings, then the rest", () => {
  assert.deepEqual(found("a").slice(0, 4), ["Block A", "Station Ávila", "Block A2", "Train R1"]);
});

test("case and accents do not count, and a kind narrows the search", () => {
  assert.deepEqual(found(" AVILA "), ["Station Ávila"]);
  assert.deepEqual(found("block a"), ["Block A", "Block A2"]);
  assert.deepEqual(found("(.*"), []);
});

test("a train is found by its service and by a vehicle behind it, and with no front it is in the middle of its track", () => {
  assert.deepEqual([found("4711"), found("r2")], [["Train R1"], ["Train R1"]]);
  assert.deepEqual(all[0].location, { track: "t", offset: 500 });
});

test("a vehicle coupled behind another is not offered as a train", () => {
  assert.deepEqual(uncoupled(state, layout, ["X", "R2"]), ["R1", "R10", "X"]);
});
