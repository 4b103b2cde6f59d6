import assert from "node:assert/strict";
import { test } from "node:test";

import { Feed, merge } from "#js/core/feed.js";

test("a delta replaces entries and plain values, and null removes an entry", () => {
  const state = merge({}, { at: 1, mode_by: "ana", alarms: [1], trains: { a: { speed: 1, stale: true }, b: {}, c: {} } });
  merge(state, { at: 2, mode_by: null, alarms: [], trains: { a: { speed: 2 }, b: null } });
  assert.deepEqual(state, { at: 2, mode_by: null, alarms: [], trains: new Map([["a", { speed: 2 }], ["c", {}]]) });
});

test("__proto__ is a name like any other", () => {
  const { trains } = merge({}, JSON.parse('{"trains": {"__proto__": {"speed": 3}}}'));
  assert.deepEqual([...trains], [["__proto__", { speed: 3 }]]);
});

/** A feed that has had a snapshot numbered 5, on a server whose clock the test moves. */
async function connected({ mock }) {
  mock.timers.enable({ apis: ["setTimeout", "setInterval", "Date"], now: 0 });
  mock.method(performance, "now", () => Date.now());
  mock.method(globalThis, "fetch", async (url) => ({ ok: true, json: async () => (url === "/clock/" ? { now: Date.now() / 1000, logged_in: true } : { url }) }));
  const [sockets, sent] = [[], []];
  globalThis.WebSocket = class {
    constructor() {
      sockets.push(this);
    }
    send = (frame) => sent.push(JSON.parse(frame));
    close() {}
  };
  const feed = new Feed("halt");
  const pass = async (ms) => {
    await new Promise(setImmediate);
    mock.timers.tick(ms);
  };
  const hear = (message) => sockets.at(-1).onmessage({ data: JSON.stringify(message) });
  hear({ type: "snapshot", seq: 5, revision: 1, state: { at: 0 } });
  await pass(100);
  return { feed, sockets, sent, hear, pass };
}

test("a delta that is sent twice is applied once, and a gap asks for a snapshot", async (context) => {
  const { feed, sent, hear } = await connected(context);
  hear({ type: "delta", seq: 6, changes: { at: 0.6 } });
  hear({ type: "delta", seq: 6, changes: { at: 9 } });
  hear({ type: "delta", seq: 8, changes: { at: 0.8 } });
  hear({ type: "delta", seq: 7, changes: { at: 0.7 } });
  assert.equal(feed.state.at, 0.6);
  assert.deepEqual(sent, [{ type: "resync" }]);
});

test("it is live only while new data arrives in time", async (context) => {
  const { feed, hear, pass } = await connected(context);
  assert.equal(feed.trouble, null);
  await pass(3000);
  assert.equal(feed.trouble, "silent");
  hear({ type: "delta", seq: 6, changes: { at: 0.1 } });
  await pass(100);
  assert.equal(feed.trouble, "behind");
  hear({ type: "delta", seq: 7, changes: { at: 3.2 } });
  await pass(100);
  assert.equal(feed.trouble, null);
});

test("a quiet socket is given up for a new one", async (context) => {
  const { feed, sockets, pass } = await connected(context);
  await pass(6100);
  assert.equal(feed.trouble, "disconnected");
  await pass(300);
  assert.equal(sockets.length, 2);
});

test("a state is not drawn on another revision's track", async (context) => {
  const { feed, hear, pass } = await connected(context);
  hear({ type: "snapshot", seq: 9, revision: 2, state: { at: 0.1 } });
  assert.equal(feed.drawable, false);
  await pass(100);
  assert.deepEqual([feed.drawable, feed.layout], [true, { url: "/areas/halt/layout/2/" }]);
});
