// The words for each kind of thing: `{title, verdict, tone, reasons, facts, actions}`. Empty facts and actions are left out.
// An action is a command, `{place: train}` to open the form that places it, or `{href}` to go to another page.

import * as commands from "../commands.js";
import * as format from "../format.js";
import { claimVerb, confirmation, facingName, kmRange, placeName, sourceName } from "../places.js";
import { isMoving } from "../reservations/words.js";
import { serviceFacts } from "../service-words.js";
import { findOccupancy } from "../things.js";
import { watching } from "../yard/words.js";
import { GATEWAY_TONES, trainStanding } from "./lists.js";

const DETECTION = { axle_counter: "Axle counter", track_circuit: "Track circuit", none: "None" };

function reporting({ period, at_points }) {
  return format.sentence([period && `every ${period} s`, at_points && "at marked points"].filter(Boolean).join(", and ") || "on request only");
}

function disagreement(train, geometry) {
  const { front, blocks } = train.dispute;
  const claim = `${claimVerb(train)} ${front ? `at ${placeName(front, geometry)}` : "elsewhere"}`;
  return `${claim}, but detection ${blocks.length ? `has it in ${format.names(blocks)}` : "shows nothing there"}.`;
}

function train(id, state, layout, geometry) {
  const title = `Train ${id}`;
  const it = state.trains.get(id);
  if (!it) return { title, verdict: "Not on the line", actions: [["Place…", { place: id }]] };
  const { text, tone } = trainStanding(it);
  const behind = it.vehicles.filter((vehicle) => vehicle !== id);
  const coupled = new Set([...state.trains].flatMap(([leader, each]) => each.vehicles.filter((vehicle) => vehicle !== leader)));
  const free = [...new Set([...layout.vehicles, ...state.trains.keys()])].filter((vehicle) => vehicle !== id && !coupled.has(vehicle));
  const link = state.gateways.get(it.gateway);
  return {
    title, tone, verdict: text, reasons: [...(it.dispute ? [disagreement(it, geometry)] : []), ...it.why],
    facts: [
      ...serviceFacts(state.services.get(id)),
      ["Front", it.front ? facingName(it, geometry) : ["Not known", kmRange(it.body, geometry)].filter(Boolean).join("; within ")],
      ["Or at", it.candidates.map(({ front }) => placeName(front, geometry)).join("; ")],
      ["Estimate", it.fix && `${placeName(it.fix, geometry)}, from section entry${it.fix.source === "fused" ? " and GNSS" : " and speed"}`],
      ["Source", `${sourceName(it)}, ${confirmation(it).text.toLowerCase()}`],
      ["Watch", it.stabled && `${watching(it.stabled, state.at)} · ${it.discriminated ? "" : "not "}discriminated`],
      ["Position age", format.moment(it.reported_at, state.at)],
      ["Link age", link ? `${format.moment(link.last_heard, state.at)}, via ${it.gateway}` : "No link"],
      ["Driver", driver(state.cabs.get(id), state.at)],
      ["Reports", it.reporting && reporting(it.reporting)],
      [it.stale ? "Last speed" : "Speed", it.speed != null && format.speed(it.speed)],
      ["CTC has it in", format.names(it.ctc)],
      ["Blocks", format.names(it.blocks)],
      ["S1 train", it.s1?.length && format.extent(it.s1)],
      ["S2 protected", it.s2?.length && format.extent(it.s2)],
      ["Consist", `${format.distance(it.length)}, ${format.count(it.axles, "axle")}${behind.length ? `: ${it.vehicles.join(" + ")}` : ""}`],
    ],
    actions: [
      ["Place…", { place: id }],
      ["Request report…", link && commands.requestPosition(id)],
      ["Reporting…", link && commands.setReporting(id, it.reporting, layout.report_timeout)],
      ["Couple…", free.length && commands.couple(id, free.sort(format.byName))],
      ["Uncouple…", behind.length && commands.uncouple(id, behind)],
      ["Remove…", commands.removeTrain(id)],
      ["History", { href: `/areas/${document.body.dataset.area}/history/?${new URLSearchParams({ train: id })}` }],
    ],
  };
}

function block(id, state, layout, geometry) {
  const title = `Block ${id}`;
  const [it, plan] = [state.blocks.get(id), geometry.blocks.get(id)];
  if (!it || !plan) return { title, verdict: "No longer in the track data" };
  const stranger = findOccupancy(state, id);
  return {
    title,
    verdict: it.state === "undetected" ? "No detection" : format.sentence(it.state),
    tone: it.state === "unknown" ? "warning" : null,
    reasons: [it.why, stranger && (stranger.seen ? "Protected for an unidentified occupancy." : "Something may have got in unseen.")].filter(Boolean),
    facts: [
      ["Count", plan.detection === "axle_counter" && (it.axles == null ? "Not known" : format.count(it.axles, "axle"))],
      ["Trains", format.names([...state.trains].filter(([, each]) => each.blocks.includes(id)).map(([name]) => name))],
      ["CTC’s name", it.train && (state.trains.has(it.train) || layout.vehicles.includes(it.train) ? it.train : `${it.train} (no known train)`)],
      ["Place", kmRange(plan.spans, geometry)],
      ["Detection", DETECTION[plan.detection]],
      ["Length", format.extent(plan.spans)],
      ["Gateways", format.names(it.gateways ?? [])],
    ],
    actions: [["Declare clear…", commands.clearBlock(id)]],
  };
}

function points(id, state, layout, geometry) {
  const title = `Switch ${id}`;
  const [it, plan] = [state.switches.get(id), geometry.switches.get(id)];
  if (!it || !plan) return { title, verdict: "No longer in the track data" };
  const [detected, moving] = [it.position != null, isMoving(it, state.at)];
  return {
    title,
    verdict: (detected ? `Position: ${it.position}` : moving ? `Moving to ${it.commanded}` : "Not detected") + (it.failed ? ", failed" : ""),
    tone: it.failed ? "danger" : detected || moving ? null : "warning",
    reasons: detected ? [] : ["Protection goes down every leg until it is detected in one position."],
    facts: [["Locked", it.locked ? "Yes" : "No"], ["Block", geometry.blockAt(plan.legs[0])], ["Place", placeName(plan.legs[0], geometry)]],
  };
}

function driver(cab, now) {
  return cab && `${cab.driver}, cab ${cab.connected ? "connected" : `NOT connected, last heard ${format.moment(cab.last_heard, now)}`}`;
}

function gateway(id, state) {
  const title = `Gateway ${id}`;
  const it = state.gateways.get(id);
  if (!it) return { title, verdict: "Has not reported" };
  return {
    title,
    verdict: format.sentence(it.state),
    tone: GATEWAY_TONES[it.state],
    facts: [["Last heard", format.moment(it.last_heard, state.at)], ["Clock", format.sentence(format.clockOffset(it.clock_offset))], ["Blocks", String(it.blocks)], ["Trains", format.names(it.trains, 12)]],
  };
}

function occupancy(id, state) {
  const title = "Unidentified occupancy";
  const it = findOccupancy(state, id);
  if (!it) return { title, verdict: `No longer in block ${id}` };
  return {
    title,
    verdict: it.seen ? "No train’s report explains it" : "Something may have got in unseen",
    tone: it.seen ? "danger" : "warning",
    facts: [["Blocks", format.names(it.blocks)], ["Count", it.axles ? format.count(it.axles, "axle") : "Not known"], ["S2 protected", format.extent(it.s2)]],
    actions: [[`Declare ${id} clear…`, commands.clearBlock(id)]],
  };
}

const KINDS = { train, block, switch: points, gateway, occupancy };

export const describe = ({ kind, id }, ...context) => KINDS[kind]?.(id, ...context) ?? { title: id, verdict: "" };
