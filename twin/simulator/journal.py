"""The field and its links together: the events that a server would journal, in the order that it would get them."""

from collections.abc import Mapping, Sequence
from heapq import heappop, heappush
from itertools import count
from typing import Any

from twin.simulator.faults import Faults, Mishaps
from twin.simulator.field import Field
from twin.simulator.fitment import Event
from twin.simulator.links import Line, Link, Radio
from twin.simulator.world import STEP, World, dice
from twin.track.graph import Graph
from twin.track.network import Vehicle

DISPATCHER = "simulator"


def command(event: Event) -> Event:
    return {**event, "received": event["at"], "by": DISPATCHER}


class SimulatedJournal:
    def __init__(self, graph: Graph, vehicles: Sequence[Vehicle], seed: int, faults: Faults) -> None:
        self.world = World(graph, vehicles, seed)
        self._field = field = Field(self.world, seed)
        lag = graph.network.rules.detection_delay * faults.detection_lag
        self._lines = {name: Line(name, dice(seed, "link", name), lag) for name in field.detectors.districts}
        radios = {name: Radio(name, dice(seed, "link", name), faults.radio) for name in field.fitments}
        self._links: dict[str, Link] = {**self._lines, **radios}
        self.mishaps = Mishaps(faults, seed, field, self._lines, radios)
        self._under_way: list[tuple[float, int, Event]] = []
        self._order = count()
        self._outbox: list[Mapping[str, Any]] = []

    def post(self, messages: Sequence[Mapping[str, Any]]) -> None:
        """Take the twin's messages. One for a detection gateway waits until its line is up."""
        self._outbox += messages

    def step(self) -> list[Event]:
        """Everything received during one more step, ending with its `tick`."""
        now = self.world.elapsed + STEP
        waiting, self._outbox = self._outbox, []
        for message in waiting:
            if (line := self._lines.get(message["to"])) and not line.is_up(now):
                self._outbox.append(message)
            else:
                self._field.deliver(message)
        reports = self._field.step(now)
        more, commands = self.mishaps.strike(now)
        arrivals = [arrival for gateway, event in reports + more for arrival in self._links[gateway].send(event)]
        for event in (*arrivals, *map(command, commands)):
            heappush(self._under_way, (event["received"], next(self._order), event))
        events = []
        while self._under_way and self._under_way[0][0] <= now:
            events.append(heappop(self._under_way)[2])
        return [*events, {"type": "tick", "at": now, "received": now}]
