"""A simulated driver who works by radio block: the train moves only under a warrant in force."""

from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from random import Random
from typing import Any

from twin.onboard.locator import Locator
from twin.simulator.people import driver_words
from twin.simulator.people.cab_radio import CabRadio, Order
from twin.simulator.people.warrant_run import WarrantRun, lay_out
from twin.simulator.world.body import Body, Crossing
from twin.simulator.world.driver import CHANGE_ENDS
from twin.simulator.world.switches import THROW_TIME
from twin.simulator.world.world import BEHIND, World

BY_HAND = 20.0  # seconds to climb down, look at a switch and climb back
THERE = 0.5  # metres


@dataclass(slots=True)
class Manner:
    """May be changed at any time."""

    slip: driver_words.Slip | None = None  # in the next read-back only
    data_radio: bool = True  # otherwise the train sends and receives nothing, and is worked by voice


class WarrantDriver:
    def __init__(self, world: World, body: Body, random: Random, locator: Locator | None) -> None:
        self.manner = Manner()
        self.radio = CabRadio(body.vehicle.id, random)
        self.said: deque[str] = deque(maxlen=20)  # unasked, on coming to a stand
        self.arrived: str | None = None  # the warrant at whose limit it stands
        self._world, self._body, self._locator = world, body, locator
        self._to_read_back: Order | None = None
        self._order: Order | None = None  # that `_run` is for
        self._run: WarrantRun | None = None
        self._busy_until = 0.0
        self._then: Callable[[], None] | None = None
        self._owes_word = False

    def hear(self, message: Mapping[str, Any], by_voice: bool = False) -> None:
        """Take one of the twin's messages, or the same spoken by the dispatcher."""
        if self.radio.receive(message, self._world.elapsed, by_voice):
            if message["type"] == "warrant":
                self._to_read_back = message
            self._owes_word |= message["type"] == "warrant_cancel" or message.get("template") == "stop"

    def read_back(self) -> driver_words.ReadBack | None:
        """Of the last warrant heard, if there was one."""
        if (order := self._to_read_back) is None:
            return None
        slip, self.manner.slip = self.manner.slip, None
        names = order["warrant"], self._body.vehicle.id, order["limit"]
        return driver_words.read_back(self._world.graph, *names, slip)

    def drive(self, now: float, seconds: float) -> list[Crossing]:
        body, held = self._body, self._body.reserved
        self._put_locator_right()
        crossings = self._world.run(body, self._wanted(now, seconds), seconds)
        if body.head.velocity:
            body.reserved = max(body.reserved, held)  # an interlocking must go on keeping its path until it stands
        elif self._owes_word:
            self._owes_word, front = False, body.route.place(body.head.front)
            self.said.append(driver_words.stopped(self._world.graph, body.vehicle.id, front))
        return crossings

    def forget_the_way(self) -> None:
        """Leave the train's route ending on the track that it is on, so that it goes where the switches lead."""
        body = self._body
        body.follow(body.route.between(body.rear - BEHIND, body.head.front))
        body.reserved = body.head.front

    def _put_locator_right(self) -> None:
        """At a stand, from the posts beside the line: a faulty odometer would bar every warrant, and its completion."""
        head, locator = self._body.head, self._locator
        if locator is None or head.velocity:
            return
        low, _, high = locator.bounds
        if not low <= head.front <= high or locator.adrift:
            locator.enter_position(head.front)

    def _wanted(self, now: float, seconds: float) -> float:
        order, head = self.radio.authority, self._body.head
        if order is not self._order:
            self._order, self._run, self._then = order, None, None
        if order is None or order["warrant"] == self.arrived or now < self._busy_until:
            return 0.0
        if self._then:
            then, self._then = self._then, None
            then()
            return 0.0
        run = self._run = self._run or self._set_out(order, now)
        if run is None:
            return 0.0
        stop, switch = run.stop(self._locator.error if self._locator else 0.0), run.switch_ahead()
        if switch and switch[0] < stop:
            stop, way = switch
            if not head.velocity and stop - head.front < THERE:
                self._work(now + BY_HAND, lambda: self._set_by_hand(run, way.switch or "", way.positions))
        elif not head.velocity and stop - head.front < THERE:
            self.arrived, front = order["warrant"], self._body.route.place(head.front)
            words = self._body.vehicle.id, order["limit"], front
            self.said.append(driver_words.arrived(self._world.graph, *words))
        return run.speed(stop, seconds) if stop - head.front >= THERE else 0.0

    def _set_out(self, order: Order, now: float) -> WarrantRun | None:
        """None while it has to stop or change ends first, or if the train is not on the warrant's path at all."""
        body, head = self._body, self._body.head
        if route := lay_out(order, body.route, body.rear, head.front):
            self.forget_the_way()
            return WarrantRun(self._world, body, order, route)
        if not head.velocity and lay_out(order, body.route.turned(), -head.front, -body.rear):
            self._work(now + 2 * CHANGE_ENDS, lambda: self._world.turn(body))
        return None

    def _set_by_hand(self, run: WarrantRun, switch: str, positions: tuple[str, ...]) -> None:
        switches, position = self._world.switches, run.to_check.pop(switch, positions[0])
        if switches.lie[switch] not in positions:
            switches.mend(switch)
            switches.throw(switch, position, self._world.elapsed)
            self._busy_until = self._world.elapsed + THROW_TIME + 1

    def _work(self, until: float, then: Callable[[], None]) -> None:
        self._busy_until, self._then = until, then
