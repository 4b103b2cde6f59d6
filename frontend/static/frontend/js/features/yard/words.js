// Stabled trains in a dispatcher's words, and the commands for them. Their outlook is the twin's decision.

import * as format from "../../core/format.js";
import { said, t } from "../../core/i18n.js";

/** @param {number} metres */
export function centimetres(metres) {
  const size = Number(Math.abs(metres * 100).toFixed(1));
  return `${size === 0 ? "" : metres < 0 ? "−" : "+"}${format.number(size, 1)} cm`;
}

/** @param {number} seconds */
export function span(seconds) {
  const minutes = Math.floor(seconds / 60);
  return minutes < 60 ? format.duration(seconds) : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** How a train that is, or was, stabled reads in a list. Null for any other. @param {Train} train */
export function yardStanding({ moved, stabled, source, stale }) {
  if (moved) return { text: t("Moved while stabled"), tone: "danger" };
  if (!stabled) return source === "stabled" && stale ? { text: t("Must relocalise"), tone: "warning" } : null;
  if (stabled.waking) return { text: t("Waking"), tone: "unsure" };
  if (stabled.outlook === "unmonitored") return { text: t("Stabled, not watched"), tone: "warning" };
  return stabled.outlook === "ready" ? { text: t("Stabled, watched"), tone: "sure" } : { text: t("Stabled, sensor to be asked"), tone: "unsure" };
}

/** `[list, why]` on the morning list, or null. `watch` is the train's last, if it is known. @param {Train} train @param {Watch} watch @param {number} now */
export function outlook(train, watch, now) {
  const { stabled } = train;
  if (!yardStanding(train)) return null;
  if (train.moved) {
    if (!watch?.moved_at) return ["relocalise", t("Moved. It must pass two beacons, or be placed.")];
    return ["relocalise", t("Moved at {time}: {movement}. It must pass two beacons, or be placed.", { time: format.time(watch.moved_at, now), movement: said(watch, "movement") })];
  }
  if (!stabled) return ["relocalise", t("Awake, with no confirmed position since it was stabled.")];
  const { sensor, seen_at } = stabled;
  if (stabled.outlook === "to_ask") return ["to_ask", stabled.waking ? t("Waiting for sensor {sensor} to answer.", { sensor }) : t("Sensor {sensor} answers on waking.", { sensor })];
  if (stabled.outlook === "ready") return ["ready", seen_at ? t("Still for {duration}.", { duration: span(seen_at - stabled.since) }) : t("Just stabled; no word from sensor {sensor} yet.", { sensor })];
  if (!sensor) return ["relocalise", t("No sensor has it in range.")];
  return ["relocalise", seen_at ? t("Sensor {sensor} has not watched it throughout.", { sensor }) : t("Sensor {sensor} has not seen it.", { sensor })];
}

/** @param {Train["stabled"]} given @param {number} now */
export function watching({ since, sensor, seen_at, distance }, now) {
  const facts = [t("Stabled at {time}", { time: format.time(since, now) })];
  if (!sensor) facts.push(t("{duration} with no sensor", { duration: span(now - since) }));
  else if (!seen_at || seen_at === since) facts.push(t("{duration} with no word from {sensor}", { duration: span(now - since), sensor }));
  else facts.push(t("watched for {duration}", { duration: span(seen_at - since) }), t("seen {duration} ago", { duration: format.duration(now - seen_at) }));
  return [...facts, ...(distance == null ? [] : [centimetres(distance)])].join(" · ");
}

/** @type {Record<string, string>} */
export const RESULTS = {
  restored: t("its position was restored"),
  moved: t("told to relocalise, having moved"),
  unmonitored: t("told to relocalise, not having been watched throughout"),
  located: t("it was placed, or reported from elsewhere"),
  removed: t("it was coupled to another train, or taken off the line"),
};

/** @param {string[]} options @returns {Command} */
export const stable = (options) => ({
  title: options.length === 1 ? t("Stable train {train}", { train: options[0] }) : t("Stable a train"),
  explanation: t("Its place and direction are stored, and the nearest sensor that has it in range starts to watch. It must be standing, with a confirmed position."),
  confirm: t("Stable"),
  fields: options.length === 1 ? [] : [{ name: "train", label: t("Train"), options }],
  event: ({ train = options[0] }) => ({ type: "stable", train }),
});

/** @type {Record<string, string>} */
const ON_WAKING = {
  ready: t("As things stand, it will be given its stored place and direction."),
  to_ask: t("Its sensor is asked first. If that has watched throughout and saw no movement, the train is given its stored place."),
};

/** @param {string} train @param {Train["stabled"]} given @returns {Command} */
export const wake = (train, { outlook }) => ({
  title: t("Wake train {train}", { train }),
  explanation: [t("The watch ends."), ON_WAKING[outlook] ?? t("The train will be told to relocalise, and has no confirmed position until it has.")].join(" "),
  confirm: t("Wake"),
  fields: [],
  event: () => ({ type: "wake", train }),
});

const MODES = {
  push: t("It reports as it goes, so a movement raises an alarm at once."),
  query: t("It keeps its verdict until the train wakes, so a movement raises no alarm before then."),
};

/** @param {YardSensor} sensor @param {Sensor["mode"]} mode @returns {Command} */
export const setMode = ({ id, ...sensor }, mode) => ({
  title: mode === "push" ? t("Switch sensor {id} to push", { id }) : t("Switch sensor {id} to query", { id }),
  explanation: [MODES[mode], sensor.rule && t("Your choice holds until its rule next changes its answer ({rule}).", { rule: said(sensor, "rule") })].filter(Boolean).join(" "),
  confirm: mode === "push" ? t("Switch to push") : t("Switch to query"),
  fields: [],
  event: () => ({ type: "sensor.mode", sensor: id, mode }),
});
