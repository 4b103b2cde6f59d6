"""One run under a warrant: its path laid out from where the train truly stands, and how fast it may go on it."""

import math
from collections.abc import Iterator
from itertools import pairwise

from twin.onboard.braking import SERVICE_BRAKE, STAND_OFF
from twin.onboard.route import Route
from twin.simulator.people.cab_radio import Order
from twin.simulator.world.body import Body
from twin.simulator.world.driver import approach
from twin.simulator.world.world import World
from twin.track.graph import Way

CAUTION_SPEED = 8.0  # on sight, and where detection is out
LEAST_STAND_OFF = 2.0


def lay_out(order: Order, route: Route, rear: float, front: float) -> Route | None:
    """The route under a train carried on along the warrant's path, or None if it does not face along that."""
    graph, route = route.graph, route.between(rear, front)
    here = route.legs[-1].track, route.legs[-1].up
    steps = [(leg["track"], leg["direction"] == "up") for leg in order["path"]]
    # The path starts where the twin had the train, which may be just over the next joint.
    steps = steps[steps.index(here) :] if here in steps else [here, *steps]
    ways = [next((w for w in graph.ways[one] if (w.track, w.up) == other), None) for one, other in pairwise(steps)]
    return None if None in ways else route.onward(way for way in ways if way)


class WarrantRun:
    def __init__(self, world: World, body: Body, order: Order, route: Route) -> None:
        self._world, self._body, self._route = world, body, route
        last, leg = order["path"][-1], route.legs[-1]
        self._limit = leg.chainage(last["to"] if leg.up else last["from"])
        edges = list(route.boundaries())
        self._last_block = (
            max((at for at, _, _ in edges if at < self._limit), default=route.start),
            min((at for at, _, _ in edges if at >= self._limit), default=route.end),
        )
        marks = [route.start, *(at for at, _, _ in edges), route.end]
        self._cautions = [
            (start, end)
            for start, end in pairwise(marks)
            if route.graph.piece_at(*route.place((start + end) / 2)).block in order["caution"]
        ]
        self._switches = [(at, way) for at, way in route.joints() if way.switch and at > body.head.front]
        self.to_check: dict[str, str] = dict(order["check"])

    def stop(self, error: float) -> float:
        """Where to stand: near the limit, but with all of S1 in the last block if it is long enough for that."""
        start, end = self._last_block
        middle = (start + end + self._body.vehicle.length) / 2
        # The locator may be out by `error`, and adds as much again as its margin.
        near_limit = min(self._limit - STAND_OFF, end - 2 * error - LEAST_STAND_OFF)
        return min(max(near_limit, middle), self._limit - LEAST_STAND_OFF)

    def switch_ahead(self) -> tuple[float, Way] | None:
        """Where to stand for the next switch that must be checked, or that does not lie for the train."""
        lie, front = self._world.switches.lie, self._body.head.front
        for at, way in self._switches:
            if at > front and way.switch and (way.switch in self.to_check or lie[way.switch] not in way.positions):
                return at - STAND_OFF, way
        return None

    def speed(self, stop: float, seconds: float) -> float:
        head = self._body.head
        braking = self._body.vehicle.braking * SERVICE_BRAKE
        limits = [(stop, math.inf, 0.0), *((at - STAND_OFF, math.inf, 0.0) for at in self._obstructions())]
        limits += [(start, end, CAUTION_SPEED) for start, end in self._cautions]
        tracks = self._route.graph.tracks
        limits += [(leg.start, leg.end, top) for leg in self._route.legs if (top := tracks[leg.track].speed_limit)]
        return min(
            max(top, approach(head.velocity, start - head.front, top, braking, seconds))
            for start, end, top in limits
            if end > head.rear
        )

    def _obstructions(self) -> Iterator[float]:
        """Other vehicles ahead. The driver looks out for them only where told to, so as to hide no wrong warrant."""
        front = self._body.head.front
        for other in self._world.bodies.values() if self._cautions else ():
            for track, *ends in other.spans() if other is not self._body else ():
                for leg in self._route.legs:
                    near = min(map(leg.chainage, ends)) if leg.track == track else -math.inf
                    if near > front and any(start <= near <= end for start, end in self._cautions):
                        yield near
