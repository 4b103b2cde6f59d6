"""A field with drivers and a depot, wired to a twin, with containment checked at every second."""

from heapq import heappop, heappush
from itertools import count

import msgspec

from deploy.training.demo_field import sensor_computer
from twin.core import Twin
from twin.scans.inline import ComparingTwin
from twin.simulator.checkers.promises import unprotected
from twin.simulator.equipment.links import Line
from twin.simulator.people.life import Life
from twin.simulator.world.berths import berths
from twin.simulator.world.world import STEP, dice


class Lively:
    def __init__(self, field, seed=1, **depot):
        self.world, self.life = field.world, Life(field, seed)
        self.twin = Twin(self.world.graph.network)
        self._comparing, self._seed = ComparingTwin(self.twin), seed
        self._lines, self._under_way, self._order = {}, [], count()
        self.events, self.messages, self.alarms = [], [], set()
        if depot:
            self.life.open_depot(sensor_computer(self.world.graph.network.rules), **depot)
            for berth in berths(self.world.graph):
                self.command("vehicle.register", vehicle=msgspec.to_builtins(berth.vehicle))
        self.state = self.twin.state()

    def attempt(self, kind, **fields):
        return self._apply({"type": kind, "at": self.world.elapsed, "by": "dispatcher", **fields})

    def command(self, kind, **fields):
        outcome = self.attempt(kind, **fields)
        assert outcome.ok, outcome.detail

    def step(self):
        now = self.world.elapsed + STEP
        beats = [] if now % 10 else [(name, {"type": "heartbeat", "at": now}) for name in self.life.in_depot]
        for name, event in self.life.step(now) + beats:
            if name not in self._lines:
                self._lines[name] = Line(name, dice(self._seed, name), 0.4)
            for arrival in self._lines[name].send(event):
                heappush(self._under_way, (arrival["received"], next(self._order), arrival))
        while self._under_way and self._under_way[0][0] <= now:
            self._apply(heappop(self._under_way)[2])
        self._apply({"type": "tick", "at": now})

    def run(self, seconds, until=None):
        """With `until`, it must come true in that time."""
        for _ in range(seconds):
            self.step()
            self.step()
            self.state = self.twin.state()
            self.alarms |= {(alarm["kind"], alarm["subject"]) for alarm in self.state["alarms"]}
            assert not list(unprotected(self.world.graph, self.state, self.world.truth())), self.world.elapsed
            assert not self.world.derailments
            if until and until():
                return
        assert until is None, f"Not so after {seconds} s."

    def _apply(self, event):
        outcome = self._comparing.apply(event)
        self.events.append(event)
        for message in outcome.messages:
            self.messages.append(message)
            self.life.deliver(message)
        return outcome
