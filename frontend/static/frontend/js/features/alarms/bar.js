// The alarms' part of the area bar: their count, and their sound.

import { part, setAttributes, setText } from "../../core/dom.js";
import { t, tn } from "../../core/i18n.js";
import { entriesOf, tally } from "./entries.js";
import { Horn } from "./horn.js";

/** @param {Feed} feed */
export function runAlarmBar(feed) {
  const [link, muted] = ["alarm-count", "sound-off"].map(part);
  const horn = new Horn();
  /** @type {[Alarm[], AlarmEntry[]]} */
  let [alarms, entries] = [null, []];
  const show = () => {
    if (!feed.state) return;
    if (alarms !== feed.state.alarms) entries = entriesOf((alarms = feed.state.alarms));
    const { active, fresh, shelved, priority } = tally(entries);
    const words = fresh ? tn("{n} new alarm", "{n} new alarms", fresh)
      : active ? tn("{n} active alarm", "{n} active alarms", active)
      : shelved ? tn("{n} shelved", "{n} shelved", shelved) : t("No alarms");
    setText(link, feed.trouble && !fresh ? t("Alarms not known") : words);
    setAttributes(link, { "data-priority": priority });
    muted.hidden = horn.allowed;
    // Nothing could silence it on a stale screen.
    if (!feed.trouble) horn.follow(entries.filter((entry) => entry.fresh));
  };
  // Timers are slowed in a hidden tab, but messages are not.
  for (const event of ["status", "state"]) feed.addEventListener(event, show);
}
