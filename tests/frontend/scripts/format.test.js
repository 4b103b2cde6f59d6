import assert from "node:assert/strict";
import { test } from "node:test";

import * as format from "#js/core/format.js";
import { delay } from "#js/features/services/words.js";
import { centimetres } from "#js/features/yard/words.js";

test("a time is in the area's zone, with its date only on another day there", () => {
  const evening = Date.UTC(2026, 2, 1, 18, 0, 7) / 1000;
  assert.equal(format.time(evening), "23:45:07");
  assert.equal(format.time(evening, evening + 1800), "1 Mar 23:45:07");
});

test("kilometres are written as railways write them", () => {
  assert.deepEqual([12.345, 1.0005, 0.9996, -0.25, -0.0001].map(format.kilometre), ["12+345", "1+001", "1+000", "-0+250", "0+000"]);
});

test("units grow with the figure", () => {
  assert.deepEqual([-1, 89, 90, 5400].map(format.duration), ["0 s", "89 s", "2 min", "2 h"]);
  assert.deepEqual([999, 999.6, 1234].map(format.distance), ["999 m", "1.00 km", "1.23 km"]);
});

test("a speed that is not known is not 0", () => {
  assert.deepEqual([null, 0, -10].map(format.speed), ["– km/h", "0 km/h", "36 km/h"]);
});

test("names are sorted by their numbers, and a long list is cut", () => {
  assert.equal(format.names(["R10", "R2", "R1"].sort(format.byName), 2), "R1, R2 and 1 more");
});

test("signs are words or marks, and nothing has none", () => {
  assert.deepEqual([0.01, 1.26, -120].map(format.clockOffset), ["right", "1.3 s ahead", "2 min behind"]);
  assert.deepEqual([-0.0001, 0.041, -0.04].map(centimetres), ["0.0 cm", "+4.1 cm", "−4.0 cm"]);
  assert.deepEqual([-59, -60, 300].map((seconds) => delay({ delay: seconds }).text), ["on time", "1 min early", "5 min late"]);
});
