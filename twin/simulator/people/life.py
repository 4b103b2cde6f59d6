"""The field with people in it: a driver on every train, and units that live in the depot."""

from collections.abc import Mapping
from typing import Any

from twin.onboard.locator import Locator
from twin.simulator.equipment.detectors import Report
from twin.simulator.equipment.field import Field
from twin.simulator.equipment.fitment import Fitment, FullUnit
from twin.simulator.people.depot import ComputerMaker, DepotSensor, DepotUnit
from twin.simulator.people.warrant_driver import WarrantDriver
from twin.simulator.world.berths import Berth, berths
from twin.simulator.world.driver import Roamer
from twin.simulator.world.world import dice


def _gateways_of(berth: Berth) -> tuple[str, str]:
    return f"train-{berth.vehicle.id}", f"sensor-{berth.vehicle.id}"


class Life:
    """Stands in for the field's `step` and `deliver`."""

    def __init__(self, field: Field, seed: int) -> None:
        self.field, self._seed, world = field, seed, field.world
        self.emergency = False
        self.drivers = {
            train: WarrantDriver(
                world, world.bodies[train], dice(seed, "cab", train), _locator(field.fitments[gateway])
            )
            for train, gateway in field.gateways.items()
        }
        self.units: dict[str, DepotUnit] = {}
        self.in_depot: dict[str, Fitment] = {}  # by gateway
        self._addressed: dict[str, Fitment] = {}  # the same, by the name that the twin knows
        self._interlocked = field.interlocked
        self._driving: dict[str, bool] = {}  # the trains that a driver has asked for, and whether that was granted

    def open_depot(self, computer: ComputerMaker, *, nudges: bool = True, resumed: bool = False) -> None:
        """Before the first step. The twin must have the vehicles of `berths` registered."""
        world, graph = self.field.world, self.field.world.graph
        for number, berth in enumerate(berths(graph)):
            name = berth.vehicle.id
            if len(berth.beacons_out()) < 2 or not world.is_idle(graph.piece_at(*berth.route.place(berth.front)).block):
                continue
            random, first = dice(self._seed, "depot", name), not self.units and not resumed
            unit = self.units[name] = DepotUnit(world, berth, random, nudges=nudges, first=first, resumed=resumed)
            world.bodies[name], world.drivers[name] = unit.body, unit
            world.interlocking.admit(unit.body)
            self.field.detectors.admit(unit.body)
            both: tuple[Fitment, Fitment] = unit, DepotSensor(berth, unit, self._seed + number, computer)
            self.in_depot.update(zip(_gateways_of(berth), both, strict=True))
            self._addressed.update(zip((name, berth.sensor.id), both, strict=True))

    def deliver(self, message: Mapping[str, Any]) -> None:
        to = message.get("to", "")
        # A change of mode is also called out by voice, so every driver knows as soon as any does.
        if message["type"] == "mode":
            self.emergency = message["mode"] == "emergency"
            for each in () if self.emergency else self.drivers.values():
                each.radio.forget_warrants()
        if driver := self.drivers.get(to):
            if not driver.manner.data_radio:
                return
            driver.hear(message)
            self.emergency |= driver.radio.in_force is not None  # the field may have been started since the call
        if to in self._addressed:
            self._addressed[to].receive(message)
        self.field.deliver(message)

    def step(self, now: float) -> list[Report]:
        field = self.field
        for train, driver in self.drivers.items():
            self._change_hands(train, driver)
            for answer in driver.radio.answers(field.world.elapsed):
                field.say(train, answer)
        for unit in self.units.values():
            unit.emergency = self.emergency
        # Where an interlocking sets the paths, the dispatcher has the switches only while it is out of use.
        field.interlocked = self._interlocked and not self.emergency
        dead = {field.gateways[train] for train, driver in self.drivers.items() if not driver.manner.data_radio}
        reports = [report for report in field.step(now) if report[0] not in dead]
        return reports + [(name, event) for name, fitment in self.in_depot.items() for event in fitment.observe(now)]

    def _change_hands(self, train: str, driver: WarrantDriver) -> None:
        field, world = self.field, self.field.world
        body = world.bodies[train]
        # Once asked for, a train is taken: its controller is already bringing it to a stand.
        if not self._driving.get(train) and (train in self._driving or self.emergency or driver.radio.stopped):
            self._driving[train] = field.take_over(train, driver)
        elif train in self._driving and not (self.emergency or driver.radio.stopped or body.head.velocity):
            del self._driving[train]
            driver.forget_the_way()
            if train in field.automatic:
                field.hand_back(train)
            elif self._interlocked:
                random = dice(self._seed, "driver", train, str(world.elapsed))
                world.drivers[train] = Roamer(body, world.interlocking, random, world.elapsed)


def _locator(fitment: Fitment) -> Locator | None:
    return fitment.unit.locator if isinstance(fitment, FullUnit) else None
