"""Step 1: reduce the network to runs (plain track from one switch or end to the next) that meet at nodes."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

from twin.track.graph import Graph
from twin.track.network import Network

End = tuple[str, bool]  # a track, and whether this is its end rather than its start

PLATFORM_WIDTH = 96.0  # room for a train's label
LEG_WIDTH = 34.0  # room for a switch's angled leg before the first block boundary
_STRAIGHT_NAMES = {"normal", "straight", "main", "through", "n", "+"}


def parse_end(text: str) -> End:
    track, _, which = text.rpartition(":")
    return track, which == "end"


@dataclass
class Piece:
    """Track between two block boundaries, drawn at one scale. `start` exceeds `end` if the run goes down it."""

    track: str
    start: float
    end: float
    width: float

    @property
    def length(self) -> float:
        return abs(self.end - self.start)


@dataclass
class Run:
    pieces: list[Piece]
    ends: tuple[End, End]
    stations: frozenset[str]

    @property
    def width(self) -> float:
        return sum(piece.width for piece in self.pieces)

    @property
    def length(self) -> float:
        return sum(piece.length for piece in self.pieces)


class Topology:
    """`node` and `side` say where each track end lies: a train passes a node from one side to the other."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.bend = _bends(graph.network)
        self.joined: dict[End, list[End]] = defaultdict(list)
        for one, other in self.bend:
            self.joined[one].append(other)
        self.node: dict[End, int] = {}
        self.side: dict[End, bool] = {}
        self.members: list[list[End]] = []
        for track in graph.tracks:
            for end in ((track, False), (track, True)):
                if end not in self.node:
                    self._gather(end)
        self._cuts = {track.id: {0.0, float(track.length)} for track in graph.network.tracks}
        for block in graph.blocks.values():
            for span in block.spans:
                self._cuts[span.track].update((span.start, span.end))
        self._platforms: dict[str, list[tuple[float, str]]] = defaultdict(list)
        for station in graph.network.stations:
            for platform in station.platforms:
                self._platforms[platform.track].append(((platform.start + platform.end) / 2, station.id))
            if station.location and not station.platforms:
                self._platforms[station.location.track].append((station.location.offset, station.id))
        self.runs = self._runs()

    def _gather(self, first: End) -> None:
        members = [first]
        self.node[first], self.side[first] = len(self.members), first[1]
        for end in members:
            for other in self.joined[end]:
                if other not in self.node:
                    self.node[other], self.side[other] = self.node[first], not self.side[end]
                    members.append(other)
        self.members.append(members)

    def _plain(self, end: End) -> bool:
        return len(self.members[self.node[end]]) == 2

    def _runs(self) -> list[Run]:
        runs = []
        seen: set[str] = set()
        # Plain ends come last: what is left by then is a ring with no switch, which may begin anywhere.
        for first in sorted(self.node, key=self._plain):
            entries = []
            end = first
            while end[0] not in seen:
                seen.add(end[0])
                entries.append(end)
                far = (end[0], not end[1])
                if self._plain(far):
                    end = self.joined[far][0]
            if entries:
                runs.append(self._run(entries))
        return runs

    def _run(self, entries: list[End]) -> Run:
        pieces = []
        for track, down in entries:
            for start, end in pairwise(sorted(self._cuts[track], reverse=down)):
                # A power law keeps a 40 m switch block visible beside 5 km of open line.
                width = max(12.0, min(5 * abs(end - start) ** 0.4, 200.0))
                halts = {name for at, name in self._platforms[track] if min(start, end) <= at <= max(start, end)}
                pieces.append(Piece(track, start, end, max(width, PLATFORM_WIDTH * len(halts))))
        ends = (entries[0], (entries[-1][0], not entries[-1][1]))
        for piece, at in zip((pieces[0], pieces[-1]), ends, strict=True):
            if sum(self.side[other] == self.side[at] for other in self.members[self.node[at]]) > 1:
                piece.width = max(piece.width, LEG_WIDTH)
        if len(pieces) == 1:
            pieces[0].width = max(pieces[0].width, 26.0)
        return Run(pieces, ends, frozenset(name for track, _ in entries for _, name in self._platforms[track]))


def _bends(network: Network) -> dict[tuple[End, End], float]:
    """Every joint, both ways round, with the cost of drawing it as the straight road."""
    lines = {track.id: track.line for track in network.tracks}
    joints = [(joint, 0.0) for joint in network.links]
    for switch in network.switches:
        named = [name for name in switch.positions if name.lower() in _STRAIGHT_NAMES]
        straight = named or list(switch.positions)[:1]
        for name, pairs in switch.positions.items():
            joints += [(joint, 0.0 if name in straight else 150.0 if named else 60.0) for joint in pairs]
    bends: dict[tuple[End, End], float] = {}
    for (first, second), cost in joints:
        one, other = parse_end(first), parse_end(second)
        if lines[one[0]] and lines[other[0]] and lines[one[0]] != lines[other[0]]:
            cost += 400
        bends[one, other] = bends[other, one] = min(cost, bends.get((one, other), cost))
    return bends
