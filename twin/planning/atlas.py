"""The track as warrants see it: hops from one limit to the next, and the blocks under a train that stands there."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from twin.planning import stations
from twin.track.graph import Graph, Piece, Way
from twin.track.interval import EPSILON
from twin.track.paths import Leg, Step, leading_to
from twin.track.places import limit_of
from twin.track.walk import Cursor
from twin.track.words import describe

_MOST_WAYS = 2000  # pieces walked between one limit and the next; only a maze with no signals has more


class TooIntricate(Exception):
    """There are too many ways to list."""


class Run(NamedTuple):
    """Part of one piece, in the direction of travel."""

    piece: Piece
    up: bool
    start: float
    end: float

    @property
    def length(self) -> float:
        return abs(self.end - self.start)

    @property
    def tip(self) -> Cursor:
        return self.piece.track, self.end, self.up

    def covers(self, offset: float) -> bool:
        return min(self.start, self.end) - EPSILON <= offset <= max(self.start, self.end) + EPSILON


Runs = tuple[Run, ...]  # a path, or a train's body from rear to front


class Hop(NamedTuple):
    to: str
    runs: Runs
    blocks: int
    ways: tuple[Way, ...]  # over switches


class Atlas:
    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.bit = {name: 1 << index for index, name in enumerate(graph.blocks)}
        self.limits: dict[tuple[Piece, bool], list[tuple[float, str]]] = defaultdict(list)
        for name in (*graph.signals, *sorted(graph.borders), *graph.network.buffer_stops):
            place = limit_of(graph, name)
            self.limits[graph.piece_at(*place), place[2]].append((place[1], name))
        self.names = {station.id: station.name or station.id for station in graph.network.stations}
        self.roads: dict[Piece, list[tuple[str, float, float]]] = defaultdict(list)
        self.station_in: dict[str, str] = {}  # by block
        self.platform_blocks = 0
        for station in graph.network.stations:
            self.platform_blocks |= self.mask(piece.block for piece, _, _ in stations.platforms(graph, station))
            for piece, low, high in stations.roads(graph, station):
                self.roads[piece].append((station.id, low, high))
                self.station_in.setdefault(piece.block, station.id)
        self.hops = lru_cache(maxsize=4096)(self._hops)
        self.leading_to = lru_cache(maxsize=1024)(self._leading_to)

    def mask(self, blocks: Iterable[str]) -> int:
        return sum({self.bit[name] for name in blocks})

    def under(self, body: Runs) -> int:
        return self.mask(run.piece.block for run in body if run.length > EPSILON)

    def seconds(self, runs: Runs, top_speed: float) -> float:
        tracks = self.graph.tracks
        return sum(run.length / min(top_speed, tracks[run.piece.track].speed_limit or top_speed) for run in runs)

    def place(self, run: Run) -> str:
        """Where a train stands, in words."""
        if station := self.station_in.get(run.piece.block):
            return self.names[station]
        for offset, name in self.limits.get((run.piece, run.up), ()):
            if abs(offset - run.end) <= EPSILON:
                return name
        return describe(self.graph.tracks[run.piece.track], run.end)

    def runs_of(self, legs: Sequence[Leg]) -> Runs:
        found = []
        for track, start, end, up in legs:
            for piece in self.graph.pieces[track][:: 1 if up else -1]:
                low, high = max(piece.start, min(start, end)), min(piece.end, max(start, end))
                if high > low or (start == end and piece is self.graph.piece_at(track, end, up)):
                    found.append(Run(piece, up, *((low, high) if up else (high, low))))
        return tuple(found)

    def body_behind(self, runs: Runs, length: float, likely: Collection[str]) -> Runs:
        """A train at the end of these runs. Where it is longer than they are, it lies over the `likely` blocks."""
        first = runs[0]
        runs = (first._replace(start=first.piece.edge(not first.up)), *runs[1:])
        while sum(run.length for run in runs) < length:
            behind = list(self.graph.beyond(runs[0].piece, not runs[0].up))
            if not behind:
                break
            piece, back, _ = next((step for step in behind if step[0].block in likely), behind[0])
            runs = (Run(piece, not back, piece.edge(back), piece.edge(not back)), *runs)
        return last_part(runs, length)

    def _leading_to(self, target: str) -> set[Step]:
        """Where a station or a limit can be reached from without reversing."""
        if target not in self.names:
            place = limit_of(self.graph, target)
            return leading_to(self.graph, [(self.graph.piece_at(*place), place[2])])
        pieces = [piece for piece, roads in self.roads.items() if any(road[0] == target for road in roads)]
        return leading_to(self.graph, [(piece, up) for piece in pieces for up in (True, False)])

    def _hops(self, piece: Piece, up: bool, offset: float) -> list[Hop]:
        """Every way from here to the first limit that faces the train."""
        found, walked = [], 0
        stack: list[tuple[Runs, tuple[Way, ...], Run]] = [((), (), Run(piece, up, offset, piece.edge(up)))]
        while stack:
            if (walked := walked + 1) > _MOST_WAYS:
                raise TooIntricate
            before, ways, run = stack.pop()
            ahead = [
                (abs(at - run.start), at, name)
                for at, name in self.limits.get((run.piece, run.up), ())
                if run.covers(at) and (before or abs(at - run.start) > EPSILON or name in self.graph.borders)
            ]
            if ahead:
                _, at, name = min(ahead, key=lambda limit: limit[0])
                runs = (*before, run._replace(end=at))
                found.append(Hop(name, runs, self.mask(run.piece.block for run in runs), ways))
                continue
            for following, onward, way in reversed(list(self.graph.beyond(run.piece, run.up))):
                if all(following is not earlier.piece for earlier in before):
                    whole = Run(following, onward, following.edge(not onward), following.edge(onward))
                    stack.append(((*before, run), (*ways, way) if way and way.switch else ways, whole))
        return found


@lru_cache(maxsize=8)
def atlas_of(graph: Graph) -> Atlas:
    return Atlas(graph)


def last_part(runs: Runs, length: float) -> Runs:
    for index in range(len(runs) - 1, -1, -1):
        run = runs[index]
        if run.length >= length - EPSILON:
            start = round(run.end - length if run.up else run.end + length, 6)
            return (Run(run.piece, run.up, start, run.end), *runs[index + 1 :])
        length -= run.length
    return runs


def short_of(runs: Runs, body: Runs) -> Runs | None:
    """The part of a path that leads up to a standing train, or None if the train is not on it."""
    for index, run in enumerate(runs):
        for part in (part for part in body if part.piece is run.piece):
            low = max(min(run.start, run.end), min(part.start, part.end))
            high = min(max(run.start, run.end), max(part.start, part.end))
            if high - low > EPSILON:
                return (*runs[:index], run._replace(end=low if run.up else high))
    return None


def turned(body: Runs) -> Runs:
    """The same train once the driver has changed ends."""
    return tuple(Run(run.piece, not run.up, run.end, run.start) for run in reversed(body))
