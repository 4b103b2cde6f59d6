"""What the field reports about the world, gateway by gateway, before any link has had a go at it."""

import re
from collections.abc import Callable, Mapping
from itertools import cycle
from typing import Any, Protocol

from twin.simulator.equipment.describer import Describer
from twin.simulator.equipment.detectors import Detectors, Report, districts
from twin.simulator.equipment.equipment import Equipment
from twin.simulator.equipment.fitment import Event, Fitment, fit
from twin.simulator.world.driver import Driver
from twin.simulator.world.fleet import trains_of
from twin.simulator.world.world import World, dice
from twin.track.graph import Graph
from twin.track.network import Network


def train_gateways(network: Network) -> dict[str, str]:
    """Each train's gateway. A train whose id would not do as a gateway's name is known by its place in the file."""
    return {
        train.id: f"train-{train.id}" if re.fullmatch(r"[A-Za-z0-9_-]{1,40}", train.id) else f"vehicle-{number}"
        for number, train in enumerate(trains_of(network), 1)
    }


def gateway_names(network: Network) -> list[str]:
    return [*districts(Graph(network)), *train_gateways(network).values()]


class Automatic(Driver, Protocol):
    """A train's controller, as its driver sees it."""

    def hand_over(self) -> bool:
        """Stop, and say whether the driver may now have the train."""

    def hand_back(self) -> None:
        """Carry on with the journey from where the train stands."""


class Field:
    def __init__(self, world: World, seed: int, equipment: Equipment | None = None) -> None:
        equipment = equipment or Equipment()
        self.world = world
        self.gateways = {t: name for t, name in train_gateways(world.graph.network).items() if t in world.bodies}
        self.kinds = kinds = dict(zip(self.gateways, cycle(equipment.fitments)))
        self.fitments: dict[str, Fitment] = {
            gateway: fit(kinds[train], world.bodies[train], dice(seed, "fitment", train), equipment)
            for train, gateway in self.gateways.items()
        }
        self.detectors = Detectors(world, Describer(world, kinds) if equipment.ctc else None)
        self._asked = dict.fromkeys(self.detectors.districts)
        self.interlocked = world.interlocked = equipment.interlocked
        self.automatic: dict[str, Automatic] = {}
        self.listeners: dict[str, list[Callable[[Mapping[str, Any]], None]]] = {train: [] for train in self.gateways}
        self._said: list[Report] = []
        if not self.interlocked:
            world.drivers.clear()  # a vehicle stands until it is given one

    def say(self, train: str, event: Event) -> None:
        """Send an event through a train's gateway. It is dated at the end of the step."""
        self._said.append((self.gateways[train], event))

    def take_over(self, train: str, driver: Driver) -> bool:
        """Ask for a train, at each step until the answer is yes: its controller first brings it to a stand."""
        if train in self.automatic and not self.automatic[train].hand_over():
            return False
        self.world.drivers[train] = driver
        return True

    def hand_back(self, train: str) -> None:
        """Give a standing train back to its controller."""
        self.world.drivers[train] = self.automatic[train]
        self.automatic[train].hand_back()

    def deliver(self, message: Mapping[str, Any]) -> None:
        """Take a message from the twin."""
        if message.get("type") == "report_all" and message.get("to") in self.detectors.districts:
            self._asked[message["to"]] = None
        elif message.get("type") == "switch_move":
            if not self.interlocked:
                self.world.switches.throw(message["to"], message["position"], self.world.elapsed)
        elif gateway := self.gateways.get(message.get("to", "")):
            self.fitments[gateway].receive(message)
            for listener in self.listeners[message["to"]]:
                listener(message)

    def step(self, now: float) -> list[Report]:
        """Move the world on by one step, which ends at `now` on the field's clocks."""
        reports = self.detectors.observe(self.world.step(), now)
        for gateway in self._asked:
            reports += self.detectors.report_all(gateway, now)
        self._asked.clear()
        reports += [(gateway, {**event, "at": now}) for gateway, event in self._said]
        self._said.clear()
        return reports + [(name, event) for name, fitment in self.fitments.items() for event in fitment.observe(now)]
