"""Where a train thinks it is, from beacons and its odometer, and the margins that make its S1."""

import math
from typing import Any

from twin.onboard.route import Route
from twin.track.network import Vehicle

FIX_ERROR = 5.0  # metres by which a beacon, or the place entered at the start, may be out
DRIFT = 0.05  # share of the distance run by which the odometer may be out


class Locator:
    """Follows the front of one train along the route that it has been given."""

    def __init__(self, vehicle: Vehicle, route: Route, front: float) -> None:
        self._vehicle = vehicle
        self._route = route
        self._front = front
        self._since_fix = 0.0

    @property
    def error(self) -> float:
        """The most by which the front can be out."""
        # The drift is a share of the true distance, and an odometer that reads short understates that too.
        return FIX_ERROR + self._since_fix * DRIFT / (1 - DRIFT)

    def follow(self, route: Route) -> None:
        """Take a newly set route, which carries on the chainages of the last."""
        self._route = route

    def advance(self, metres: float) -> None:
        """Take an odometer reading; negative when setting back. Errors do not cancel on the way back."""
        self._front += metres
        self._since_fix += abs(metres)

    def pass_beacon(self, beacon: str) -> None:
        """The front is over a beacon. One that is not on the route map, or not on the route, tells nothing."""
        if known := self._route.graph.beacons.get(beacon):
            places = [leg.chainage(known.offset) for leg in self._route.legs if leg.track == known.track]
            if places:
                self._front = min(places, key=lambda place: abs(place - self._front))
                self._since_fix = 0.0

    def change_ends(self) -> None:
        self._route = self._route.turned()
        self._front = self._vehicle.length - self._front

    def report(self, at: float, velocity: float, intact: bool = True) -> dict[str, Any]:
        """The `position` event. `velocity` is negative when setting back."""
        vehicle, route = self._vehicle, self._route
        # The train is on its route, so pulling an estimate back from beyond a buffer stop only brings it nearer.
        front = min(max(self._front, route.start + vehicle.length + 0.01), route.end - 0.01)
        track, offset, up = route.place(front)
        rear_track, rear_offset, _ = route.place(front - vehicle.length)
        return {
            "type": "position",
            "at": at,
            "train": vehicle.id,
            "front": {"track": track, "offset": _down(offset)},
            "rear": {"track": rear_track, "offset": _down(rear_offset)},
            "direction": "up" if up else "down",
            "speed": round(abs(velocity), 2),
            "ahead": self._margin(velocity, vehicle.max_speed),
            "behind": self._margin(-velocity, vehicle.max_reverse_speed),
            "axles": vehicle.axles,
            "intact": intact,
        }

    def _margin(self, speed: float, top: float) -> float:
        """The location error plus the furthest that the train can move that way in one cycle."""
        cycle = self._route.graph.network.rules.cycle
        run = min(max(speed, 0.0) * cycle + self._vehicle.acceleration * cycle**2 / 2, top * cycle)
        return math.ceil((self.error + run) * 100 + 1) / 100  # the extra centimetre is the offsets' rounding


def _down(offset: float) -> float:
    """To the centimetre, and never past the end of the track."""
    return math.floor(offset * 100) / 100
