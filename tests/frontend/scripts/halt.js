// A small railway: track t, with kilometres that fall, and a branch in two rows that has none.

import { merge } from "#js/core/feed.js";
import { Geometry } from "#js/features/track/geometry.js";

export const span = (track, from, to) => ({ track, from, to });

export const layout = {
  revision: 1,
  vehicles: ["R1", "R2", "R10"],
  tracks: [
    { id: "t", name: "Main", length: 2000, line: "1", mileage: [[0, 2000, 12, 10]], lines: [[[0, 0, 0], [1000, 100, 0], [2000, 300, 0]]] },
    { id: "b", name: null, length: 400, line: null, mileage: [], lines: [[[0, 300, 0], [100, 330, 40]], [[100, 0, 100], [400, 90, 100]]] },
  ],
  blocks: [
    { id: "A", detection: "axle_counter", spans: [span("t", 0, 1000)] },
    { id: "A2", detection: "axle_counter", spans: [span("t", 1000, 2000)] },
    { id: "__proto__", detection: "none", spans: [span("b", 0, 400)] },
  ],
  switches: [{ id: "W", legs: [{ track: "b", offset: 0, positions: ["reverse"] }] }],
  stations: [{ id: "AV", name: "Ávila", platforms: [{ id: "1", ...span("t", 300, 600) }], location: null }],
  signals: [{ id: "S1", name: "S1", track: "t", offset: 1000, direction: "up" }],
  ends: [{ track: "t", offset: 0, kind: "border" }],
};

export const geometry = new Geometry(layout);

const EMPTY = { at: 1000, blocks: {}, switches: {}, trains: {}, services: {}, offers: {}, gateways: {}, cabs: {}, stopped: {}, warrants: {}, unidentified: [], alarms: [] };

export const stateWith = (parts) => merge({}, { ...EMPTY, ...parts });
