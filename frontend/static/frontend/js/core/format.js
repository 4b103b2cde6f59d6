// Figures as a dispatcher reads them.

import { LOCALE, t, tn, tx } from "./i18n.js";

const timeZone = document.body.dataset.timezone;

/** @param {Intl.DateTimeFormatOptions} options */
export function inAreaZone(options) {
  try {
    return new Intl.DateTimeFormat(LOCALE, { hourCycle: "h23", ...options, timeZone });
  } catch {
    // A zone that this browser has not heard of: show UTC, and say so.
    return new Intl.DateTimeFormat(LOCALE, { hourCycle: "h23", ...options, timeZone: "UTC", timeZoneName: "short" });
  }
}

const timeOfDay = inAreaZone({ hour: "2-digit", minute: "2-digit", second: "2-digit" });
const day = inAreaZone({ day: "numeric", month: "short" });

/** A time in the area's zone, with its date if that is not the day of `now`. @param {number} seconds @param {number} now */
export function time(seconds, now = seconds) {
  const date = day.format(seconds * 1000);
  const clock = timeOfDay.format(seconds * 1000);
  return date === day.format(now * 1000) ? clock : t("{date} {time}", { date, time: clock });
}

/** @type {Intl.NumberFormat[]} */
const numberForms = [];

/** With the language's decimal sign. Thousands are not marked: 1.200 would read as a fraction to half of the readers. @param {number} value @param {number} [decimals] */
export const number = (value, decimals) =>
  (numberForms[decimals] ??= new Intl.NumberFormat(LOCALE, { minimumFractionDigits: decimals, maximumFractionDigits: decimals, useGrouping: false })).format(value);

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds < 90) return `${Math.max(0, Math.round(seconds))} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${Math.round(seconds / 3600)} h`;
}

/** @param {number} seconds @param {number} now */
export const moment = (seconds, now) => (seconds == null ? t("never") : t("{time} ({duration} ago)", { time: time(seconds, now), duration: duration(now - seconds) }));
/** @param {number | null} metresASecond */
export const speed = (metresASecond) => (metresASecond == null ? "– km/h" : `${Math.round(Math.abs(metresASecond) * 3.6)} km/h`);
/** @param {number} metres */
export const distance = (metres) => (Math.round(metres) < 1000 ? `${Math.round(metres)} m` : `${number(metres / 1000, 2)} km`);
/** @param {Interval} interval */
export const extent = (interval) => distance(interval.reduce((sum, span) => sum + span.to - span.from, 0));
/** @param {number} n */
export const axles = (n) => tn("{n} axle", "{n} axles", n);
/** @param {string} text */
export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const byName = new Intl.Collator("en", { numeric: true }).compare;
/** @template Entry @param {Iterable<[string, Entry]>} entries */
export const inOrder = (entries) => [...entries].sort(([a], [b]) => byName(a, b));

/** As railways write it: 12+345. @param {number} km */
export function kilometre(km) {
  const metres = Math.round(Math.abs(km) * 1000 + 1e-6);
  return `${km < 0 && metres ? "-" : ""}${Math.floor(metres / 1000)}+${String(metres % 1000).padStart(3, "0")}`;
}

/** @param {number} seconds */
export function clockOffset(seconds) {
  if (seconds == null) return t("not measured yet");
  const size = Math.abs(seconds);
  if (size < 0.05) return tx("clock", "right");
  const by = size < 10 ? `${number(size, 1)} s` : duration(size);
  return seconds > 0 ? t("{by} ahead", { by }) : t("{by} behind", { by });
}

/** @param {string[]} list */
export function names(list, most = 6) {
  return list.slice(0, most).join(", ") + (list.length > most ? ` ${t("and {n} more", { n: list.length - most })}` : "");
}
