// The diagram inside an admin page: the element being edited, and what the checks found.

import { part, setText } from "../../../core/dom.js";
import { said } from "../../../core/i18n.js";
import { spot } from "../../../core/things.js";
import { circle } from "../geometry.js";
import { diagram, drawing } from "./canvas.js";

const RING = circle(11);
const SHAPES = { warning: "M0 -6L6 0L0 6L-6 0Z", error: "M-5 -5H5V5H-5Z" };

/** @param {Interval} spans */
function choose(spans) {
  const points = spans.filter((span) => span.from === span.to);
  diagram.drawIntervals("chosen", [{ key: "chosen", interval: spans, class: "selection chosen" }]);
  diagram.drawMarkers("chosen", points.map(({ track, from }, key) => ({ key, location: { track, offset: from }, class: "chosen-point", d: RING })));
  diagram.focus(spans);
}

/** @param {Finding[]} findings */
const tell = (findings) => setText(part("said"), findings.slice(0, 2).map((finding) => said(finding, "text")).join(" "), "found");

/** The admin's "Show" links name a place in the address. */
function followAddress() {
  const asked = new URLSearchParams(location.hash.slice(1));
  const [track, offset] = [asked.get("track"), Number(asked.get("offset"))];
  if (!diagram.geometry.tracks.has(track)) return choose(drawing.chosen);
  choose(spot({ track, offset }));
  tell(drawing.findings.filter((finding) => finding.track === track && Math.abs(finding.offset - offset) < 0.01));
}

diagram.drawMarkers("marks", drawing.findings.map((finding, key) => ({
  key, location: finding, class: `finding ${finding.severity}`, d: SHAPES[finding.severity], thing: { kind: "finding", id: String(key) },
})));
diagram.onPick(({ thing }) => thing?.kind === "finding" && tell([drawing.findings[Number(thing.id)]]));
addEventListener("hashchange", followAddress);
followAddress();
