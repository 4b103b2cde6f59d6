"""The dispatcher's page with 200 moving trains: `python -m benchmarks.diagram [MINUTES]`.

The page comes from a real server. Its socket is replaced by a recording of the twin's own deltas, so that they can be
fed faster than real time. Frames are measured at the true pace, and then memory over MINUTES (60) of updates.
"""

import json
import statistics
import sys
import tempfile
from collections.abc import Iterator
from itertools import count, pairwise
from pathlib import Path
from typing import Any

from msgspec.structs import replace
from playwright.sync_api import CDPSession, Page, sync_playwright

from tests.support.browser import launch, log_in, watched_page
from tests.support.stack import Stack
from twin.core import Twin
from twin.feed import Feed, plain
from twin.track.builder import CrossingStation, lay_line
from twin.track.layout import Layout
from twin.track.network import Network, Vehicle

LINES, TRAINS_A_LINE = 10, 20
SPEED = 20.0
LAP = 30  # seconds of recording, played over and over
DELTAS_A_SECOND = 20
WATCH = 10  # seconds, for each view
HASTE = 40

# Each lap renames every train, so that anything kept for a train that has gone shows as growth.
PLAYER = """
window.WebSocket = class {
  constructor() { window.socket = this; setTimeout(() => this.onopen?.()); }
  send() {}
  close() {}
};
window.play = async (seconds, haste) => {
  const tape = (window.tape ??= { ...(await (await fetch("/tape")).json()), played: 0 });
  const [first, began] = [tape.played, performance.now()];
  while (tape.played < first + seconds * tape.rate) {
    const due = first + (performance.now() - began) / 1000 * haste * tape.rate;
    for (let batch = 0; tape.played <= due && batch < 5 * tape.rate; batch++, tape.played++) {
      const [lap, place] = [Math.floor(tape.played / tape.frames.length), tape.played % tape.frames.length];
      if (!socket.onmessage) break;
      // After a pause the page reconnects, and needs the lap from its snapshot on.
      for (const frame of tape.frames.slice(tape.socket === socket ? place : 0, place + 1)) {
        socket.onmessage({ data: frame.replaceAll("T0-", `T${lap}-`) });
      }
      tape.socket = socket;
    }
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
};
window.watch = async (seconds, dragging) => {
  const { diagram } = await import("/static/frontend/js/pages/dashboard.js");
  const times = [];
  let going = true;
  requestAnimationFrame(function frame(time) {
    times.push(time);
    if (dragging) diagram.viewport.pan(4 * Math.cos(time / 500), 0);
    if (going) requestAnimationFrame(frame);
  });
  await play(seconds, 1);
  going = false;
  return times;
};
"""


def railway() -> Network:
    layout = Layout()
    for line in range(LINES):
        places = [CrossingStation(f"S{line}x{n}", f"Station {line}.{n}", 1 + 3 * n) for n in range(TRAINS_A_LINE + 1)]
        lay_line(layout, f"L{line}", places, speed=25.0)
    trains = (Vehicle(f"T0-{n}", 38.0, 4, 2.5, 2.5, 25.0, 5.0, 0.8, 0.9) for n in range(LINES * TRAINS_A_LINE))
    return replace(layout.network("busy", "A made-up busy railway", "UTC"), vehicles=tuple(trains))


def reports(network: Network) -> Iterator[list[dict[str, Any]]]:
    """A train between each two stations, reporting every second. The first batch sets the scene."""
    sections = sorted(network.tracks, key=lambda track: -track.length)[: len(network.vehicles)]
    spans = [(block.id, span) for block in network.blocks for span in block.spans]
    homes = [max(((b, s) for b, s in spans if s.track == t.id), key=lambda h: h[1].end - h[1].start) for t in sections]
    occupied = {block for block, _ in homes}

    def position(n: int, at: float) -> dict[str, Any]:
        front = {"track": sections[n].id, "offset": homes[n][1].start + 150 + SPEED * at}
        motion = {"direction": "up", "speed": SPEED, "ahead": 10, "behind": 10}
        return {"type": "position", "at": at, "train": network.vehicles[n].id, "front": front, **motion}

    yield [
        *(position(n, 0) for n in range(len(homes))),
        *({"type": "axles", "at": 0, "block": b.id, "count": 4 * (b.id in occupied)} for b in network.blocks),
        *({"type": "switch", "at": 0, "switch": s.id, "position": next(iter(s.positions))} for s in network.switches),
    ]
    for step in range(1, LAP * DELTAS_A_SECOND):
        yield [position(n, step / DELTAS_A_SECOND) for n in range(step % DELTAS_A_SECOND, len(homes), DELTAS_A_SECOND)]


def record(network: Network) -> list[str]:
    twin, numbers, frames = Twin(network), count(1), list[str]()
    feed = Feed(twin)
    for seq, batch in enumerate(reports(network)):
        at = batch[0]["at"]
        for event in batch:
            outcome = twin.apply({**event, "received": at, "gateway": "field", "boot": "1", "seq": next(numbers)})
            assert outcome.ok, outcome
        twin.apply({"type": "tick", "at": at, "received": at})
        changes = plain(feed.delta())
        frame = {"type": "delta", "changes": changes} if seq else {"type": "snapshot", "state": feed.state}
        frames.append(json.dumps({**frame, "seq": seq, "revision": 1}))
    return frames


def metrics(devtools: CDPSession) -> dict[str, float]:
    return {each["name"]: each["value"] for each in devtools.send("Performance.getMetrics")["metrics"]}


def frames(page: Page, devtools: CDPSession, view: str, dragging: bool = False) -> None:
    before = metrics(devtools)
    times = page.evaluate("([seconds, dragging]) => watch(seconds, dragging)", [WATCH, dragging])
    cpu = 1000 * (metrics(devtools)["ThreadTime"] - before["ThreadTime"])
    gaps = [later - earlier for earlier, later in pairwise(times)]
    slow = statistics.quantiles(gaps, n=20)[-1]
    print(f"{view:24}{1000 / statistics.mean(gaps):10.0f}{slow:14.0f}{cpu / len(times):14.1f}{cpu / WATCH:14.0f}")


def memory(page: Page, devtools: CDPSession, minutes: float) -> None:
    print(f"\n{'minutes':>8}{'heap, MB':>12}{'nodes':>10}{'listeners':>12}")
    page.evaluate("([seconds, haste]) => play(seconds, haste)", [LAP - 3 * WATCH % LAP, HASTE])
    laps = max(round(minutes * 60 / LAP / 6), 1)
    for sample in range(7):  # always at the end of a lap, when the picture is the same
        if sample:
            page.evaluate("([seconds, haste]) => play(seconds, haste)", [laps * LAP, HASTE])
        page.wait_for_timeout(1000)
        devtools.send("HeapProfiler.collectGarbage")
        now = metrics(devtools)
        heap = now["JSHeapUsedSize"] / 1e6
        print(f"{sample * laps * LAP / 60:8.0f}{heap:12.1f}{now['Nodes']:10.0f}{now['JSEventListeners']:12.0f}")


def measure(stack: Stack, minutes: float) -> None:
    network = railway()
    area, tape = stack.add_area(network), {"frames": record(network), "rate": DELTAS_A_SECOND}
    print(f"{len(network.vehicles)} trains, {len(network.blocks)} blocks, {len(network.signals)} signals, 1920 × 1080")
    with sync_playwright() as playwright:
        problems: list[str] = []
        page = watched_page(launch(playwright), stack.url, problems)
        page.set_viewport_size({"width": 1920, "height": 1080})
        page.add_init_script(PLAYER)
        page.route("**/tape", lambda route: route.fulfill(json=tape))
        page.route("**/clock/", lambda route: route.fulfill(json={"now": -86400, "logged_in": True}))
        log_in(page, *stack.add_user())
        page.goto(f"/areas/{area}/")
        page.evaluate("play(0.05, 1)")
        page.locator("#trains .row").nth(len(network.vehicles) - 1).wait_for(state="attached")
        devtools = page.context.new_cdp_session(page)
        devtools.send("Performance.enable")

        print(f"\n{'':24}{'frames/s':>10}{'95th pc, ms':>14}{'CPU ms/frame':>14}{'CPU ms/s':>14}")
        frames(page, devtools, "everything in view")
        frames(page, devtools, "dragging it all", dragging=True)
        for _ in range(5):
            page.click("#zoom-in")
        frames(page, devtools, "dragging, zoomed in", dragging=True)
        page.click("#zoom-fit")
        if minutes:
            memory(page, devtools, minutes)
        assert not problems, problems


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        stack = Stack(Path(folder))
        try:
            measure(stack.start(), float(sys.argv[1]) if sys.argv[1:] else 60)
        finally:
            stack.stop()
