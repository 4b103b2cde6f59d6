// The alarms as a dispatcher sees them: one entry for each cause, with its consequences under it.

const RANK = { high: 0, medium: 1, low: 2 };

/** What nobody has acknowledged comes first, and then the most urgent and the newest. @param {Alarm[]} alarms @returns {AlarmEntry[]} */
export function entriesOf(alarms) {
  const followers = Map.groupBy(alarms.filter((alarm) => alarm.caused_by), (alarm) => alarm.silent_gateway);
  return alarms
    .filter((alarm) => !alarm.caused_by)
    .map((alarm) => {
      const under = followers.get(alarm.silent_gateway) ?? [];
      // A group keeps its key when another alarm comes to lead it.
      const key = alarm.silent_gateway ? `gateway ${alarm.silent_gateway}` : `${alarm.kind} ${alarm.subject}`;
      const fresh = !alarm.shelved && [alarm, ...under].some((each) => !each.acknowledged);
      return { ...alarm, key, under, fresh, part: alarm.shelved ? "shelved" : alarm.active ? "present" : "returned" };
    })
    .filter((entry) => entry.fresh || entry.part !== "returned")
    .sort((a, b) => Number(b.fresh) - Number(a.fresh) || RANK[a.priority] - RANK[b.priority] || b.since - a.since);
}

/** @param {AlarmEntry[]} entries */
export function tally(entries) {
  const fresh = entries.filter((entry) => entry.fresh);
  const [active, shelved] = ["present", "shelved"].map((part) => entries.filter((entry) => entry.part === part).length);
  // The colour is that of what is wrong now, if anything is.
  return { active, shelved, fresh: fresh.length, priority: (fresh.find((entry) => entry.active) ?? fresh[0])?.priority };
}
