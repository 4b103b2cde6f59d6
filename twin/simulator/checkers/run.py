"""One run of the simulator against the twin, as fast as it will go, with the promises checked."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import msgspec

from twin.core import Twin
from twin.simulator.checkers.promises import Breach, Discrimination, State, divergence, unprotected
from twin.simulator.equipment.equipment import Equipment
from twin.simulator.equipment.faults import Faults
from twin.simulator.equipment.fitment import Event
from twin.simulator.equipment.journal import SimulatedJournal, command
from twin.simulator.world.fleet import equip, is_trolley, trains_of
from twin.simulator.world.world import STEP
from twin.track.graph import Graph
from twin.track.interval import Interval
from twin.track.network import Network

Truth = dict[str, Interval]


@dataclass(slots=True)
class Findings:
    breaches: list[Breach] = field(default_factory=list)
    discrimination: Discrimination = field(default_factory=Discrimination)
    divergence: str | None = None
    alarms: dict[tuple[str, str], float] = field(default_factory=dict)  # by kind and subject: when first raised


def registrations(network: Network, equipped: Network) -> Iterator[Event]:
    """The events that tell a twin of the vehicles that were made up for a run."""
    for vehicle in equipped.vehicles[len(network.vehicles) :]:
        yield command({"type": "vehicle.register", "at": 0.0, "vehicle": msgspec.to_builtins(vehicle)})


class Simulation:
    """The twin gets the network as it is. Vehicles made up for the run reach it as `vehicle.register` events."""

    def __init__(
        self,
        network: Network,
        seed: int,
        faults: Faults | None = None,
        trains: int | None = None,
        equipment: Equipment | None = None,
    ) -> None:
        faults, equipment = faults or Faults(), equipment or Equipment()
        self.network = network
        self.seed = seed
        # A file's own beacons are what its author wants tried, so some are made up only where it has none at all.
        beacons = equipment.beacons and not network.beacons
        self.equipped = equip(network, trains, beacons=beacons, trolley=faults.trolley)
        self.trains = trains_of(self.equipped)[:trains]
        trolleys = [vehicle for vehicle in self.equipped.vehicles if faults.trolley and is_trolley(vehicle)]
        self.journal = SimulatedJournal(Graph(self.equipped), [*self.trains, *trolleys[:1]], seed, faults, equipment)
        self.twin = Twin(network)
        self.events: list[Event] = []
        self._messages: list[list[dict[str, Any]]] = []
        for event in registrations(network, self.equipped):
            self._apply(event)

    def ticks(self, minutes: float) -> Iterator[tuple[float, State, Truth]]:
        """The time, the twin's state and the ground truth at each tick."""
        world = self.journal.world
        for _ in range(max(round(minutes * 60 / STEP), 1)):
            for event in self.journal.step():
                self._apply(event)
            yield world.elapsed, self.twin.state(), world.truth()

    def run(
        self, minutes: float, *, replay: bool = True, on_tick: Callable[[float, Truth], None] | None = None
    ) -> Findings:
        findings = Findings()
        for now, state, truth in self.ticks(minutes):
            outside = unprotected(self.journal.world.graph, state, truth)
            findings.breaches += (Breach(self.seed, now, vehicle, span) for vehicle, span in outside)
            findings.discrimination.observe(state)
            for alarm in state["alarms"]:
                findings.alarms.setdefault((alarm["kind"], alarm["subject"]), now)
            if on_tick:
                on_tick(now, truth)
        if replay:
            findings.divergence = divergence(self.network, self.events, self._messages, self.twin.state())
        return findings

    def _apply(self, event: Event) -> None:
        messages = self.twin.apply(event).messages
        self.events.append(event)
        self._messages.append(messages)
        self.journal.post(messages)
