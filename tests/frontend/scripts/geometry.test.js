import assert from "node:assert/strict";
import { test } from "node:test";

import { limitName, limitsOf } from "#js/features/radio_block/words.js";
import { Handles } from "#js/features/track/draft/handles.js";
import { facingName, kmRange } from "#js/features/track/places.js";
import { geometry, layout, span } from "./halt.js";

test("a place has a point, however unevenly its track is drawn", () => {
  assert.deepEqual(geometry.point({ track: "t", offset: 500 }), { x: 50, y: 0, dx: 1, dy: 0 });
  const { x, dx } = geometry.point({ track: "t", offset: 1500 }, "down");
  assert.deepEqual([x, dx], [200, -1]);
});

test("a point leads back to its place, if it is within reach", () => {
  assert.deepEqual(geometry.nearest({ x: 200, y: 5 }, 6), { track: "t", offset: 1500 });
  assert.equal(geometry.nearest({ x: 200, y: 7 }, 6), null);
});

test("a line breaks where its track goes on in the next row", () => {
  assert.equal(geometry.path([span("b", 50, 200)]), "M315.00 20.00L330.00 40.00M0.00 100.00L30.00 100.00");
});

test("a label belongs on a level stretch", () => {
  assert.deepEqual(geometry.middle([span("b", 0, 150)]), { x: 7.5, y: 100, room: 15 });
});

test("a block that has gone has no track", () => {
  assert.deepEqual(geometry.spansOf(["gone", "__proto__"]), [span("b", 0, 400)]);
});

test("a place is named by its kilometre, or else by metres along its track", () => {
  assert.equal(facingName({ front: { track: "t", offset: 500 }, direction: "up" }, geometry), "km 11+500 on Main, facing falling km");
  assert.equal(facingName({ front: { track: "b", offset: 20 }, direction: "down" }, geometry), "20 m along b, facing down");
  assert.equal(kmRange([span("t", 0, 1000)], geometry), "km 11+000 to 12+000");
  assert.equal(kmRange([span("t", 0, 1000), span("b", 0, 10)], geometry), null);
});

test("a signal on a boundary is named after the platform of the block that it ends", () => {
  assert.equal(limitName(limitsOf(layout, geometry), "S1"), "signal S1 (Ávila, platform 1)");
});

test("dragging a joint moves both of its tracks, and only what moved is saved", () => {
  const model = new Handles(layout.tracks, structuredClone(layout.tracks));
  assert.deepEqual(model.saved(), {});
  model.move(model.handles.filter(({ name }) => name === "End of t"), model.shifts, 0, 30);
  const { t, b } = model.saved();
  assert.deepEqual([t, b[0]], [[[0, 0, 0], [0.5, 0, 10], [1, 0, 30]], [0, 0, 30]]);
});
