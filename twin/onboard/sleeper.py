"""A train's computer that is shut down at night, and has to find out where it is in the morning."""

from collections.abc import Mapping
from typing import Any, Literal

from twin.onboard.locator import DRIFT, FIX_ERROR
from twin.onboard.reporting import Reporting
from twin.onboard.route import Route
from twin.onboard.unit import OnboardUnit
from twin.track.graph import Graph
from twin.track.network import Vehicle
from twin.track.walk import Cursor, distance_to

ASK_EVERY = 5.0  # seconds between one `wake` and the next

State = Literal["located", "asleep", "waking", "relocalising"]


class Sleeper:
    """Holds an `OnboardUnit` only while it knows where the train is. Started without one, it is waking."""

    def __init__(self, vehicle: Vehicle, graph: Graph, unit: OnboardUnit | None = None) -> None:
        self.unit = unit
        self.state: State = "located" if unit else "waking"
        self._vehicle, self._graph = vehicle, graph
        self._reporting = unit.reporting if unit else Reporting(graph.network.rules.cycle)
        self._stabling = False
        self._asked_at: float | None = None
        self._turned = False  # since it was stabled
        self._last_beacon: str | None = None
        self._run = 0.0  # since that beacon
        self._to_tell: list[str] = []

    def stable(self) -> None:
        """Shut down at the next `step` at which the train stands. One that does not know its place cannot."""
        self._stabling = self.state == "located"

    def wake(self) -> None:
        self._stabling = False
        if self.state == "asleep":
            self.state, self._asked_at = "waking", None

    def receive(self, message: Mapping[str, Any]) -> None:
        if message.get("to") != self._vehicle.id:
            return
        (self.unit or self._reporting).receive(message)
        if message.get("type") not in ("restore_position", "relocalise"):
            return
        # `wake` is repeated, so its answer may be too, when the train has long left the place that it names.
        if self.state == "asleep":
            self.wake()  # the dispatcher has woken it, unless this is such a repeat: so it asks afresh
        elif self.state == "waking":
            self.state = "relocalising"
            if message["type"] == "restore_position":
                front = message["front"]
                self._locate((front["track"], front["offset"], message["direction"] == "up"), message["error"])
                if self.unit and self._turned:
                    self.unit.locator.change_ends()

    def advance(self, metres: float) -> None:
        """Take an odometer reading; negative when setting back."""
        if self.unit:
            self.unit.locator.advance(metres)
        elif metres and self.state == "waking":
            self.state = "relocalising"  # whatever the answer, it would be about the place that it has left
        self._run += metres
        if metres < 0:
            self._last_beacon = None

    def change_ends(self) -> None:
        if self.unit:
            self.unit.locator.change_ends()
        self._turned, self._last_beacon = not self._turned, None

    def pass_beacon(self, beacon: str) -> None:
        if self.unit:
            self.unit.pass_beacon(beacon)
        elif self.state == "relocalising" and beacon in self._graph.beacons:
            self._to_tell.append(beacon)
            if self._last_beacon not in (None, beacon) and (front := self._heading(beacon)):
                self._locate(front, FIX_ERROR)
            self._last_beacon, self._run = beacon, 0.0

    def step(self, now: float, velocity: float, intact: bool = True) -> list[dict[str, Any]]:
        """As `OnboardUnit.step`."""
        about = {"at": now, "train": self._vehicle.id}
        events = [{"type": "beacon", **about, "beacon": beacon} for beacon in self._to_tell]
        self._to_tell.clear()
        if self.unit and self._stabling and not velocity:
            # The twin stores the last report, and refuses one that is stale or shows the train moving.
            events += [self.unit.locator.report(now, 0.0, intact), {"type": "stable", **about}]
            self.unit, self.state, self._stabling, self._turned, self._last_beacon = None, "asleep", False, False, None
        elif self.unit:
            events += self.unit.step(now, velocity, intact)
        elif self.state == "waking" and (self._asked_at is None or not 0 <= now - self._asked_at < ASK_EVERY):
            self._asked_at = now
            events.append({"type": "wake", **about})
        return events

    def _heading(self, beacon: str) -> Cursor | None:
        """The beacon, facing the only way that fits the distance run from the one before."""
        first, second = self._graph.beacons[self._last_beacon or ""], self._graph.beacons[beacon]
        doubt = 2 * FIX_ERROR + self._run * DRIFT / (1 - DRIFT)
        ways = {
            found[1]
            for start in ((first.track, first.offset, True), (first.track, first.offset, False))
            if (found := distance_to(self._graph, start, second.track, second.offset, self._run + doubt))
            and found[0] >= self._run - doubt
        }
        return (second.track, second.offset, ways.pop()) if len(ways) == 1 else None

    def _locate(self, front: Cursor, error: float) -> None:
        """Unless the train is over a trailing switch: nothing says on which leg its rear is."""
        track, offset, up = front
        if track not in self._graph.tracks:
            return
        back = Route.along(self._graph, track, not up)
        chainage = back.legs[0].chainage(offset)
        while back.end < chainage + self._vehicle.length:
            ways = self._graph.ways[back.legs[-1].track, back.legs[-1].up]
            if len(ways) != 1:
                return
            back = back.onward(ways)
        self.unit, self.state = OnboardUnit(self._vehicle, back.turned(), -chainage, error), "located"
        self.unit.reporting = self._reporting
        self._reporting.demand()
