// The yard page: trains and sensors from the feed, and the stored watches fetched beside it.

import { CommandDialog } from "../../core/command-dialog.js";
import { KeyedList, html, part, setText } from "../../core/dom.js";
import { Feed } from "../../core/feed.js";
import * as format from "../../core/format.js";
import { t, tx } from "../../core/i18n.js";
import { Poll } from "../../core/poll.js";
import { showStatus } from "../../core/status.js";
import { runAreaBar } from "../../pages/area-bar.js";
import { Sidings, showMorningList } from "./sidings.js";
import { WatchPanel } from "./watch.js";
import * as words from "./words.js";

const STALE_AFTER_MS = 10000;
const { area } = document.body.dataset;
const feed = new Feed(area);
runAreaBar(feed);
const dialog = new CommandDialog(part("command"), area);
const sidings = new Sidings(part("sidings"), (command) => dialog.open(command), choose);
const panel = new WatchPanel(area, () => poll.now());
/** @type {KeyedList<{key: number, text: string}, HTMLOptionElement>} */
const watches = new KeyedList(part("watches"), ({ key }) => html("option", { value: key }), (option, { text }) => setText(option, text));
// Until one is chosen, the page follows whichever most needs looking at.
let chosen = Number(new URLSearchParams(location.search).get("watch")?.match(/^\d{1,15}$/)) || null;
let shown = chosen;
/** @type {Yard} */
let data = null;
/** @type {number} */
let fetchedAt = null;
/** @type {number} */
let drawnAt = null;
let due = false;
let broken = false;
/** @type {string} */
let outline = null;

/** @type {Poll<Yard>} */
const poll = new Poll(() => `/areas/${area}/yard/data/?watch=${shown ?? ""}`, async (fresh) => {
  data = fresh;
  fetchedAt = performance.now();
  const open = data.watches.filter(({ ended_at }) => !ended_at);
  const wanted = chosen ?? (open.find(({ moved_at }) => moved_at) ?? open.find(({ sensor }) => sensor) ?? data.watches[0])?.number ?? null;
  if (wanted !== shown) {
    shown = wanted;
    return poll.now();
  }
  draw();
  if (shown && !data.story) return choose(null); // the address named a watch that there never was
  const now = feed.clock.now() ?? undefined;
  const listed = !data.story || data.watches.some(({ number }) => number === shown) ? data.watches : [...data.watches, data.story];
  watches.show(listed.map((watch) => ({
    key: watch.number,
    text: [t("{train}, from {time}", { train: watch.train, time: format.time(watch.since, now) }), watch.moved_at && tx("watch", "moved"), watch.ended_at && tx("watch", "ended")]
      .filter(Boolean).join(", "),
  })));
  if (part("watches").value !== String(shown)) part("watches").value = String(shown);
  await panel.show(data, now);
}, 2000);

/** @param {number | null} number */
function choose(number) {
  shown = chosen = number;
  history.replaceState(null, "", number ? `?watch=${number}` : location.pathname);
  poll.now();
}

const awake = () => [...feed.state.trains].filter(([, train]) => !train.stabled).map(([id]) => id).sort(format.byName);

function draw() {
  due = false;
  if (!feed.drawable || !data) return;
  broken = true;
  showMorningList(part("morning"), feed, data);
  part("no-sidings").hidden = sidings.show(feed, data, shown) > 0;
  part("stable").hidden = !awake().length;
  drawnAt = feed.state.at;
  const { visibility } = feed.state;
  const day = format.time(drawnAt, drawnAt - 2 * 86400); // with its date, for the printed copy
  setText(part("as-of"), [t("as of {time}", { time: day }), visibility != null && t("visibility {distance}", { distance: format.distance(visibility) })].filter(Boolean).join(" · "));
  broken = false;
  // A stabling, a movement or a waking need not wait for the next poll.
  const before = outline;
  outline = String([...feed.state.trains.values()].flatMap(({ stabled, moved }) => (stabled ? [stabled.watch, moved] : [])));
  if (before !== null && outline !== before) poll.now();
}

feed.addEventListener("state", () => {
  if (!due) setTimeout(draw, 100);
  due = true;
});
feed.addEventListener("status", () => {
  const own = poll.failed ? "disconnected" : broken ? "broken" : drawnAt === null ? "connecting" : performance.now() - fetchedAt > STALE_AFTER_MS ? "silent" : null;
  const trouble = feed.trouble ?? own;
  showStatus({ trouble, drawnAt, now: feed.clock.now() });
  dialog.enabled = trouble === null;
});
part("watches").addEventListener("change", () => choose(Number(part("watches").value)));
part("stable").addEventListener("click", () => dialog.open(words.stable(awake())));
part("print").addEventListener("click", () => print());
poll.now();
