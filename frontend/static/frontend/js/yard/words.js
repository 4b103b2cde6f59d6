// Stabled trains in a dispatcher's words, and the commands for them. Their outlook is the twin's decision.

import * as format from "../format.js";

export function centimetres(metres) {
  const size = Math.abs(metres * 100).toFixed(1);
  return `${size === "0.0" ? "" : metres < 0 ? "−" : "+"}${size} cm`;
}

export function span(seconds) {
  const minutes = Math.floor(seconds / 60);
  return minutes < 60 ? format.duration(seconds) : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** How a train that is, or was, stabled reads in a list. Null for any other. */
export function yardStanding({ moved, stabled, source, stale }) {
  if (moved) return { text: "Moved while stabled", tone: "danger" };
  if (!stabled) return source === "stabled" && stale ? { text: "Must relocalise", tone: "warning" } : null;
  if (stabled.waking) return { text: "Waking", tone: "unsure" };
  if (stabled.outlook === "unmonitored") return { text: "Stabled, not watched", tone: "warning" };
  return stabled.outlook === "ready" ? { text: "Stabled, watched", tone: "sure" } : { text: "Stabled, sensor to be asked", tone: "unsure" };
}

/** `[list, why]` on the morning list, or null. `watch` is the train's last, if it is known. */
export function outlook(train, watch, now) {
  const { stabled } = train;
  if (!yardStanding(train)) return null;
  if (train.moved) {
    const how = watch?.moved_at ? ` at ${format.time(watch.moved_at, now)}: ${watch.movement}` : "";
    return ["relocalise", `Moved${how}. It must pass two beacons, or be placed.`];
  }
  if (!stabled) return ["relocalise", "Awake, with no confirmed position since it was stabled."];
  const { sensor, seen_at } = stabled;
  if (stabled.outlook === "to_ask") return ["to_ask", stabled.waking ? `Waiting for sensor ${sensor} to answer.` : `Sensor ${sensor} answers on waking.`];
  if (stabled.outlook === "ready") return ["ready", seen_at ? `Still for ${span(seen_at - stabled.since)}.` : `Just stabled; no word from sensor ${sensor} yet.`];
  if (!sensor) return ["relocalise", "No sensor has it in range."];
  return ["relocalise", `Sensor ${sensor} ${seen_at ? "has not watched it throughout" : "has not seen it"}.`];
}

export function watching({ since, sensor, seen_at, distance }, now) {
  const facts = [`Stabled at ${format.time(since, now)}`];
  if (!sensor) facts.push(`${span(now - since)} with no sensor`);
  else if (!seen_at || seen_at === since) facts.push(`${span(now - since)} with no word from ${sensor}`);
  else facts.push(`watched for ${span(seen_at - since)}`, `seen ${format.duration(now - seen_at)} ago`);
  return [...facts, ...(distance == null ? [] : [centimetres(distance)])].join(" · ");
}

export const RESULTS = {
  restored: "its position was restored",
  moved: "told to relocalise, having moved",
  unmonitored: "told to relocalise, not having been watched throughout",
  located: "it was placed, or reported from elsewhere",
  removed: "it was coupled to another train, or taken off the line",
};

export const stable = (options) => ({
  title: options.length === 1 ? `Stable train ${options[0]}` : "Stable a train",
  explanation: "Its place and direction are stored, and the nearest sensor that has it in range starts to watch. It must be standing, with a confirmed position.",
  confirm: "Stable",
  fields: options.length === 1 ? [] : [{ name: "train", label: "Train", options }],
  event: ({ train = options[0] }) => ({ type: "stable", train }),
});

const ON_WAKING = {
  ready: "As things stand, it will be given its stored place and direction.",
  to_ask: "Its sensor is asked first. If that has watched throughout and saw no movement, the train is given its stored place.",
};

export const wake = (train, { outlook }) => ({
  title: `Wake train ${train}`,
  explanation: `The watch ends. ${ON_WAKING[outlook] ?? "The train will be told to relocalise, and has no confirmed position until it has."}`,
  confirm: "Wake",
  fields: [],
  event: () => ({ type: "wake", train }),
});

const MODES = {
  push: "It reports as it goes, so a movement raises an alarm at once.",
  query: "It keeps its verdict until the train wakes, so a movement raises no alarm before then.",
};

export const setMode = ({ id, rule }, mode) => ({
  title: `Switch sensor ${id} to ${mode}`,
  explanation: MODES[mode] + (rule ? ` Your choice holds until its rule next changes its answer (${rule}).` : ""),
  confirm: `Switch to ${mode}`,
  fields: [],
  event: () => ({ type: "sensor.mode", sensor: id, mode }),
});
