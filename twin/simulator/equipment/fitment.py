"""What a train is fitted with: the instruments that turn its true movement into what it reports."""

from collections.abc import Mapping
from random import Random
from typing import Any, Protocol

from twin.onboard.controller import Controller
from twin.onboard.locator import DRIFT, FIX_ERROR
from twin.onboard.reporting import Reporting
from twin.onboard.unit import OnboardUnit
from twin.simulator.equipment.equipment import Equipment
from twin.simulator.world.body import Body
from twin.track.geography import lonlat_at, metres_between

Event = dict[str, Any]
WANDER = 0.002  # how much the odometer's scale can change in a step
FAULTY_SCALE = 2.0  # a wheel sensor that counts every pulse twice
GNSS_NOISE = 4.0  # metres: the standard deviation east, and north
GNSS_ACCURACY = 10.0  # what the phone claims


class Fitment(Protocol):
    def observe(self, now: float) -> list[Event]:
        """Read the instruments after a step, and say what the train sends."""

    def receive(self, message: Mapping[str, Any]) -> None:
        """Take a message that has come down from the twin."""


def fit(kind: str, body: Body, random: Random, equipment: Equipment) -> Fitment:
    odometer = Odometer(random, faulty=body.vehicle.id == equipment.faulty_odometer)
    match kind:
        case "unit":
            return FullUnit(body, random, odometer, equipment)
        case "odometry":
            return SpeedOnly(body, odometer)
        case "gnss":
            return Phone(body, random)
        case "none":
            return Sender(body)
    raise ValueError(f"There is no fitment called {kind}.")


class Odometer:
    def __init__(self, random: Random, faulty: bool) -> None:
        self._random = random
        self._drift = random.uniform(-DRIFT, DRIFT)
        self._fault = FAULTY_SCALE if faulty else 1.0

    def wander(self) -> None:
        self._drift = min(max(self._drift + self._random.uniform(-WANDER, WANDER), -DRIFT), DRIFT)

    def reads(self, true: float) -> float:
        return true * (1 + self._drift) * self._fault


class Sender:
    """Sends its readings when they are due, and knows no marked points. By itself it has none to send."""

    def __init__(self, body: Body) -> None:
        self._body = body
        self._reporting = Reporting(body.route.graph.network.rules.cycle)

    def receive(self, message: Mapping[str, Any]) -> None:
        self._reporting.receive(message)

    def observe(self, now: float) -> list[Event]:
        reading = self._read() if self._reporting.take_turn(now) else None
        return [{**reading, "at": now, "train": self._body.vehicle.id}] if reading else []

    def _read(self) -> Event | None:
        return None


class SpeedOnly(Sender):
    def __init__(self, body: Body, odometer: Odometer) -> None:
        super().__init__(body)
        self._odometer = odometer

    def _read(self) -> Event:
        self._odometer.wander()
        return {"type": "odometry", "speed": round(self._odometer.reads(abs(self._body.head.velocity)), 2)}


class Phone(Sender):
    """In the leading cab. It has no fix on a track that has no geometry."""

    def __init__(self, body: Body, random: Random) -> None:
        super().__init__(body)
        self._random = random

    def _read(self) -> Event | None:
        body = self._body
        track, offset, _ = body.route.place(body.head.front)
        if not (point := lonlat_at(body.route.graph.tracks[track], offset)):
            return None
        (lon, lat), step = point, 1e-4
        lon += self._random.gauss(0, GNSS_NOISE) * step / metres_between(point, (point[0] + step, point[1]))
        lat += self._random.gauss(0, GNSS_NOISE) * step / metres_between(point, (point[0], point[1] + step))
        place = {"lat": round(lat, 6), "lon": round((lon + 180) % 360 - 180, 6)}
        return {"type": "gnss", **place, "accuracy": GNSS_ACCURACY, "speed": round(abs(body.head.velocity), 1)}


class FullUnit:
    """An odometer, a beacon reader and a brake-pipe monitor, wired to the on-board unit."""

    def __init__(self, body: Body, random: Random, odometer: Odometer, equipment: Equipment) -> None:
        self._body = body
        self._random = random
        self._odometer = odometer
        self._equipment = equipment
        self._front, self._turns, self._route = body.head.front, body.turns, body.route
        self.unit = OnboardUnit(body.vehicle, body.route, self._front + random.uniform(-FIX_ERROR, FIX_ERROR))
        self.controller: Controller | None = None
        self._beacons = self._beacons_on_route()

    def receive(self, message: Mapping[str, Any]) -> None:
        if self._equipment.section_fixes or message["type"] != "section_entered":
            (self.controller or self.unit).receive(message)

    def observe(self, now: float) -> list[Event]:
        body = self._body
        if body.turns != self._turns:
            self._turns, self._front = body.turns, body.vehicle.length - self._front
            (self.controller or self.unit.locator).change_ends()
        if body.route is not self._route:
            self._route = body.route
            if not self.controller or self.controller.handed_over:  # a controller gives the route that it has set
                self.unit.locator.follow(body.route)
            self._beacons = self._beacons_on_route()
        if body.head.front != self._front:
            self._run_to(body.head.front)
        return (self.controller or self.unit).step(now, body.head.velocity, body.intact)

    def _run_to(self, front: float) -> None:
        odometer, locator = self._odometer, self.unit.locator
        odometer.wander()
        passed = [beacon for beacon in self._beacons if self._front < beacon[0] <= front]
        for chainage, beacon in passed:
            # A reader answers anywhere in the beacon's field, so the fix is itself out by up to its error.
            heard = min(max(chainage + self._random.uniform(-FIX_ERROR, FIX_ERROR), self._front), front)
            locator.advance(odometer.reads(heard - self._front))
            self.unit.pass_beacon(beacon)
            self._front = heard
        locator.advance(odometer.reads(front - self._front))
        self._front = front

    def _beacons_on_route(self) -> list[tuple[float, str]]:
        beacons = self._route.graph.beacons.values() if self._equipment.beacons else ()
        return sorted(
            (leg.chainage(b.offset), b.id) for leg in self._route.legs for b in beacons if b.track == leg.track
        )
