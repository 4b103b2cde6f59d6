// The diagram inside an admin page: the element being edited, and what the checks found.

import { setText } from "../../../core/dom.js";
import { sentence } from "../../../core/i18n.js";
import { diagram, drawing } from "./canvas.js";

const RING = "M-11 0a11 11 0 1 0 22 0a11 11 0 1 0 -22 0";
const SHAPES = { warning: "M0 -6L6 0L0 6L-6 0Z", error: "M-5 -5H5V5H-5Z" };

function choose(spans) {
  const points = spans.filter((span) => span.from === span.to);
  diagram.drawIntervals("chosen", [{ key: "chosen", interval: spans, class: "selection chosen" }]);
  diagram.drawMarkers("chosen", points.map(({ track, from }, key) => ({ key, location: { track, offset: from }, class: "chosen-point", d: RING })));
  diagram.focus(spans);
}

const tell = (findings) => setText(document.getElementById("said"), findings.slice(0, 2).map(({ text }) => sentence(text)).join(" "), "found");

/** The admin's "Show" links name a place in the address. */
function followAddress() {
  const asked = new URLSearchParams(location.hash.slice(1));
  const [track, offset] = [asked.get("track"), Number(asked.get("offset"))];
  if (!diagram.geometry.tracks.has(track)) return choose(drawing.chosen);
  choose([{ track, from: offset, to: offset }]);
  tell(drawing.findings.filter((finding) => finding.track === track && Math.abs(finding.offset - offset) < 0.01));
}

diagram.drawMarkers("marks", drawing.findings.map((finding, key) => ({
  key, location: finding, class: `finding ${finding.severity}`, d: SHAPES[finding.severity], thing: { finding },
})));
diagram.addEventListener("pick", ({ detail }) => detail.thing?.finding && tell([detail.thing.finding]));
addEventListener("hashchange", followAddress);
followAddress();
