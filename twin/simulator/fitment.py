"""What a train is fitted with: the instruments that turn its true movement into what it reports."""

from random import Random
from typing import Any, Protocol

from twin.onboard.locator import DRIFT, FIX_ERROR, Locator
from twin.simulator.body import Body

Event = dict[str, Any]
WANDER = 0.002  # how much the odometer's scale can change in a step


class Fitment(Protocol):
    def observe(self, now: float) -> list[Event]:
        """Read the instruments after a step, and say what the train sends."""


class BeaconsAndOdometer:
    """A drifting odometer, a beacon reader and a brake-pipe monitor, wired to the on-board locator."""

    def __init__(self, body: Body, random: Random) -> None:
        self._body = body
        self._random = random
        self._front, self._turns, self._route = body.head.front, body.turns, body.route
        self._scale = random.uniform(-DRIFT, DRIFT)
        self._report_at = 0.0
        self._locator = Locator(body.vehicle, body.route, self._front + random.uniform(-FIX_ERROR, FIX_ERROR))
        self._beacons = self._beacons_on_route()

    def observe(self, now: float) -> list[Event]:
        body = self._body
        if body.turns != self._turns:
            self._turns, self._front = body.turns, body.vehicle.length - self._front
            self._locator.change_ends()
        if body.route is not self._route:
            self._route = body.route
            self._locator.follow(body.route)
            self._beacons = self._beacons_on_route()
        if body.head.front != self._front:
            self._run_to(body.head.front)
        if now < self._report_at:
            return []
        # A little under the cycle, so that rounding never makes a report wait for the step after.
        self._report_at = now + body.route.graph.network.rules.cycle - 0.01
        return [self._locator.report(now, body.head.velocity, body.intact)]

    def _run_to(self, front: float) -> None:
        random, locator = self._random, self._locator
        self._scale = min(max(self._scale + random.uniform(-WANDER, WANDER), -DRIFT), DRIFT)
        passed = [beacon for beacon in self._beacons if self._front < beacon[0] <= front]
        for chainage, beacon in passed:
            # A reader answers anywhere in the beacon's field, so the fix is itself out by up to its error.
            heard = min(max(chainage + random.uniform(-FIX_ERROR, FIX_ERROR), self._front), front)
            locator.advance((heard - self._front) * (1 + self._scale))
            locator.pass_beacon(beacon)
            self._front = heard
        locator.advance((front - self._front) * (1 + self._scale))
        self._front = front

    def _beacons_on_route(self) -> list[tuple[float, str]]:
        beacons = self._route.graph.beacons.values()
        return sorted(
            (leg.chainage(b.offset), b.id) for leg in self._route.legs for b in beacons if b.track == leg.track
        )
