import assert from "node:assert/strict";
import { beforeEach, test } from "node:test";

import { cardsFor, earlierCards } from "#js/features/cabs/cards.js";
import { Duty } from "#js/features/cabs/duty.js";

const NOW = 1000;
const warrant = (state, more) => ({ id: "1", to: "S1", state, text: "Proceed", cancel: "Cancelled", at: 900, ...more });
const stop = (state) => ({ stopped: "7", notices: [{ id: "7", state, text: "Stop at once", at: 990 }] });
const VIEW = {
  mode: "emergency", language: "en", cab: { mine: true, since: 800 }, warrants: [], notices: [], stopped: null, limit: null,
  tracking: { source: "onboard", confirmed: true }, position: { speed: 10, reported_at: NOW },
};

let duty;
beforeEach(() => {
  localStorage.clear();
  duty = new Duty();
  duty.begin("R1");
});
const take = (parts) => duty.take({ ...VIEW, ...parts }, NOW);
const cards = (live = true, now = NOW) => cardsFor(duty, live, now, {});
const titles = (...given) => cards(...given).map(({ title }) => title.replace("\u00a0", " "));

test("a warrant looks valid only when it is in force, the link is live and no stop holds", () => {
  const looks = (live) => cards(live).map(({ look }) => look);
  take({ warrants: [warrant("read")] });
  assert.deepEqual(looks(true), ["pending"]);
  take({ warrants: [warrant("in_force")] });
  assert.deepEqual([looks(true), looks(false)], [["valid"], ["unconfirmed"]]);
  for (const parts of [stop("read"), { warrants: [warrant("in_force", { overrun: true })] }, { warrants: [warrant("in_force", { obstructed: true })] }]) {
    take({ warrants: [warrant("in_force")], ...parts });
    assert.deepEqual(looks(true), ["danger", "unconfirmed"]);
  }
});

test("a stop order takes the screen until it is read, and then stays first", () => {
  take(stop("received"));
  const [order] = cards();
  assert.equal(order.takeover, true);
  order.button[1]();
  assert.deepEqual([titles(), cards()[0].takeover], [["Stop order"], undefined]);
});

test("an overtaken notice is never shown as new, read or not", () => {
  for (const state of ["received", "read"]) {
    const { stopped, notices } = stop("read");
    take({ stopped, notices: [{ id: "6", state, text: "Lifted", at: 980, overtaken: true }, ...notices] });
    assert.deepEqual(titles(), ["Stop order"]);
    assert.match(earlierCards(duty)[0].lines[0][1], /^No longer holds/);
  }
});

test("every order shows its time", () => {
  const warrants = ["cancelling", "in_force", "sent"].map((state) => warrant(state, { id: state, ordered_at: 950 }));
  take({ warrants, ...stop("read") });
  assert.deepEqual(cards().map(({ at }) => at), [950, 990, 950, 950]);
});

test("a warrant that vanished while the phone was away is announced, across a reload", () => {
  take({ warrants: [warrant("in_force")] });
  duty = new Duty();
  take({});
  assert.deepEqual(titles(), ["Warrant 1 is NO LONGER VALID"]);
  cards()[0].button[1]();
  assert.deepEqual(titles(), ["NO WARRANT"]);
});

test("one that was seen to be completed is not", () => {
  for (const warrants of [[warrant("in_force")], [warrant("completed")], []]) take({ warrants });
  assert.deepEqual(titles(), ["NO WARRANT"]);
});

test("with no link, the train is taken to run on towards its limit", () => {
  take({ warrants: [warrant("in_force")], limit: { distance: 500, brake_within: 300, brake: false } });
  const brakes = (live, seconds) => titles(live, NOW + seconds).includes("Stop at S1");
  assert.deepEqual([brakes(false, 19), brakes(false, 20), brakes(true, 20)], [false, true, false]);
});

test("a phone that has been relieved shows no warrant", () => {
  take({ warrants: [warrant("in_force")], cab: { mine: false, driver: "ben", since: 990 } });
  assert.deepEqual(titles(), ["SIGNED OFF"]);
});

test("acknowledgements go in order, wait for a link, and are not sent again once the state shows them", async () => {
  take({ warrants: [warrant("sent")] });
  duty.acknowledge("warrant", "read", "1");
  const sent = [];
  const link = (state, outcome) => ({ status: "live", view: { warrants: [warrant(state)] }, send: async ({ type }) => sent.push(type) && outcome });
  await duty.flush(link("sent", null));
  assert.equal(duty.queue.length, 2);
  await duty.flush(link("received", { ok: true }));
  assert.deepEqual([sent, duty.queue], [["warrant.received", "warrant.read"], []]);
});

test("damaged storage means signing on again", () => {
  localStorage.setItem("blockpost.cab halt ana", "{");
  assert.equal(new Duty().train, null);
});
