"""A run with no interlocking: the trains' own controllers and the twin's tables are all that keeps them apart."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from twin.core import Twin
from twin.features.alarms.view import alarms
from twin.onboard.controller import Controller
from twin.simulator.checkers.control_checks import meetings, uncontained, violations
from twin.simulator.checkers.promises import divergence
from twin.simulator.equipment.equipment import Equipment
from twin.simulator.equipment.faults import Faults
from twin.simulator.equipment.fitment import Event
from twin.simulator.equipment.journal import SimulatedJournal, command
from twin.simulator.people.cab import fit_controller
from twin.simulator.people.journeys import Journey
from twin.track.graph import Graph
from twin.track.paths import Step


class Violation(NamedTuple):
    at: float
    kind: str
    text: str

    def __str__(self) -> str:
        return f"At {self.at:g} s, {self.text}."


class ControlledRun:
    """The trains are those of the graph's network that have a journey."""

    def __init__(
        self,
        graph: Graph,
        journeys: Mapping[str, Journey],
        seed: int,
        faults: Faults | None = None,
        equipment: Equipment | None = None,
        *,
        sharing: bool = True,
        refuges: Collection[Step] | None = None,
    ) -> None:
        equipment = replace(equipment or Equipment(), interlocked=False)
        vehicles = [graph.vehicles[train] for train in journeys]
        places = {train: journey.start for train, journey in journeys.items()}
        self.journal = SimulatedJournal(graph, vehicles, seed, faults or Faults(), equipment, places)
        self.world = self.journal.world
        self.twin = Twin(graph.network)
        self.controllers: dict[str, Controller] = {}
        for train, journey in journeys.items():
            self.controllers[train] = fit_controller(
                self.journal.field, train, sharing=sharing, refuges=refuges, journeys=journey.then
            )
            self.controllers[train].load(journey.calls)
        self.violations: list[Violation] = []
        self.meetings: dict[tuple[str, str, str], str] = {}  # by block and pair: how they came to be in it together
        self.alarms: dict[tuple[str, str], float] = {}  # by kind and subject: when first raised
        self.events: list[Event] = []
        self._messages: list[list[dict[str, Any]]] = []

    @property
    def under_way(self) -> list[str]:
        return [train for train, controller in self.controllers.items() if controller.itinerary.remaining]

    def step(self) -> None:
        for event in self.journal.step():
            self._apply(event)
        world, railway = self.world, self.twin.railway
        for found in (*violations(world, self.controllers), *uncontained(world, railway)):
            self.violations.append(Violation(world.elapsed, *found))
        for who, how in meetings(world):
            self.meetings.setdefault(who, how)
        for alarm in alarms(railway):
            self.alarms.setdefault((alarm["kind"], alarm["subject"]), world.elapsed)

    def divergence(self) -> str | None:
        """How a replay of the run so far differs from it, if it does."""
        return divergence(self.world.graph.network, self.events, self._messages, self.twin.state())

    def run(self, seconds: float = math.inf, until: Callable[[], object] | None = None) -> bool:
        """Until every journey has ended, or something else is true. Says whether that happened in time."""
        done, deadline = until or (lambda: not self.under_way), self.world.elapsed + seconds
        while not done() and self.world.elapsed < deadline:
            self.step()
        return bool(done())

    def dispatch(self, kind: str, **fields: object) -> bool:
        """A dispatcher's command, now. Says whether the twin took it."""
        return self._apply(command({"type": kind, "at": self.world.elapsed, **fields}))

    def _apply(self, event: Event) -> bool:
        outcome = self.twin.apply(event)
        self.events.append(event)
        self._messages.append(outcome.messages)
        self.journal.post(outcome.messages)
        return outcome.ok
