"""How far a train may go, and telling the twin."""

import math
from collections.abc import Iterator

from twin.onboard.holding import Holding
from twin.onboard.journey import Passage, Wait
from twin.onboard.neighbours import Extent, Neighbours
from twin.onboard.route import Route
from twin.onboard.tables import RETRY, Tables
from twin.track.interval import to_json

FRESH = 8.0  # seconds; no authority is extended on an older table
RECHECK = 6.0  # between checks of the switches and obstacles just ahead
REPEAT = 10.0  # between reports of an authority that has not changed


class Authority:
    def __init__(self, tables: Tables, holding: Holding, neighbours: Neighbours) -> None:
        self._tables = tables
        self._holding = holding
        self._neighbours = neighbours
        self._reported: tuple[float, float | None, Wait | None] = (-math.inf, None, None)

    def limit(
        self, route: Route, front: float, extent: Extent, now: float, on_sight: bool
    ) -> tuple[float, Wait | None]:
        """The nearest thing that stops the train; no reason means the end of what it holds."""
        best: tuple[float, Wait | None] = (self._holding.passages[-1].end, None)
        for passage in self._holding.passages:
            if passage.end > front and passage.start - route.graph.network.rules.separation < best[0]:
                for found in self._limits(passage, route, front, extent, now, on_sight):
                    best = found if found[0] < best[0] else best
        self._watch(route, front, best, extent, now)
        return best

    def report(self, route: Route, front: float, end: float | None, wait: Wait | None, now: float) -> None:
        """A cut is reported at once, since another train may be about to take the track."""
        at, old_end, old_wait = self._reported
        cut = old_end is not None and (end is None or end < old_end - 1)
        changed = wait != old_wait or (end is not None and (old_end is None or end > old_end + 1))
        if cut or not 0 <= now - at < (RETRY if changed else REPEAT):
            self._reported = now, end, wait
            spans = to_json(route.spans(front, end)) if end is not None and end > front else []
            waiting = {"why": wait.why, "for": wait.other, "block": wait.block} if wait else None
            self._tables.send("authority", now, spans=spans, waiting=waiting)

    def _limits(
        self, passage: Passage, route: Route, front: float, extent: Extent, now: float, on_sight: bool
    ) -> Iterator[tuple[float, Wait]]:
        block, separation = passage.block, route.graph.network.rules.separation
        if wait := self._holding.hindrance(passage):
            yield passage.start, wait
            return
        neighbours = list(self._neighbours.limits(passage, extent, now))
        yield from neighbours
        if self._tables.age(block, now) > FRESH and passage.end > extent.authority:
            yield (
                max(passage.start, extent.authority),
                neighbours[0][1] if neighbours else Wait("reserving", None, block),
            )
        for obstacle in () if on_sight else self._tables.known[block].obstacles:
            wait = next((w for _, w in neighbours if w.other == obstacle["train"]), None)
            for span in obstacle["s2"]:
                for leg in (leg for leg in route.legs if leg.track == span["track"]):
                    low, high = sorted((leg.chainage(span["from"]), leg.chainage(span["to"])))
                    if high > max(front, passage.start) and low < passage.end:
                        yield low - separation, wait or Wait("occupied", obstacle["train"], block)

    def _watch(self, route: Route, front: float, limit: tuple[float, Wait | None], extent: Extent, now: float) -> None:
        """Keep reading the blocks just ahead. Asking to be authorised again finds a switch that has since failed."""
        end, wait = limit
        for passage in self._holding.passages:
            if passage.end <= front or passage.start > extent.horizon or self._holding.hindrance(passage):
                continue
            holds_back = wait is not None and wait.block == passage.block and end < extent.horizon
            if self._tables.age(passage.block, now) >= (RETRY if holds_back else RECHECK):
                switched = any(passage.block in blocks for blocks in route.graph.switch_blocks.values())
                self._tables.request("authorise" if switched else "table.read", passage.block, now)
