"""A true vehicle: where its metal and its axles are, and how it moves."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from twin.onboard.route import Route
from twin.track.interval import Interval
from twin.track.network import Vehicle

WHEELBASE = 2.5  # between the axles of a bogie


class Crossing(NamedTuple):
    """One axle passing from one block into the next."""

    share: float  # how far through the step, from 0 to 1
    left: str
    entered: str
    vehicle: str


@dataclass(slots=True)
class Portion:
    """A rigid length of vehicle. A train is one portion until it parts."""

    front: float  # chainage
    length: float
    axles: list[float]  # metres behind the front, rising
    velocity: float = 0.0  # negative when setting back

    @property
    def rear(self) -> float:
        return self.front - self.length


def axle_places(vehicle: Vehicle) -> list[float]:
    """Two-axle bogies, evenly spread between the overhangs."""
    first, span = vehicle.front_overhang, vehicle.length - vehicle.front_overhang - vehicle.rear_overhang
    if vehicle.axles < 4:
        return [first + span * axle / max(vehicle.axles - 1, 1) for axle in range(vehicle.axles)]
    bogies = vehicle.axles // 2
    base = min(WHEELBASE, span / vehicle.axles)
    places = [first + (span - base) * bogie / (bogies - 1) + side for bogie in range(bogies) for side in (0, base)]
    return sorted(places + [first + base / 2] * (vehicle.axles % 2))


class Body:
    """Moves as it is driven. Who drives it, and what it is fitted with, are not its business."""

    def __init__(self, vehicle: Vehicle, route: Route, front: float) -> None:
        self.vehicle = vehicle
        self.portions = [Portion(front, vehicle.length, axle_places(vehicle))]
        self.reserved = front  # the chainage up to which the interlocking keeps the track for it
        self.turns = 0  # how often it has changed ends
        self.follow(route)

    @property
    def head(self) -> Portion:
        return self.portions[0]

    @property
    def rear(self) -> float:
        return self.portions[-1].rear

    @property
    def intact(self) -> bool:
        return len(self.portions) == 1

    def follow(self, route: Route) -> None:
        self.route = route
        self._boundaries = list(route.boundaries())
        self._marks = [boundary[0] for boundary in self._boundaries]

    def spans(self) -> Interval:
        return [span for portion in self.portions for span in self.route.spans(portion.rear, portion.front)]

    def axle_blocks(self) -> Iterator[str]:
        for portion in self.portions:
            for axle in portion.axles:
                track, offset, up = self.route.place(portion.front - axle)
                yield self.route.graph.piece_at(track, offset, up).block

    def move(self, portion: Portion, velocity: float, seconds: float) -> list[Crossing]:
        """Change speed evenly to `velocity`, and say when each axle crossed a block boundary."""
        was, start = portion.velocity, portion.front
        run = (was + velocity) / 2 * seconds
        portion.velocity = velocity
        portion.front += run
        low, high = (start, portion.front) if run > 0 else (portion.front, start)
        crossings = []
        for index in range(bisect_left(self._marks, low - portion.length), bisect_left(self._marks, high)):
            mark, before, after = self._boundaries[index]
            for axle in portion.axles:
                if low - axle <= mark < high - axle:
                    share = _share(abs(mark + axle - start), abs(was), abs(velocity), seconds)
                    left, entered = (before, after) if run > 0 else (after, before)
                    crossings.append(Crossing(share, left, entered, self.vehicle.id))
        return crossings

    def change_ends(self) -> None:
        head = self.head
        head.front = self.reserved = -head.rear
        head.axles = [head.length - axle for axle in reversed(head.axles)]
        self.turns += 1
        self.follow(self.route.turned())

    def part(self) -> None:
        """Break in two between the middle bogies."""
        whole = self.head
        kept = len(whole.axles) // 4 * 2
        cut = (whole.axles[kept - 1] + whole.axles[kept]) / 2
        self.portions = [
            Portion(whole.front, cut, whole.axles[:kept], whole.velocity),
            Portion(whole.front - cut, whole.length - cut, [axle - cut for axle in whole.axles[kept:]], whole.velocity),
        ]

    def join(self) -> None:
        head, tail = self.portions
        axles = head.axles + [head.front - tail.front + axle for axle in tail.axles]
        self.portions = [Portion(head.front, self.vehicle.length, axles)]


def _share(distance: float, was: float, speed: float, seconds: float) -> float:
    """How far through a step of even acceleration `distance` had been run."""
    then = math.sqrt(max(was**2 + 2 * (speed - was) / seconds * distance, 0.0))
    return min(2 * distance / (was + then) / seconds, 1.0) if was + then else 0.0
