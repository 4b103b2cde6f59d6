// Figures as a dispatcher reads them.

const timeZone = document.body.dataset.timezone;

export function inAreaZone(options) {
  try {
    return new Intl.DateTimeFormat("en-GB", { ...options, timeZone });
  } catch {
    // A zone that this browser has not heard of: show UTC, and say so.
    return new Intl.DateTimeFormat("en-GB", { ...options, timeZone: "UTC", timeZoneName: "short" });
  }
}

const timeOfDay = inAreaZone({ hour: "2-digit", minute: "2-digit", second: "2-digit" });
const day = inAreaZone({ day: "numeric", month: "short" });

/** A time in the area's zone, with its date if that is not the day of `now`. */
export function time(seconds, now = seconds) {
  const date = day.format(seconds * 1000);
  return (date === day.format(now * 1000) ? "" : `${date} `) + timeOfDay.format(seconds * 1000);
}

export function duration(seconds) {
  if (seconds < 90) return `${Math.max(0, Math.round(seconds))} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${Math.round(seconds / 3600)} h`;
}

export const moment = (seconds, now) => (seconds == null ? "never" : `${time(seconds, now)} (${duration(now - seconds)} ago)`);
export const speed = (metresASecond) => (metresASecond == null ? "– km/h" : `${Math.round(Math.abs(metresASecond) * 3.6)} km/h`);
export const distance = (metres) => (metres < 1000 ? `${Math.round(metres)} m` : `${(metres / 1000).toFixed(2)} km`);
export const extent = (interval) => distance(interval.reduce((sum, span) => sum + span.to - span.from, 0));
export const count = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;
export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const byName = new Intl.Collator("en", { numeric: true }).compare;

/** As railways write it: 12+345. */
export function kilometre(km) {
  const metres = Math.round(Math.abs(km) * 1000 + 1e-6);
  return `${km < 0 && metres ? "-" : ""}${Math.floor(metres / 1000)}+${String(metres % 1000).padStart(3, "0")}`;
}

export function clockOffset(seconds) {
  if (seconds == null) return "not measured yet";
  const size = Math.abs(seconds);
  return size < 0.05 ? "right" : `${size < 10 ? `${size.toFixed(1)} s` : duration(size)} ${seconds > 0 ? "ahead" : "behind"}`;
}

export function names(list, most = 6) {
  return list.slice(0, most).join(", ") + (list.length > most ? ` and ${list.length - most} more` : "");
}
