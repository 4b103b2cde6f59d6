"""Who drives a vehicle. `Roamer` makes traffic on any network, with no timetable."""

import math
from random import Random
from typing import Protocol

from twin.onboard.braking import SERVICE_BRAKE
from twin.simulator.world.body import Body, Crossing
from twin.simulator.world.fleet import is_trolley
from twin.simulator.world.interlocking import Interlocking, Path
from twin.simulator.world.switches import THROW_TIME
from twin.track.walk import about_turn

DWELL = (12.0, 25.0)
CHANGE_ENDS = 8.0  # to shut one cab down, and again to open the other
ASK_EVERY = 2.0
PATIENCE = (15.0, 40.0)  # with a vehicle that is itself standing
LONGEST_WAIT = 300.0
SET_BACK_SPEED = 4.0
ARRIVED = 0.02  # metres


class Driver(Protocol):
    def drive(self, now: float, seconds: float) -> list[Crossing]:
        """Move the vehicle through the step that ends at `now`."""


def approach(speed: float, distance: float, target: float, braking: float, seconds: float) -> float:
    """The highest speed at the end of this step from which `target` can be reached in `distance`."""
    half = braking * seconds / 2
    return max(math.sqrt(max(half**2 + target**2 + 2 * braking * distance - 2 * half * speed, 0.0)) - half, 0.0)


def next_speed(body: Body, limit: float, seconds: float) -> float:
    """As fast as the vehicle and the speed limits allow, while still stopping at the chainage `limit`."""
    vehicle, head = body.vehicle, body.head
    braking = vehicle.braking * SERVICE_BRAKE
    speed = min(head.velocity + vehicle.acceleration * seconds, vehicle.max_speed)
    speed = min(speed, approach(head.velocity, limit - head.front, 0.0, braking, seconds))
    for leg in body.route.legs:
        allowed = body.route.graph.tracks[leg.track].speed_limit
        if allowed and allowed < speed and leg.end > head.rear and leg.start < limit:
            speed = min(speed, max(allowed, approach(head.velocity, leg.start - head.front, allowed, braking, seconds)))
    return speed


class Roamer:
    """Runs on until the line ends, calling at platforms and waiting in loops. If it stays barred, it turns back."""

    def __init__(self, body: Body, interlocking: Interlocking, random: Random, leave_at: float) -> None:
        self._body = body
        self._interlocking = interlocking
        self._random = random
        self._limit = body.head.front  # as far as the path is set
        self._calls = False  # whether it must stop at the end of the path
        self._ask_at = leave_at
        self._stand_until = leave_at
        self._turn_at: float | None = None
        self._waiting_since: float | None = None
        self._barred_since = math.inf
        self._patience = random.uniform(*PATIENCE)
        self._longest_wait = 0.0  # at the start any move will do, so that a run is lively from its first minute
        self._run_on_to: float | None = None  # where it stops after parting

    def drive(self, now: float, seconds: float) -> list[Crossing]:
        body, head = self._body, self._body.head
        if not body.intact:
            return self._recover(now, seconds)
        if self._turn_at is not None and now >= self._turn_at:
            body.change_ends()
            self._limit, self._turn_at = head.front, None
            self._ask(now, anywhere=True)
        if now < self._stand_until:
            return []
        if self._limit < body.reserved and self._interlocking.is_set(body):
            self._limit = body.reserved
        left = body.reserved - head.front
        if not head.velocity and left < ARRIVED:
            self._stand(now)
            return []
        sighting = head.velocity * (head.velocity / body.vehicle.braking + THROW_TIME + 2 * ASK_EVERY)
        if not self._calls and left < sighting and now >= self._ask_at:
            self._ask(now, anywhere=False)
        speed = next_speed(body, self._limit, seconds) if self._limit - head.front >= ARRIVED else 0.0
        return body.move(head, speed, seconds)

    def _stand(self, now: float) -> None:
        if self._calls:
            self._calls = False
            self._stand_until = now + self._random.uniform(*DWELL)
        if now < max(self._ask_at, self._stand_until):
            return
        if self._waiting_since is None:
            self._waiting_since = self._barred_since = now
        in_the_way = self._ask(now, anywhere=False)
        if in_the_way is None:
            return
        if any(other.reserved - other.head.front > 1 for other in in_the_way):
            self._barred_since = now  # it is on the move, so the path may yet come free
        patient = now - self._barred_since < self._patience and now - self._waiting_since < self._longest_wait
        if in_the_way and patient:
            return
        body = self._body
        back, _ = self._interlocking.paths(body, about_turn(body.route.place(body.rear)))
        if not any(path.leaves_line_open for path in back) and self._ask(now, anywhere=True) is None:
            return
        if back:
            self._turn_at = now + CHANGE_ENDS
            self._stand_until = self._turn_at + CHANGE_ENDS
            self._waiting_since = None

    def _ask(self, now: float, anywhere: bool) -> list[Body] | None:
        """Take a path if one is free. Otherwise, say who is in the way."""
        body = self._body
        self._ask_at = now + ASK_EVERY
        paths, in_the_way = self._interlocking.paths(body, body.route.place(body.reserved))
        good = [path for path in paths if path.leaves_line_open]
        if good:
            path = self._random.choices(good, [self._liking(path) for path in good])[0]
        elif paths and (anywhere or not in_the_way or is_trolley(body.vehicle)):
            path = max(paths, key=lambda path: path.distance)
        else:
            return in_the_way
        self._interlocking.reserve(body, path, now, overshoot=self._random.uniform(-1.0, 0.0))
        self._calls = path.stop.kind == "platform" and not is_trolley(body.vehicle)
        self._waiting_since, self._longest_wait = None, LONGEST_WAIT
        return None

    def _liking(self, path: Path) -> int:
        """Most trains keep to the running lines; a few go into the sidings."""
        if path.stop.kind == "platform":
            return 6
        return 1 if self._interlocking.stops(self._body.vehicle.length).is_last(path.stop) else 3

    def _recover(self, now: float, seconds: float) -> list[Crossing]:
        """The rear portion brakes itself. The driver runs on a little, stops, then sets back and couples up."""
        body, vehicle = self._body, self._body.vehicle
        head, tail = body.portions
        if self._run_on_to is None:
            self._run_on_to = head.front + head.velocity**2 / vehicle.braking + self._random.uniform(20, 250)
        crossings = body.move(tail, max(tail.velocity - vehicle.braking * seconds, 0.0), seconds)
        ahead, gap = min(self._run_on_to, self._limit) - head.front, head.rear - tail.front
        if ahead >= ARRIVED or head.velocity > 0:
            self._stand_until = now + DWELL[1]
            return crossings + body.move(head, next_speed(body, head.front + max(ahead, 0.0), seconds), seconds)
        self._run_on_to = -math.inf
        if now < self._stand_until or tail.velocity:
            return crossings
        if gap < ARRIVED and not head.velocity:
            body.join()
            self._run_on_to, self._stand_until = None, now + DWELL[0]
            return crossings
        speed = min(-head.velocity + vehicle.acceleration * seconds, vehicle.max_reverse_speed, SET_BACK_SPEED)
        speed = min(speed, approach(-head.velocity, gap, 0.0, vehicle.braking * SERVICE_BRAKE / 4, seconds))
        return crossings + body.move(head, -speed if gap >= ARRIVED else 0.0, seconds)
