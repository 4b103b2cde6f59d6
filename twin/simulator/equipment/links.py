"""The way from a gateway to the server: it numbers events, and decides when, and whether, each arrives."""

import math
from dataclasses import dataclass
from random import Random

from twin.simulator.equipment.fitment import Event

BACKLOG_PACE = 0.01  # seconds between buffered events once a line is back


@dataclass(frozen=True, slots=True)
class RadioQuality:
    """The chances are for each event."""

    delay: float = 0.3  # the longest that an ordinary event takes
    loss: float = 0.0
    repeat: float = 0.0
    straggle: float = 0.0  # of being overtaken by later ones
    straggle_delay: float = 8.0


class Link:
    def __init__(self, gateway: str, random: Random) -> None:
        self.gateway = gateway
        self.down_until = -math.inf
        self._random = random
        self._boot = 1
        self._seq = 0

    def send(self, event: Event) -> list[Event]:
        """The event as the server journals it: not at all, once, or more than once."""
        self._seq += 1
        numbered = {**event, "gateway": self.gateway, "boot": f"boot-{self._boot}", "seq": self._seq}
        return [{**numbered, "received": round(received, 4)} for received in self._arrivals(event["at"])]

    def _arrivals(self, at: float) -> list[float]:
        raise NotImplementedError


class Radio(Link):
    """A train's link. What is sent in a dead spell is gone."""

    def __init__(self, gateway: str, random: Random, quality: RadioQuality) -> None:
        super().__init__(gateway, random)
        self.quality = quality

    def _arrivals(self, at: float) -> list[float]:
        return self.carry(at, self._random, self.quality)

    def carry(self, at: float, random: Random, quality: RadioQuality) -> list[float]:
        """When something that is sent at that time, either way, gets there."""
        if at < self.down_until or random.random() < quality.loss:
            return []
        first = at + random.uniform(0, quality.straggle_delay if random.random() < quality.straggle else quality.delay)
        again = random.random() < quality.repeat
        return [first, first + random.uniform(0, quality.straggle_delay)] if again else [first]


class Line(Link):
    """A detection gateway's link. It keeps events in order, and buffers them through an outage."""

    def __init__(self, gateway: str, random: Random, longest_delay: float) -> None:
        super().__init__(gateway, random)
        self.lose_next_report = False
        self._longest_delay = longest_delay
        self._delay = random.uniform(0, longest_delay)
        self._last = -math.inf
        self._off_until = -math.inf

    def is_up(self, now: float) -> bool:
        return now >= max(self.down_until, self._off_until)

    def reboot(self, back_at: float) -> None:
        """Lose power: what the detectors say meanwhile is never sent, and the numbers start again."""
        self._off_until = back_at
        self._boot += 1
        self._seq = 0

    def send(self, event: Event) -> list[Event]:
        if event["at"] < self._off_until:
            return []
        arrivals = super().send(event)
        if self.lose_next_report and event["type"] != "heartbeat":
            self.lose_next_report = False
            return []
        return arrivals

    def _arrivals(self, at: float) -> list[float]:
        # The delay holds for a while and then jumps, often to an extreme: a fast line beside a slow one is what
        # makes "left" arrive well before "entered".
        if self._random.random() < 0.05:
            self._delay = self._longest_delay * min(max(self._random.uniform(-0.25, 1.25), 0.0), 1.0)
        self._last = max(at + self._delay, self._last)
        if at < self.down_until:
            self._last = max(self._last, self.down_until) + BACKLOG_PACE
        return [self._last]
