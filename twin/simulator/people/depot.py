"""A unit that lives in a siding, is stabled and woken, and is now and then nudged; and the sensor that watches it."""

import math
from collections.abc import Callable, Iterator, Mapping
from random import Random
from typing import Any, Protocol

from twin.onboard.locator import FIX_ERROR
from twin.onboard.sleeper import Sleeper
from twin.onboard.unit import OnboardUnit
from twin.simulator.equipment.fitment import Event, Odometer
from twin.simulator.people.cab_radio import CabRadio
from twin.simulator.world.berths import PAST_BEACON, Berth, takes_pictures
from twin.simulator.world.body import Body, Crossing
from twin.simulator.world.driver import ARRIVED, CHANGE_ENDS, next_speed
from twin.simulator.world.world import STEP, World
from twin.track.network import YardSensor

AWAKE = (15.0, 30.0)
ASLEEP = (100.0, 170.0)
NUDGE = (0.08, 0.3)  # metres
NUDGED_AFTER = (40.0, 60.0)  # seconds asleep, so that the sensor has shown it still first
NUDGE_CHANCE = 0.2  # for each sleep
SHUNTING_SPEED = 4.0
WORST_ERROR = 12.0  # each waking adds a little to it, so a unit that is never nudged visits the beacons too
SCAN_EVERY = 3.0
WATCHED_AFTER = 12.0  # seconds asleep, by when its sensor has seen it still
ROLLING_SPEED = 0.4


class Computer(Protocol):
    """A sensor's own computer, such as `api.client.yard_sensor.SensorComputer`."""

    @property
    def on(self) -> bool: ...

    def on_message(self, message: Mapping[str, Any]) -> None: ...

    def scan(self, reading: Mapping[str, Any], *, at: float) -> None: ...


# From the sensor, where to send its events, and the field's clock.
ComputerMaker = Callable[[YardSensor, Callable[[Event], object], Callable[[], float]], Computer]


class DepotUnit:
    """The vehicle, its instruments and its shunter. It never leaves the block of its siding."""

    def __init__(
        self, world: World, berth: Berth, random: Random, *, nudges: bool, first: bool, resumed: bool = False
    ) -> None:
        """Only the `first` is nudged in its first sleep. One that is `resumed` starts by asking where it is."""
        self.body = Body(berth.vehicle, berth.route, berth.front)
        self.radio = CabRadio(berth.vehicle.id, random, takes_warrants=False)
        entered = berth.front + random.uniform(-1.0, 1.0)
        unit = None if resumed else OnboardUnit(berth.vehicle, berth.route, entered)
        self.sleeper = Sleeper(berth.vehicle, world.graph, unit)
        self.nudged_at: list[float] = []
        self.emergency = False
        self.rolling = False  # while set it does not wake, and runs away from its sensor to the mouth of the siding
        self._still_since = math.inf
        self._world, self._berth, self._random = world, berth, random
        self._odometer = Odometer(random, faulty=False)
        self._days = self._live(nudges, first)

    @property
    def shift(self) -> float:
        """How much further from its sensor it is than when in its berth."""
        return self._berth.front - (-self.body.rear if self.body.turns % 2 else self.body.head.front)

    @property
    def watched(self) -> bool:
        """Whether it is stabled, and its sensor has had the time to see it standing still."""
        return self._world.elapsed - self._still_since >= WATCHED_AFTER

    def drive(self, now: float, seconds: float) -> list[Crossing]:
        next(self._days)
        return []

    def receive(self, message: Mapping[str, Any]) -> None:
        self.sleeper.receive(message)
        self.radio.receive(message, self._world.elapsed)

    def observe(self, now: float) -> list[Event]:
        answers = [] if self.sleeper.state == "asleep" else self.radio.answers(self._world.elapsed)
        return [*({**event, "at": now} for event in answers), *self.sleeper.step(now, self.body.head.velocity)]

    def _live(self, nudges: bool, first: bool) -> Iterator[None]:
        """One turn for each step of the world."""
        random, sleeper, nudged = self._random, self.sleeper, first
        while True:
            while sleeper.state == "waking":
                yield
            while sleeper.unit is None or sleeper.unit.locator.error > WORST_ERROR:
                yield from self._run_over_beacons()
            yield from _wait(random.uniform(*AWAKE))
            sleeper.stable()
            yield
            yield from self._sleep(nudges and nudged)
            sleeper.wake()
            nudged = random.random() < NUDGE_CHANCE

    def _sleep(self, to_be_nudged: bool) -> Iterator[None]:
        """In emergency mode a unit that has moved would hold up the warrants past the depot, so none is left so."""
        random, world, moved = self._random, self._world, False
        until, nudge_at = (world.elapsed + random.uniform(*span) for span in (ASLEEP, NUDGED_AFTER))
        self._still_since = world.elapsed
        while world.elapsed < until and self.sleeper.state == "asleep" and not (moved and self.emergency):
            if to_be_nudged and not moved and not self.emergency and nudge_at <= world.elapsed < nudge_at + 1:
                self.body.head.front -= random.uniform(*NUDGE)  # with the odometer switched off
                self.nudged_at.append(world.elapsed)
                moved, self._still_since = True, math.inf
            yield
            while self.rolling:
                self.body.head.front -= min(ROLLING_SPEED * STEP, max(self.body.rear - self._berth.mouth, 0.0))
                until, self._still_since = world.elapsed, math.inf
                yield
        self._still_since = math.inf

    def _run_over_beacons(self) -> Iterator[None]:
        # Turning round negates the chainages.
        for stop in (-(self._berth.beacons_out()[1] - PAST_BEACON), self._berth.front):
            yield from _wait(CHANGE_ENDS)
            self.body.change_ends()
            self.sleeper.change_ends()
            head = self.body.head
            while head.velocity or stop - head.front >= ARRIVED:
                was, stays = head.front, self.radio.stopped or stop - head.front < ARRIVED
                self._world.run(
                    self.body, 0.0 if stays else min(next_speed(self.body, stop, STEP), SHUNTING_SPEED), STEP
                )
                self._read_instruments(was, head.front)
                yield

    def _read_instruments(self, was: float, front: float) -> None:
        leg = self.body.route.legs[0]
        beacons = ((leg.chainage(b.offset), b.id) for b in self._world.graph.beacons.values() if b.track == leg.track)
        for chainage, beacon in sorted(found for found in beacons if was < found[0] <= front):
            heard = min(max(chainage + self._random.uniform(-FIX_ERROR, FIX_ERROR), was), front)
            self.sleeper.advance(self._odometer.reads(heard - was))
            self.sleeper.pass_beacon(beacon)
            was = heard
        self.sleeper.advance(self._odometer.reads(front - was))


class DepotSensor:
    """Shows its computer simulated scans of the unit, while the twin has it switched on."""

    def __init__(self, berth: Berth, unit: DepotUnit, seed: int, computer: ComputerMaker) -> None:
        # numpy is slow to load, and most networks have no depot
        from twin.simulator.equipment.yard_scenes import ProfileScene, Weather
        from twin.simulator.equipment.yard_scenes_images import ImageScene

        sensor = berth.sensor
        self._scene: ProfileScene | ImageScene
        if takes_pictures(sensor):
            self._scene = camera = ImageScene(seed)
            camera.scale, camera.away = sensor.scale or camera.scale, sensor.away
        else:
            self._scene = ProfileScene(seed, berth.route.legs[0].chainage(sensor.offset) - berth.front)
        self._unit, self._weather = unit, Weather
        self._now, self._scanned_at = 0.0, -math.inf
        # The twin has no way to a sensor that it has never heard from.
        self._to_send: list[Event] = [{"type": "displacement", "sensor": sensor.id, "moved": False, "watching": False}]
        self._computer = computer(sensor, self._to_send.append, lambda: self._now)

    def receive(self, message: Mapping[str, Any]) -> None:
        self._computer.on_message(message)

    def observe(self, now: float) -> list[Event]:
        self._now = now
        if self._computer.on and not 0 <= now - self._scanned_at < SCAN_EVERY:
            self._scanned_at = now
            showers = self._weather(fade=0.85 + 0.15 * math.sin(now / 90))
            self._computer.scan(self._scene.scan(self._unit.shift, showers), at=now)
        events = [{**event, "at": now} for event in self._to_send]
        self._to_send.clear()
        return events


def _wait(seconds: float) -> Iterator[None]:
    for _ in range(round(seconds / STEP)):
        yield
