import assert from "node:assert/strict";
import { test } from "node:test";

import { entriesOf, tally } from "#js/features/alarms/entries.js";

const alarm = (subject, more) => ({ kind: "k", subject, active: true, acknowledged: false, priority: "low", since: 0, ...more });

test("the unacknowledged come first, then the urgent, then the new", () => {
  const alarms = [alarm("seen", { priority: "high", acknowledged: true }), alarm("old"), alarm("new", { since: 5 }), alarm("urgent", { priority: "medium" })];
  assert.deepEqual(entriesOf(alarms).map(({ subject }) => subject), ["urgent", "new", "old", "seen"]);
});

test("a cause that is over and acknowledged stays while a consequence is not", () => {
  const cause = alarm("g", { silent_gateway: "g", active: false, acknowledged: true });
  const [entry, ...rest] = entriesOf([cause, alarm("R1", { silent_gateway: "g", caused_by: cause })]);
  assert.deepEqual([entry.fresh, entry.under.length, rest], [true, 1, []]);
  assert.deepEqual(entriesOf([cause]), []);
});

test("the bar's colour is that of what is wrong now, and a shelved alarm is not new", () => {
  const alarms = [alarm("over", { priority: "high", active: false }), alarm("now"), alarm("shelved", { priority: "high", shelved: {} })];
  assert.deepEqual(tally(entriesOf(alarms)), { active: 1, shelved: 1, fresh: 2, priority: "low" });
});
