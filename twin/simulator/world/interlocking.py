"""The true interlocking: it finds free paths, keeps vehicles apart and throws switches.

A path is given whole, from one stopping place to another, so no vehicle holds half of one while waiting for the rest.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from heapq import heappop, heappush
from typing import NamedTuple

from twin.simulator.world.body import Body
from twin.simulator.world.fleet import is_trolley
from twin.simulator.world.stops import CLEAR, Stop, Stops
from twin.simulator.world.switches import Switches
from twin.track.graph import Graph, Piece, Way
from twin.track.walk import Cursor

GAP = 4.0  # kept free beyond each end of a vehicle and of its path
SHORTEST_MOVE = 2 * CLEAR


class Path(NamedTuple):
    stop: Stop
    ways: tuple[Way, ...]
    distance: float
    leaves_line_open: bool  # or is the end of it


@dataclass(slots=True)
class Claims:
    """What the other vehicles hold."""

    track: dict[str, list[tuple[float, float, Body]]] = field(default_factory=dict)
    blocks: dict[str, Body] = field(default_factory=dict)
    switches: dict[str, Body] = field(default_factory=dict)

    def holder(self, piece: Piece, one: float, other: float) -> Body | None:
        low, high = min(one, other), max(one, other)
        on_track = (body for start, end, body in self.track.get(piece.track, ()) if start < high and low < end)
        return self.blocks.get(piece.block) or next(on_track, None)


class Interlocking:
    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.bodies: list[Body] = []
        self.switches = Switches(graph)
        self.lie = self.switches.lie
        self.barred: set[str] = set()  # blocks that show occupied with no train in them
        self._stops: dict[float, Stops] = {}

    def stops(self, length: float) -> Stops:
        if length not in self._stops:
            self._stops[length] = Stops(self.graph, length)
        return self._stops[length]

    def admit(self, body: Body) -> None:
        """Put a vehicle on the track, with the switches that it holds lying its way."""
        self.bodies.append(body)
        for switch, way in held_switches(body):
            self.lie[switch] = way.positions[0]

    def claims(self, against: Body) -> Claims:
        """Trains keep to blocks of their own. A trolley runs on sight, and so comes to share theirs."""
        claims = Claims()
        own = self.graph.blocks_under(against.spans())
        claims.blocks.update(dict.fromkeys(self.barred.difference(own), against))
        for body in self.bodies:
            if body is against:
                continue
            for track, start, end in body.route.spans(body.rear - GAP, body.reserved + GAP):
                claims.track.setdefault(track, []).append((start, end, body))
            claims.switches.update((switch, body) for switch, _ in held_switches(body))
            if not is_trolley(body.vehicle) and not is_trolley(against.vehicle):
                for block in self.graph.blocks_under(body.route.spans(body.rear, body.reserved)):
                    if block not in own and self.graph.blocks[block].detection != "none":
                        claims.blocks[block] = body
        return claims

    def paths(self, body: Body, start: Cursor) -> tuple[list[Path], list[Body]]:
        """The free paths from `start`, as far as the next good place to wait, and the vehicles that bar others."""
        stops, claims = self.stops(body.vehicle.length), self.claims(body)
        own = dict(held_switches(body))
        found: list[Path] = []
        in_the_way: list[Body] = []
        queue: list[tuple[float, int, Piece, float, bool, tuple[Way, ...]]]
        queue = [(0.0, 0, self.graph.piece_at(*start), start[1], start[2], ())]
        seen: set[tuple[Piece, bool]] = set()
        while queue:
            gone, _, piece, offset, up, ways = heappop(queue)
            sign = 1 if up else -1
            ends_here = False
            for stop in stops.on(piece, up):
                run = (stop.front - offset) * sign
                if run < 0 or gone + run < SHORTEST_MOVE:
                    continue
                if claims.holder(piece, offset, stop.front + sign * GAP):
                    break
                ends_here = stop.kind != "line" or stops.is_last(stop)
                found.append(Path(stop, ways, gone + run, ends_here))
                if ends_here:
                    break
            if ends_here:
                continue
            if holder := claims.holder(piece, offset, piece.edge(up)):
                in_the_way.append(holder)
                continue
            gone += abs(piece.edge(up) - offset)
            for following, onward, way in self.graph.beyond(piece, up):
                if way and way.switch:
                    if holder := claims.switches.get(way.switch):
                        in_the_way.append(holder)
                        continue
                    # Round a balloon loop a path meets a switch again, which cannot lie both ways at once.
                    if any(w.switch == way.switch and w.positions != way.positions for w in (*own.values(), *ways)):
                        continue
                if (following, onward) not in seen:
                    seen.add((following, onward))
                    entry = following.edge(not onward)
                    heappush(queue, (gone, len(seen), following, entry, onward, (*ways, way) if way else ways))
        return found, in_the_way

    def reserve(self, body: Body, path: Path, now: float, overshoot: float) -> None:
        """Add a path from the end of what the vehicle holds, and start its switches moving."""
        route = body.route.between(body.rear - SHORTEST_MOVE, body.reserved).onward(path.ways)
        body.follow(route)
        body.reserved = min(route.legs[-1].chainage(path.stop.front) + overshoot, route.end - 0.001)
        for way in path.ways:
            if way.switch and self.lie[way.switch] not in way.positions:
                self.switches.throw(way.switch, way.positions[0], now)

    def is_set(self, body: Body) -> bool:
        return all(self.lie[switch] in way.positions for switch, way in held_switches(body))


def held_switches(body: Body) -> Iterator[tuple[str, Way]]:
    """The switches under a vehicle or on its path."""
    for chainage, way in body.route.joints():
        if way.switch and body.rear - GAP <= chainage <= body.reserved:
            yield way.switch, way
