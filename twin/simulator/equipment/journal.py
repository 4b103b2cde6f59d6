"""The field and its links together: the events that a server would journal, in the order that it would get them."""

from collections.abc import Mapping, Sequence
from heapq import heappop, heappush
from itertools import count
from typing import Any

from twin.simulator.equipment.accuracy import Accuracy
from twin.simulator.equipment.equipment import Equipment
from twin.simulator.equipment.faults import Faults, Mishaps
from twin.simulator.equipment.field import Field
from twin.simulator.equipment.fitment import Event
from twin.simulator.equipment.links import Line, Link, Radio, RadioQuality
from twin.simulator.world.world import STEP, Whereabouts, World, dice
from twin.track.graph import Graph
from twin.track.network import Vehicle

DISPATCHER = "simulator"


def command(event: Event) -> Event:
    return {**event, "received": event["at"], "by": DISPATCHER}


class SimulatedJournal:
    def __init__(
        self,
        graph: Graph,
        vehicles: Sequence[Vehicle],
        seed: int,
        faults: Faults,
        equipment: Equipment | None = None,
        places: Mapping[str, Whereabouts] | None = None,
    ) -> None:
        self.world = World(graph, vehicles, seed, places)
        self.field = field = Field(self.world, seed, equipment)
        self.kinds = field.kinds
        self.accuracy = Accuracy()
        lag = graph.network.rules.detection_delay * faults.detection_lag
        self._lines = {name: Line(name, dice(seed, "link", name), lag) for name in field.detectors.districts}
        radios = {name: Radio(name, dice(seed, "link", name), faults.radio) for name in field.fitments}
        self.radios = {train: radios[gateway] for train, gateway in field.gateways.items()}
        self._downlink = dice(seed, "downlink"), faults.downlink or faults.radio
        self._going_down: list[tuple[float, int, Mapping[str, Any]]] = []
        self._links: dict[str, Link] = {**self._lines, **radios}
        self.mishaps = Mishaps(faults, seed, field, self._lines, radios)
        self._under_way: list[tuple[float, int, Event]] = []
        self._order = count()
        self._outbox: list[Mapping[str, Any]] = []

    def post(self, messages: Sequence[Mapping[str, Any]]) -> None:
        """Take the twin's messages. One for a detection gateway waits until its line is up; a train's goes by radio."""
        for message in messages:
            if message["type"] == "report_all":
                self._outbox.append(message)
            elif message["type"] == "switch_move":
                # The server drops an order that it cannot deliver at once.
                if self._lines[self.field.detectors.switch_gateway[message["to"]]].is_up(self.world.elapsed):
                    self.field.deliver(message)
            elif radio := self.radios.get(message["to"]):
                for arrival in radio.carry(self.world.elapsed, *self._downlink):
                    heappush(self._going_down, (arrival, next(self._order), message))

    def stop_faults(self) -> None:
        self.mishaps.stop()
        self._downlink = self._downlink[0], RadioQuality()
        for radio in self.radios.values():
            radio.quality = RadioQuality()

    def step(self) -> list[Event]:
        """Everything received during one more step, ending with its `tick`."""
        now = self.world.elapsed + STEP
        waiting, self._outbox = self._outbox, []
        for message in waiting:
            if (line := self._lines.get(message["to"])) and not line.is_up(now):
                self._outbox.append(message)
            else:
                self.field.deliver(message)
        while self._going_down and self._going_down[0][0] <= now:
            self.field.deliver(heappop(self._going_down)[2])
        reports = self.field.step(now)
        for _, event in reports:
            if event["type"] == "position":
                self.accuracy.observe(event, self.world.bodies[event["train"]])
        more, commands = self.mishaps.strike(now)
        arrivals = [arrival for gateway, event in reports + more for arrival in self._links[gateway].send(event)]
        for event in (*arrivals, *map(command, commands)):
            heappush(self._under_way, (event["received"], next(self._order), event))
        events = []
        while self._under_way and self._under_way[0][0] <= now:
            events.append(heappop(self._under_way)[2])
        return [*events, {"type": "tick", "at": now, "received": now}]
