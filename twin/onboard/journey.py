"""What a train is to do, and its way through each block."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from twin.onboard.point import Point
from twin.onboard.route import Route
from twin.track.block_ends import name_of
from twin.track.graph import Graph, Piece

Spot = tuple[str, float]  # a track and an offset
CLEARANCE = 35.0  # a stop is kept this far inside its block, so that the location error does not reach the next


@dataclass(frozen=True, slots=True)
class Call:
    name: str
    places: tuple[Spot, ...]  # for the middle of the train; any one will do
    depart: float = -math.inf  # not before this time
    dwell: float = 0.0  # nor sooner than this after arriving
    terminus: bool = False  # it may leave by the way that it came
    meet: bool = False  # a terminus whose block it shares with a train from the other end

    @classmethod
    def at_station(
        cls, graph: Graph, station: str, depart: float = -math.inf, dwell: float = 0.0, terminus: bool = False
    ) -> "Call":
        platforms = [p for found in graph.network.stations if found.id == station for p in found.platforms]
        if not platforms:
            raise ValueError(f"There is no station {station} with a platform.")
        return cls(station, tuple((p.track, (p.start + p.end) / 2) for p in platforms), depart, dwell, terminus)

    @property
    def ends_run(self) -> bool:
        return self.terminus or self.meet

    def pieces(self, graph: Graph) -> list[Piece]:
        return [graph.piece_at(track, offset, False) for track, offset in self.places]


class Stop(NamedTuple):
    front: float  # chainage
    call: Call


class Wait(NamedTuple):
    """Why the train may go no further."""

    why: str
    other: str | None = None  # a train, switch or station
    block: str | None = None


@dataclass(slots=True, eq=False)
class Passage:
    """The route through one block, and what the train has agreed with others there."""

    block: str
    start: float  # chainages
    end: float
    near: str  # the block's ends at those chainages
    far: str
    entry: str  # the end that it came in by, which stays the same when it turns back
    share: tuple[str, ...] = ()
    meet: bool = False
    slot: tuple[float, float] | None = None
    since: float = math.inf  # when it was first seen to be reserved
    passed_at: float | None = None
    rears: dict[str, float] = field(default_factory=dict)  # metres from `start` to the rear of each train ahead
    points: dict[str, Point] = field(default_factory=dict)  # with each train that faces it

    @property
    def turned(self) -> bool:
        return self.entry == self.far

    def turn(self) -> None:
        self.start, self.end, self.near, self.far = -self.end, -self.start, self.far, self.near
        self.share = tuple(end for end in self.share if end != self.entry)  # nobody may come in head-on

    def stop_for(self, call: Call, route: Route, length: float) -> float | None:
        """Where the front stops, if the call can be made in this block."""
        middles = (leg.chainage(at) for track, at in call.places for leg in route.legs if leg.track == track)
        middle = next((middle for middle in middles if self.start <= middle <= self.end), None)
        if middle is None:
            return None
        return min(max(middle + length / 2, self.start + length + CLEARANCE), self.end - CLEARANCE)


def pieces_along(route: Route) -> Iterator[tuple[Piece, bool, float, float]]:
    """Each piece, the direction on it, and the chainages of its two edges."""
    for leg in route.legs:
        pieces = route.graph.pieces[leg.track]
        for piece in pieces if leg.up else reversed(pieces):
            yield piece, leg.up, leg.chainage(piece.edge(not leg.up)), leg.chainage(piece.edge(leg.up))


def passages(route: Route, start: float, end: float) -> list[Passage]:
    """For the blocks that reach into that stretch. The route must run right through them."""
    found = []
    for block, run in groupby(pieces_along(route), lambda step: step[0].block):
        steps = list(run)
        (first, inwards, low, _), (last, outwards, _, high) = steps[0], steps[-1]
        if high > start + 0.001 and low < end - 0.001:
            near = name_of((first, not inwards))
            found.append(Passage(block, low, high, near, name_of((last, outwards)), entry=near))
    return found
