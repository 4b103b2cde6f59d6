"""How fast a train may run along its route, and so when it will be in each block."""

import math
from bisect import bisect_left
from collections.abc import Sequence

from twin.onboard.braking import permitted_speed
from twin.onboard.journey import Passage, Stop
from twin.onboard.route import Route
from twin.track.network import Vehicle

_PACE = 50.0  # metres between the points of a profile


def line_speed(route: Route, vehicle: Vehicle, rear: float, front: float) -> float:
    """A limit holds until the rear is clear of it, and is braked for in time."""
    speed = vehicle.max_speed
    for leg in route.legs:
        limit = route.graph.tracks[leg.track].speed_limit
        if limit and limit < speed and leg.end > rear:
            speed = min(speed, permitted_speed(leg.start - front, vehicle.braking, limit))
    return speed


def give_slots(
    group: Sequence[Passage], route: Route, vehicle: Vehicle, stops: Sequence[Stop], start: tuple[float, float, float]
) -> None:
    """From the front's entering each block to the rear's leaving it. `start` is a time, a chainage and a speed."""
    now, front, speed = start
    fronts, times, ahead = [front], [now], list(stops)
    while front < group[-1].end:
        front += _PACE
        was = speed
        speed = min(
            math.sqrt(was**2 + 2 * vehicle.acceleration * _PACE),
            line_speed(route, vehicle, front - vehicle.length, front),
            permitted_speed((ahead[0].front if ahead else group[-1].end) - front, vehicle.braking),
        )
        now += 2 * _PACE / max(was + speed, math.sqrt(vehicle.acceleration * _PACE))
        while ahead and ahead[0].front <= front:
            call = ahead.pop(0).call
            now = max(now + call.dwell, call.depart)
        fronts.append(front)
        times.append(now)
    for passage in group:
        enters, leaves = (bisect_left(fronts, at) for at in (passage.start, passage.end + vehicle.length))
        passage.slot = round(times[max(enters - 1, 0)]), round(times[min(leaves, len(times) - 1)])
