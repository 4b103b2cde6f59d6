// From the train's part of the state to what the driver sees, most urgent first. Nothing here touches the page.

import { spoken } from "../../core/i18n.js";
import * as format from "../../core/format.js";
import { say } from "./words.js";

const PENDING = ["sent", "received", "read"];

/** @param {Duty} duty @param {boolean} live @param {number} now @param {{leave(): void, givePosition(): void}} actions @returns {CabCard[]} */
export function cardsFor(duty, live, now, actions) {
  const { view, train } = duty;
  if (!view.cab?.mine) {
    const text = view.cab ? say("relieved", { ...view.cab, train, time: format.time(view.cab.since) }) : say("notSignedOn", { train });
    return [{ key: "relieved", look: "pending", title: say("signedOff"), lines: [["lead", text]], button: [say("understood"), actions.leave], alert: "call", takeover: true }];
  }
  const stops = [...cancellations(duty), ...stopOrder(duty)];
  const current = view.warrants.find(({ state }) => state === "in_force");
  if (current?.overrun) {
    stops.push({ key: `overrun ${current.id}`, look: "danger", title: say("overrun"), lines: [["big", say("stop")], ["", say("overrunAdvice")]], alert: "call" });
  }
  if (current?.obstructed) {
    stops.push({ key: `obstructed ${current.id}`, look: "danger", title: say("obstructed"), lines: [["big", say("stop")], ["", say("overrunAdvice")]], alert: "call" });
  }
  const pending = view.warrants.filter(({ state }) => PENDING.includes(state)).map((each) => offered(duty, each, live && !stops.length && current));
  /** @type {CabCard[]} */
  const unread = view.notices.filter((each) => !each.overtaken && !duty.hasRead("notice", each) && each.id !== view.stopped).map((each) => ({
    ...notice(each), look: "notice", alert: "call", button: [say("haveRead"), () => duty.acknowledge("notice", "read", each.id)],
  }));
  /** @type {CabCard} */
  const asked = isAsked(view) && {
    key: `asked ${view.cab.asked_at}`, look: "notice", title: say("asked"), lines: [], alert: "once", button: [say("givePosition"), actions.givePosition],
  };
  const authority = current ? inForce(duty, current, live, now, stops.length > 0, pending.length > 0) : !pending.length && !stops.length && none(duty, live);
  return [...stops, current && braking(duty, current, live, now), ...unread, current && authority, ...pending, asked, !current && authority].filter(Boolean);
}

/** @param {CabView} view */
export const isAsked = ({ cab, position }) => cab?.asked_at != null && !(position?.reported_at >= cab.asked_at);

/** @param {Duty} duty @returns {CabCard[]} */
export function earlierCards(duty) {
  const { notices, warrants, stopped } = duty.view;
  const crowdedOut = warrants.some(({ state }) => PENDING.includes(state)) ? warrants.filter(({ state }) => state === "in_force") : [];
  const read = notices.filter((each) => (each.overtaken || duty.hasRead("notice", each)) && each.id !== stopped).reverse();
  return [
    ...crowdedOut.map((each) => ({ key: "text", title: say("textOf", each), lines: [["", each.text]] })),
    ...read.map((each) => ({ ...notice(each), lines: [each.overtaken && ["lead", say("overtaken")], [each.overtaken ? "void" : "", each.text], queued(duty, "notice", each.id)] })),
  ].map((card) => ({ ...card, look: "past" }));
}

/** @param {Duty} duty @param {"warrant" | "notice"} kind @param {string} id */
const queued = (duty, kind, id) => duty.isQueued(kind, "read", id) && ["small", say("queued")];

/** @param {CabNotice} notice */
const notice = ({ id, title, at, text }) => ({ key: `notice ${id}`, title: title || say("noticeTitle"), at, lines: [["lead", text]] });

/** @param {Duty} duty @returns {CabCard[]} */
function cancellations(duty) {
  const { warrants, cab } = duty.view;
  const current = warrants.find(({ state }) => state === "in_force");
  /** @param {string} id @param {string} title @param {string} text @param {boolean} takeover @returns {CabCard} */
  const card = (id, title, text, takeover) => ({
    key: `cancelled ${id}`, look: "danger", title, lines: [["big", say("stop")], [takeover ? "lead" : "", text]], takeover,
    ...(takeover && { alert: "alarm", button: [say("understood"), () => duty.dismiss(id)] }),
  });
  const cancelled = warrants.flatMap((each) => {
    const isNews = !duty.dismissed.includes(each.id);
    // One that has been closed matters until the driver has seen it, unless a later warrant has been read back.
    const missed = each.state === "cancelled" && isNews && (duty.known.includes(each.id) || each.at > cab.since) && !(current?.at > each.at);
    return each.state === "cancelling" || missed ? [{ ...card(each.id, say("cancelled", each), isNews ? each.cancel : say("cancelAdvice"), isNews), at: each.ordered_at }] : [];
  });
  const gone = duty.known.filter((id) => !warrants.some((each) => each.id === id));
  return [...cancelled, ...gone.map((id) => card(id, say("gone", { id }), say("goneAdvice"), true))];
}

/** @param {Duty} duty @returns {CabCard[]} */
function stopOrder(duty) {
  const id = duty.view.stopped;
  if (id === null) return [];
  const order = duty.view.notices.find((each) => each.id === id);
  const card = { key: `stop ${id}`, look: "danger", title: say("stopOrder"), at: order?.at };
  if (!order || duty.hasRead("notice", order)) return [{ ...card, lines: [["big", say("stop")], ["", say("stopHolds")], queued(duty, "notice", id)] }];
  return [{ ...card, lines: [["big", say("stop")], ["lead", order.text]], button: [say("haveRead"), () => duty.acknowledge("notice", "read", id)], alert: "alarm", takeover: true }];
}

/** @param {Duty} duty @param {CabWarrant} warrant @param {CabWarrant} current @returns {CabCard} */
function offered(duty, warrant, current) {
  const lines = [["caution", `${say("pendingId", warrant)}. ${current ? say("pendingExtension", current) : say("pendingWait")}`]];
  const card = { key: `warrant ${warrant.id}`, look: "pending", title: say("pending"), at: warrant.ordered_at };
  if (!duty.hasRead("warrant", warrant)) {
    return { ...card, lines: [...lines, ["", warrant.text]], alert: "call", button: [say("haveRead"), () => duty.acknowledge("warrant", "read", warrant.id)] };
  }
  const words = spoken(duty.view.language, "read_back", { train: duty.train, limit: warrant.to });
  return { ...card, lines: [...lines, ["", say("readBack")], ["lead", words], queued(duty, "warrant", warrant.id), ["small", warrant.text]] };
}

/**
 * The twin says when to brake. Without the twin, the train is taken to run on at its last speed.
 * @param {Duty} duty @param {CabWarrant} warrant @param {boolean} live @param {number} now @returns {CabCard}
 */
function braking({ view: { limit, position }, at }, warrant, live, now) {
  if (limit?.distance == null) return null;
  const overdue = !live && position.speed > 0 && limit.distance - position.speed * (now - at) <= limit.brake_within;
  if (!limit.brake && !overdue) return null;
  const lines = [["big", say("brake")], !live && ["", say("brakeEstimated")]];
  return { key: `brake ${warrant.id}`, look: "danger brake", title: say("brakeFor", warrant), lines, alert: "brake" };
}

/** @param {Duty} duty @param {CabWarrant} warrant @param {boolean} live @param {number} now @param {boolean} stopped @param {boolean} crowded @returns {CabCard} */
function inForce({ view: { limit, position, tracking }, at }, warrant, live, now, stopped, crowded) {
  const key = `in force ${warrant.id}`;
  const [to, text] = [["lead", say("limit", warrant)], ["", warrant.text]];
  const doubt = !live && ["caution", say("lastKnownAdvice", { time: format.time(at, now) })];
  if (stopped || doubt) return { key, look: "unconfirmed", title: say(stopped ? "held" : "lastKnown", warrant), at: warrant.ordered_at, lines: [doubt, to, !crowded && text], alert: stopped ? null : "once" };
  let distance = [["lead", say("noDistance")], ["caution", say("noWarning")]];
  if (limit?.distance != null) {
    const caveat = tracking.source === "manual" ? "placed" : (tracking.stale || !tracking.confirmed) && "doubtful";
    const age = format.duration(now - position.reported_at);
    distance = [[crowded ? "lead" : "big", format.distance(limit.distance)], ["small", say("toGo", { age })], caveat && [crowded ? "small" : "caution", say(caveat)]];
  }
  // A pending warrant must fit on the screen too, so this one's text then moves down to the earlier cards.
  return { key, look: "valid", title: say("inForce", warrant), at: warrant.ordered_at, lines: [to, ...distance, !crowded && text], alert: "once" };
}

/** @param {Duty} duty @param {boolean} live @returns {CabCard} */
function none({ view, at }, live) {
  const asOf = !live && ["caution", say("asOf", { time: format.time(at) })];
  if (view.mode !== "emergency") return { key: "normal", look: live ? "" : "unconfirmed", title: say("normal"), lines: [asOf || ["", say("normalAdvice")]] };
  const last = view.warrants.at(-1);
  const ended = last && ["small", say(last.state === "cancelled" ? "wasCancelled" : "completed", { ...last, time: format.time(last.at) })];
  return { key: "none", look: "", title: say("noWarrant"), lines: [["lead", say("noWarrantAdvice")], ended, asOf], alert: "once" };
}
