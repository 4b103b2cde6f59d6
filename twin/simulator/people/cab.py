"""A train under its controller: the traction that obeys it, and the driver who sits beside it."""

import math
from collections.abc import Collection, Iterable

from twin.onboard.braking import STAND_OFF, permitted_speed
from twin.onboard.controller import Controller
from twin.onboard.journey import Call
from twin.simulator.equipment.field import Field
from twin.simulator.equipment.fitment import FullUnit
from twin.simulator.people.journeys import not_passed
from twin.simulator.world.body import Body, Crossing
from twin.simulator.world.driver import CHANGE_ENDS
from twin.simulator.world.world import World
from twin.track.paths import Step

TAKES_OVER_AFTER = 8.0  # seconds of standing undiscriminated
PASSES_MARGIN_AFTER = 60.0
SIGHT = 200.0


class Cab:
    def __init__(self, world: World, body: Body, controller: Controller, journeys: Iterable[list[Call]] = ()) -> None:
        self.controller = controller
        self._world = world
        self._body = body
        self._needed_since = math.inf
        self._turn_at = math.inf
        self._ready_at = -math.inf
        self._located = True
        self._journeys = iter(journeys)

    def hand_over(self) -> bool:
        self.controller.halt()
        return self.controller.handed_over

    def hand_back(self) -> None:
        self._located = False
        route, itinerary = self._world.through_blocks(self._body), self.controller.itinerary
        self.controller.resume(route)
        itinerary.calls = not_passed(route, self._body.head.front, itinerary.calls)

    def drive(self, now: float, seconds: float) -> list[Crossing]:
        controller, body = self.controller, self._body
        if body.head.velocity:
            self._located, self._needed_since = False, math.inf
        else:
            self._at_a_stand(now)
        speed = controller.speed if now >= self._ready_at else 0.0
        if controller.on_sight and speed:
            room = self._in_sight() - body.head.front
            speed = min(speed, permitted_speed(room, body.vehicle.braking)) if room > 0.5 else 0.0
        return self._world.run(body, speed, seconds)

    def _at_a_stand(self, now: float) -> None:
        controller, body = self.controller, self._body
        if not controller.itinerary.remaining:
            controller.load(next(self._journeys, ()))
        if controller.halted in ("emergency", "revoked") and controller.handed_over and not controller.emergency:
            self.hand_back()
        if controller.on_sight and not self._located:
            controller.unit.locator.enter_position(body.head.front)  # read off the posts beside the line
            self._located = True
        why, other, _ = controller.waiting or (None, None, None)
        # An undiscriminated train's margin can bar the very train that must move before it can be discriminated.
        barred = why == "occupied" and other is not None and not controller.on_sight
        if barred or why in ("not_discriminated", "odometer"):
            self._needed_since = min(self._needed_since, now)
            if now - self._needed_since >= (PASSES_MARGIN_AFTER if barred else TAKES_OVER_AFTER):
                controller.proceed_on_sight()
        else:
            self._needed_since = math.inf
        self._turn_at = min(self._turn_at, now + CHANGE_ENDS) if controller.wants_other_cab else math.inf
        if now >= self._turn_at:
            self._world.turn(body)
            self._turn_at, self._ready_at = math.inf, now + CHANGE_ENDS

    def _in_sight(self) -> float:
        """Where the driver stops: short of the limit and of anything on the line, or at the platform."""
        controller, front = self.controller, self._body.head.front
        marks = [controller.end - STAND_OFF, *(stop.front for stop in controller.itinerary.stops[:1])]
        legs = controller.unit.locator.route.between(front, front + SIGHT).legs
        for other in self._world.bodies.values():
            for track, *ends in other.spans() if other is not self._body else ():
                ahead = (leg.chainage(end) for leg in legs if leg.track == track for end in ends)
                marks += (chainage - STAND_OFF for chainage in ahead if chainage > front)
        return min(marks)


def fit_controller(
    field: Field,
    train: str,
    *,
    sharing: bool = True,
    refuges: Collection[Step] | None = None,
    journeys: Iterable[list[Call]] = (),
) -> Controller:
    world, fitment = field.world, field.fitments[field.gateways[train]]
    if not isinstance(fitment, FullUnit):
        raise ValueError(f"Train {train} needs an on-board unit to have a controller.")
    body = world.bodies[train]
    fitment.unit.locator.follow(world.through_blocks(body))
    fitment.controller = Controller(body.vehicle, fitment.unit, sharing=sharing, refuges=refuges)
    world.drivers[train] = field.automatic[train] = Cab(world, body, fitment.controller, journeys)
    return fitment.controller
