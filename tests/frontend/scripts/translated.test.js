// In a language that has one word for everything, whatever is looked up by its translation goes wrong.

import assert from "node:assert/strict";
import { test } from "node:test";

const word = () => "x";
globalThis.django = { catalog: {}, gettext: word, pgettext: word, ngettext: word, get_format: () => "," };

const { html } = await import("#js/core/dom.js");
const { setReporting } = await import("#js/features/positioning/commands.js");
const { lieName, towardsName } = await import("#js/features/track/places.js");
const { DetailsPanel } = await import("#js/pages/details.js");
const { geometry, layout, stateWith } = await import("./halt.js");

test("the twin's own words are translated, and the railway's names are not", () => {
  assert.deepEqual(["normal", "reverse", "left", "constructor"].map(lieName), ["x", "x", "left", "constructor"]);
  assert.deepEqual(["the border", "the end of the line", "Ávila"].map(towardsName), ["x", "x", "Ávila"]);
});

test("each way of reporting is offered as it stands, and gives its own order", () => {
  for (const way of [{ period: 5, at_points: false }, { period: 5, at_points: true }, { period: null, at_points: true }, { period: null, at_points: false }]) {
    const { fields: [when], event } = setReporting("R1", way, 30);
    assert.deepEqual(event({ when: when.value, period: "5" }), { type: "reporting.set", train: "R1", ...way });
  }
});

test("facts with the same name are all shown", () => {
  const element = html("div", {}, html("h2"), html("dl"), ...["close", "verdict", "reasons", "actions"].map((name) => html("div", { class: name })));
  const state = stateWith({ gateways: { g: { state: "live", last_heard: 990, blocks: 3, trains: ["R1"] } } });
  new DetailsPanel(element).show(state, { kind: "gateway", id: "g" }, layout, geometry);
  assert.equal(element.querySelectorAll("dd").length, 4);
});
