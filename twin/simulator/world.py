"""The ground truth: vehicles, their drivers and the switches. It knows nothing of sensors or of the twin."""

from collections.abc import Mapping, Sequence
from random import Random
from typing import NamedTuple

from twin.onboard.route import Leg, Route
from twin.simulator.body import Body, Crossing
from twin.simulator.driver import Driver, Roamer
from twin.simulator.interlocking import GAP, Interlocking
from twin.simulator.placement import place
from twin.track.graph import Graph
from twin.track.interval import Interval
from twin.track.network import Vehicle

STEP = 0.5
FIRST_DEPARTURE = (1.0, 3.0)  # after the twin has had the time to hear where everything stands


def dice(seed: int, *purpose: str) -> Random:
    """A stream of its own for each purpose, so that a draw added to one part changes no other."""
    return Random("/".join((str(seed), *purpose)))


class Whereabouts(NamedTuple):
    """Enough to put a vehicle back on the track, standing, with the path that it held."""

    legs: tuple[Leg, ...]
    front: float
    reserved: float


class Movement(NamedTuple):
    """What happened in one step."""

    crossings: list[Crossing]  # in order of time
    switches: list[str]  # those whose lie changed


class World:
    def __init__(
        self,
        graph: Graph,
        vehicles: Sequence[Vehicle],
        seed: int,
        resume: Mapping[str, Whereabouts] | None = None,
    ) -> None:
        """Vehicles that there is no room for stay off the line."""
        self.graph = graph
        self.elapsed = 0.0
        self.interlocking = Interlocking(graph)
        self.bodies: dict[str, Body] = {}
        self.drivers: dict[str, Driver] = {}
        for vehicle in vehicles:
            random = dice(seed, "driver", vehicle.id)
            body = _put_back(graph, vehicle, resume) if resume else place(vehicle, self.interlocking, random)
            if body:
                self.interlocking.admit(body)
                self.bodies[vehicle.id] = body
                leave_at = graph.network.rules.detection_delay + random.uniform(*FIRST_DEPARTURE)
                self.drivers[vehicle.id] = Roamer(body, self.interlocking, random, leave_at)

    def step(self) -> Movement:
        self.elapsed += STEP
        self.interlocking.advance(self.elapsed)
        crossings = [crossing for driver in self.drivers.values() for crossing in driver.drive(self.elapsed, STEP)]
        crossings.sort(key=lambda crossing: crossing.share)
        switches, self.interlocking.changed = self.interlocking.changed, []
        return Movement(crossings, switches)

    def truth(self) -> dict[str, Interval]:
        return {name: body.spans() for name, body in self.bodies.items()}

    def axle_counts(self) -> dict[str, int]:
        counts = dict.fromkeys(self.graph.blocks, 0)
        for body in self.bodies.values():
            for block in body.axle_blocks():
                counts[block] += 1
        return counts

    def is_idle(self, block: str) -> bool:
        """Whether nothing is in a block or has a path into it."""
        held = (body.route.spans(body.rear - GAP, body.reserved + GAP) for body in self.bodies.values())
        return not any(block in self.graph.blocks_under(spans) for spans in held)

    def whereabouts(self) -> dict[str, Whereabouts]:
        return {name: Whereabouts(b.route.legs, b.head.front, b.reserved) for name, b in self.bodies.items()}


def _put_back(graph: Graph, vehicle: Vehicle, resume: Mapping[str, Whereabouts]) -> Body | None:
    if not (was := resume.get(vehicle.id)):
        return None
    body = Body(vehicle, Route(graph, was.legs), was.front)
    body.reserved = was.reserved
    return body
