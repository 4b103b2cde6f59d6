"""A route: tracks one after another, measured by one running distance (the chainage)."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from twin.track.graph import Graph, Way
from twin.track.interval import EPSILON, Interval
from twin.track.walk import Cursor


class Leg(NamedTuple):
    """One whole track, run in one direction."""

    track: str
    up: bool
    start: float  # chainage at which the route enters it
    length: float

    @property
    def end(self) -> float:
        return self.start + self.length

    def chainage(self, offset: float) -> float:
        return self.start + (offset if self.up else self.length - offset)

    def offset(self, chainage: float) -> float:
        run = min(max(chainage - self.start, 0.0), self.length)
        return run if self.up else self.length - run


class Route:
    """Unchanging. A route made from another keeps its chainages; turning it round negates them."""

    def __init__(self, graph: Graph, legs: Iterable[Leg]) -> None:
        self.graph = graph
        self.legs = tuple(legs)
        self.start = self.legs[0].start
        self.end = self.legs[-1].end
        self._starts = [leg.start for leg in self.legs]

    @classmethod
    def along(cls, graph: Graph, track: str, up: bool) -> "Route":
        return cls(graph, [Leg(track, up, 0.0, graph.tracks[track].length)])

    def onward(self, ways: Iterable[Way]) -> "Route":
        legs = list(self.legs)
        for way in ways:
            legs.append(Leg(way.track, way.up, legs[-1].end, self.graph.tracks[way.track].length))
        return Route(self.graph, legs)

    def between(self, start: float, end: float) -> "Route":
        """Only the legs that reach into that stretch."""
        return Route(self.graph, self.legs[self._index(start) : self._index(end) + 1])

    def turned(self) -> "Route":
        return Route(self.graph, (Leg(leg.track, not leg.up, -leg.end, leg.length) for leg in reversed(self.legs)))

    def place(self, chainage: float) -> Cursor:
        """Where a chainage is. One beyond either end of the route gives that end."""
        leg = self.legs[self._index(chainage)]
        return leg.track, leg.offset(chainage), leg.up

    def spans(self, start: float, end: float) -> Interval:
        spans = []
        for leg in self.legs[self._index(start) : self._index(end) + 1]:
            low, high = sorted((leg.offset(start), leg.offset(end)))
            if high - low > EPSILON:
                spans.append((leg.track, low, high))
        return spans

    def joints(self) -> Iterator[tuple[float, Way]]:
        """Each way taken from one track to the next, with its chainage."""
        for before, leg in zip(self.legs, self.legs[1:], strict=False):
            ways = self.graph.ways[before.track, before.up]
            yield leg.start, next(way for way in ways if (way.track, way.up) == (leg.track, leg.up))

    def boundaries(self) -> Iterator[tuple[float, str, str]]:
        """Each block boundary in running order: chainage, the block before it and the block after."""
        block = None
        for leg in self.legs:
            pieces = self.graph.pieces[leg.track]
            for piece in pieces if leg.up else reversed(pieces):
                if block is not None and block != piece.block:
                    yield leg.chainage(piece.edge(not leg.up)), block, piece.block
                block = piece.block

    def _index(self, chainage: float) -> int:
        return max(bisect_right(self._starts, chainage) - 1, 0)
