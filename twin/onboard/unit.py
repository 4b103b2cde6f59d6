"""A train's computer: instruments and messages in, `position` events out."""

from collections.abc import Mapping
from typing import Any

from twin.onboard.locator import FIX_ERROR, Locator
from twin.onboard.reporting import Reporting
from twin.onboard.route import Route
from twin.track.network import Rules, Vehicle


def heartbeat_for(rules: Rules) -> float:
    """For a train's client. Detection must vouch for every moment; a train need only keep its link from being lost."""
    return rules.link_timeout / 3


class OnboardUnit:
    def __init__(self, vehicle: Vehicle, route: Route, front: float, error: float = FIX_ERROR) -> None:
        self.locator = Locator(vehicle, route, front, error)
        self.reporting = Reporting(route.graph.network.rules.cycle)
        self._train = vehicle.id
        self._entries: list[Mapping[str, Any]] = []
        self._block = self.locator.block
        self._intact = True

    def receive(self, message: Mapping[str, Any]) -> None:
        """Take any message from the twin. It has its effect at the next `step`."""
        if message.get("to") != self._train:
            return
        if message.get("type") == "section_entered":
            self._entries.append(message)
        self.reporting.receive(message)

    def pass_beacon(self, beacon: str) -> None:
        self.locator.pass_beacon(beacon)
        self.reporting.pass_point()

    def step(self, now: float, velocity: float, intact: bool = True) -> list[dict[str, Any]]:
        """Call at least once a second, after giving the locator the odometer's reading. Returns what to send."""
        self.locator.clock(now, velocity, intact)
        while self._entries:
            self.locator.enter_section(self._entries.pop(0))
        if self.locator.block != self._block:
            self.reporting.pass_point()
        if intact != self._intact:
            self.reporting.demand()  # a parting must not wait for a long period to end
        self._block, self._intact = self.locator.block, intact
        return [self.locator.report(now, velocity, intact)] if self.reporting.take_turn(now) else []
