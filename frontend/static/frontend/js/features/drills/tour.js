// A short tour of the five methods, each shown on whichever train is using it now.

import { part } from "../../core/dom.js";
import * as format from "../../core/format.js";
import { t } from "../../core/i18n.js";
import { h, render } from "../../core/render.js";
import { curve, diagram, feed, goTo, select } from "../../pages/dashboard.js";
import { tell } from "./training.js";

/** @typedef {{title: string, about: string, merit?(train: Train, id: string): number, live?(train: Train, id: string): string, link?(train?: Train): string[], show?(id: string): void}} Stop */

const SEEN = "blockpost-tour-seen";
const element = part("tour");
const { faulty, first, order, statistics, yard } = element.dataset;

/** @param {string} id */
const agreement = (id) => feed.state.agreement.get(id) ?? { compared: 0, agreed: 0 };

/** `merit` is false for a train that does not show the method, and highest for the one that shows it best. @type {Stop[]} */
const STOPS = [
  {
    title: t("Discrimination"),
    about: t("Axle counts prove that a train is alone, so that only the track under it need be protected, not whole blocks."),
    merit: (train) => train.discriminated && !train.stabled && 1 + train.speed,
    live: (train, id) => t("Train {train} is proved alone now: {extent} of track is protected for it.", { train: id, extent: format.extent(train.s2) }),
  },
  {
    title: t("Positioning"),
    about: t("A train works out where it is from its odometer, beacons and block boundaries. Each report is checked against detection."),
    merit: (train, id) => !train.stabled && agreement(id).compared > 0 && 2 - agreement(id).agreed / agreement(id).compared + train.speed / 1000,
    live: (train, id) => t("Of train {train}’s {compared} reports so far, {agreed} agreed.", { train: id, ...agreement(id) }),
    link: () => [statistics, t("Compare all trains")],
  },
  {
    title: t("Reservations"),
    about: t("Each train reserves the blocks ahead, sets its own switches, and keeps under a braking curve that ends where its authority does."),
    merit: (train) => train.to_run?.distance > 0 && train.to_run.distance,
    live: (train, id) => t("Train {train} may run {distance} further.", { train: id, distance: format.distance(train.to_run?.distance ?? 0) }),
    show: (id) => curve.open(id),
  },
  {
    title: t("Yard watch"),
    about: t("A radar or camera watches each stabled unit. If it has not moved, it wakes knowing where it is; if it has, you get an alarm."),
    // A sensor in query mode keeps its scans to itself.
    merit: (train) => feed.state.sensors.get(train.stabled?.sensor)?.mode === "push" && 1 + (train.moved ? 2 : 0) + (train.stabled.seen_at ? 1 : 0),
    live: (train, id) => (train.moved ? t("Unit {train} has been seen to move.", { train: id }) : t("Unit {train} is asleep, and sensor {sensor} is watching it.", { train: id, sensor: train.stabled?.sensor })),
    link: (train) => train?.stabled && [`${yard}?watch=${train.stabled.watch}`, t("See the scans")],
  },
  {
    title: t("Radio block"),
    about: t("When the CTC fails, you move trains by warrants that cannot conflict, and each driver reads theirs back. Try it: the blue band will name each step, and the drivers answer on the voice radio below."),
  },
];

/** @type {number | null} */
let at = null; // -1 while it is only offered
/** @type {string} */
let shown = null;
let problem = "";

/** @param {number | null} next */
function go(next) {
  [at, shown, problem] = [next, null, ""];
  element.hidden = at === null;
  if (at !== -1) {
    try {
      localStorage.setItem(SEEN, "yes");
    } catch {
      // It is offered again next time.
    }
    if (!part("curve").hidden) curve.close();
    if (!STOPS[at]?.merit && feed.drawable) {
      select(null);
      diagram.viewport.fit();
    }
  }
  draw();
}

/** Keeps to its train for as long as that shows the method. @param {Stop} stop */
function example(stop) {
  if (!feed.drawable) return null;
  /** @param {string} id */
  const merit = (id) => feed.state.trains.has(id) && stop.merit(feed.state.trains.get(id), id);
  if (!merit(shown)) {
    shown = [...feed.state.trains.keys()].filter(merit).sort((a, b) => merit(b) - merit(a))[0] ?? null;
    if (shown === null) return t("No train shows this at the moment.");
    goTo({ kind: "train", id: shown });
    stop.show?.(shown);
  }
  return stop.live(feed.state.trains.get(shown), shown);
}

/** The second click of a double click on Next lands here. @param {MouseEvent} click */
async function failTheCtc(click) {
  if (click.detail > 1) return;
  problem = await tell(order, { do: "drill", kind: "ctc" });
  if (problem) draw();
  else go(null);
}

/** @param {string} key @param {string} text @param {(click: MouseEvent) => void} onclick @param {string} [look] */
const button = (key, text, onclick, look) => h("button", { key, onclick, class: look }, text);

function draw() {
  if (at === null) return;
  const stop = STOPS[at];
  const last = at === STOPS.length - 1;
  const live = stop?.merit && example(stop);
  const link = stop?.link?.(feed.state?.trains.get(shown));
  const words = stop
    ? [h("h2", {}, `${at + 1}/${STOPS.length} ${stop.title}`), h("span", { role: "status" }, stop.about), " ", live && h("strong", {}, live), " ",
      link && h("a", { href: link[0], target: "_blank" }, link[1]), problem && h("strong", { role: "alert" }, problem)]
    : [h("h2", {}, t("New here?")), t("A short tour shows each of the five methods at work on these trains."), " ",
      faulty && t("Train {train} has a faulty odometer on purpose, so expect alarms about it.", { train: faulty })];
  render(element, [
    h("div", { class: "words" }, words),
    at > 0 && button("back", t("Back"), () => go(at - 1)),
    !last && button("on", stop ? t("Next") : t("Take the tour"), () => go(at + 1), "primary"),
    last && order && button("on", t("Fail the CTC"), failTheCtc, "primary"),
    button("close", stop ? t("End the tour") : t("No, thanks"), () => go(null)),
  ]);
}

function seenBefore() {
  try {
    return localStorage.getItem(SEEN);
  } catch {
    return false;
  }
}

part("training").after(element);
part("show-tour").addEventListener("click", () => {
  go(0);
  element.querySelector(".primary").focus();
});
setInterval(draw, 500);
if (first === "yes" && !seenBefore()) go(-1);
