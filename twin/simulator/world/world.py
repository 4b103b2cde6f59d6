"""The ground truth: vehicles, their drivers and the switches. It knows nothing of sensors or of the twin."""

from collections.abc import Mapping, Sequence
from random import Random
from typing import NamedTuple

from twin.onboard.route import Leg, Route
from twin.simulator.world.body import Body, Crossing
from twin.simulator.world.driver import Driver, Roamer
from twin.simulator.world.interlocking import GAP, Interlocking
from twin.simulator.world.placement import place
from twin.track.graph import Graph, Way
from twin.track.interval import Interval
from twin.track.network import Vehicle

STEP = 0.5
BEHIND = 500.0  # metres of route kept behind a vehicle, for a locator that lags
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
    switches: list[str]  # those with something to report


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
        self.interlocked = True
        self.switches = self.interlocking.switches
        self.thrown: list[str] = []  # the switches that started to move in the last step
        self.derailments: list[str] = []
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
        self.switches.advance(self.elapsed)
        crossings = [crossing for driver in self.drivers.values() for crossing in driver.drive(self.elapsed, STEP)]
        crossings.sort(key=lambda crossing: crossing.share)
        switches, self.switches.changed = self.switches.changed, []
        self.thrown, self.switches.thrown = self.switches.thrown, []
        return Movement(crossings, switches)

    def way_on(self, route: Route) -> Way | None:
        """Where the end of a route truly leads, as the switches lie."""
        ways = self.graph.ways[route.legs[-1].track, route.legs[-1].up]
        return next((way for way in ways if not way.switch or self.switches.lie[way.switch] in way.positions), None)

    def through_blocks(self, body: Body) -> Route:
        """A vehicle's route, carried on at each end to the boundary of the block that it is in."""
        route = body.route
        for end in (body.head.front, -body.rear):
            block = self.graph.piece_at(*route.place(end)).block
            while route.end - end < 10 * BEHIND and self.graph.piece_at(*route.place(route.end)).block == block:
                way = self.way_on(route)
                if way is None or self.graph.first_piece(way).block != block:
                    break
                route = route.onward([way])
            route = route.turned()
        return route

    def run(self, body: Body, wanted: float, seconds: float) -> list[Crossing]:
        """With no interlocking: come as near to a speed as the vehicle can, and go where the switches lead."""
        head, vehicle = body.head, body.vehicle
        speed = min(wanted, head.velocity + vehicle.acceleration * seconds, vehicle.max_speed)
        speed = max(speed, head.velocity - vehicle.braking * seconds, 0.0)
        if not speed and not head.velocity:
            return []
        while head.front + (head.velocity + speed) / 2 * seconds > body.route.end:
            if not (way := self.way_on(body.route)):
                self.derailments.append(f"{vehicle.id} ran off the end of track {body.route.legs[-1].track}")
                head.velocity = 0.0
                return []
            body.follow(body.route.between(body.rear - BEHIND, body.route.end).onward([way]))
        crossings = body.move(head, speed, seconds)
        body.reserved = head.front
        return crossings

    def turn(self, body: Body) -> None:
        """With no interlocking: change ends. The way that it came may no longer be set."""
        body.follow(body.route.between(body.rear, body.head.front))
        body.change_ends()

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
        if self.interlocked:
            return {name: Whereabouts(b.route.legs, b.head.front, b.reserved) for name, b in self.bodies.items()}
        # The twin will not have a switch thrown in an occupied block, so those must come back as they lay.
        routes = {name: self.through_blocks(body) for name, body in self.bodies.items()}
        return {name: Whereabouts(r.legs, self.bodies[name].head.front, r.end) for name, r in routes.items()}


def _put_back(graph: Graph, vehicle: Vehicle, resume: Mapping[str, Whereabouts]) -> Body | None:
    if not (was := resume.get(vehicle.id)):
        return None
    body = Body(vehicle, Route(graph, was.legs), was.front)
    body.reserved = was.reserved
    return body
