"""A simulated driver's paperwork: what has been heard, what is still to be acknowledged, and what may be done."""

from collections import deque
from collections.abc import Mapping
from random import Random
from typing import Any

from twin.simulator.equipment.fitment import Event

RECEIVING = (0.5, 1.5)
READING = (3.0, 7.0)
_REMEMBERED = 200

Order = Mapping[str, Any]  # a `warrant` or `warrant_in_force` message


class CabRadio:
    def __init__(self, train: str, random: Random, takes_warrants: bool = True) -> None:
        self.in_force: Order | None = None
        self.stopped = False  # by a stop order
        self.cancelling: dict[str, None] = {}  # the warrants for which it has been told to stop
        self._train, self._random, self._takes_warrants = train, random, takes_warrants
        self._heard: deque[tuple[str, str]] = deque(maxlen=_REMEMBERED)
        self._to_answer: list[tuple[float, Event]] = []

    @property
    def authority(self) -> Order | None:
        """The warrant that the train may move under now."""
        return None if self.stopped or self.cancelling else self.in_force

    def receive(self, message: Mapping[str, Any], now: float, by_voice: bool = False) -> bool:
        """Whether it was news. A message may be repeated, or overtaken by the end of its warrant."""
        kind, name = message["type"], message.get("warrant") or message.get("notice")
        if not name or (kind, name) in self._heard or (kind != "notice" and not self._takes_warrants):
            return False
        if kind != "notice" and ("warrant_ended", name) in self._heard:
            return False
        self._heard.append((kind, name))
        # A person who is signed on at the cab page answers for the train.
        if kind in ("warrant", "notice") and not by_voice and not message.get("cab"):
            for step, delay in (("received", RECEIVING), ("read", READING)):
                now += self._random.uniform(*delay)
                self._to_answer.append((now, {"type": f"{kind}.{step}", kind: name, "train": self._train}))
        if kind == "notice" and message["template"] in ("stop", "resume"):
            self.stopped = message["template"] == "stop"
        elif kind == "warrant_in_force" and name not in self.cancelling:
            self.in_force = message
        elif kind in ("warrant_cancel", "warrant_ended"):
            self.cancelling[name] = None
            if kind == "warrant_ended":
                del self.cancelling[name]
            if self.in_force and self.in_force["warrant"] == name:
                self.in_force = None
        if kind.startswith("warrant_"):  # past acknowledging
            self._to_answer = [answer for answer in self._to_answer if answer[1].get("warrant") != name]
        return True

    def forget_warrants(self) -> None:
        """None can be open in normal mode, whether or not its end was heard."""
        self.in_force = None
        self.cancelling.clear()

    def answers(self, now: float) -> list[Event]:
        """The acknowledgements that have fallen due."""
        due = [event for at, event in self._to_answer if at <= now]
        self._to_answer = [answer for answer in self._to_answer if answer[0] > now]
        return due
