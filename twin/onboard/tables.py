"""The train's copies of the blocks' tables, and its requests, repeated until they are answered."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from twin.onboard.journey import Passage

Json = Mapping[str, Any]
RETRY = 2.0  # seconds to wait for an answer, and after a refusal


@dataclass(slots=True)
class Table:
    version: int
    as_of: float
    asked_at: float  # it is no older than this, by the train's own clock
    state: str
    reservations: list[Json]
    obstacles: list[Json]
    closed: list[str]


class Answer(NamedTuple):
    asked_at: float
    refusal: str | None
    about: Json


def stamp(now: float) -> int:
    """Requests are numbered by the clock, which dates their answers and carries on rising after a restart."""
    return int(now * 1000)


class Tables:
    def __init__(self, train: str) -> None:
        self.train = train
        self.known: dict[str, Table] = {}
        self.answers: dict[tuple[str, str], Answer] = {}  # the newest, by request and block
        self.outbox: list[dict[str, Any]] = []
        # What every answer also says, since the messages that announce these things can be lost.
        self.holds: list[str] = []
        self.discriminated = False
        self.emergency = False
        self.heard_at = -math.inf  # when the newest answered request was sent
        self._as_of = self._warned_at = -math.inf
        self._quiet_until: dict[str, float] = {}
        self._sent_at: dict[str, float] = {}
        self._released: dict[str, int] = {}

    def receive(self, message: Json, now: float) -> None:
        kind = message.get("type")
        # Bad news is believed at once. Good news may be an old message, so it counts only as an answer.
        if kind == "discrimination_lost":
            self.discriminated, self._warned_at = False, now
        elif kind == "mode" and message["mode"] != "normal":
            self.emergency, self._warned_at = True, now
        elif kind == "table" and message.get("ref") is not None and message["ref"] <= stamp(now):
            self._take(message, message["ref"] / 1000)

    def _take(self, message: Json, asked_at: float) -> None:
        block, old = message["block"], self.known.get(message["block"])
        if not old or (message["version"], message["as_of"]) >= (old.version, old.as_of):
            parts = (message[key] for key in ("state", "reservations", "obstacles", "closed"))
            self.known[block] = Table(message["version"], message["as_of"], old.asked_at if old else asked_at, *parts)
        self.known[block].asked_at = max(self.known[block].asked_at, asked_at)
        self.heard_at = max(self.heard_at, asked_at)
        if message["as_of"] >= self._as_of:
            self._as_of, self.holds = message["as_of"], list(message["holds"])
            if asked_at > self._warned_at:
                self.discriminated, self.emergency = message["discriminated"], message["mode"] != "normal"
        key, refusal = (message["request"], block), message.get("reason")
        if key not in self.answers or asked_at > self.answers[key].asked_at:
            self.answers[key] = Answer(asked_at, refusal, message.get("about") or {})
        if refusal in (None, "version") and message["ref"] == stamp(self._sent_at.get(block, 0.0)):
            self._quiet_until.pop(block, None)

    def send(self, kind: str, now: float, **fields: object) -> None:
        self.outbox.append({"type": kind, "at": now, "train": self.train, **fields})

    def request(self, kind: str, block: str, now: float, **fields: object) -> bool:
        """One at a time for each block. Says whether it went."""
        if now < self._quiet_until.get(block, now) <= now + RETRY:
            return False
        self._sent_at[block], self._quiet_until[block] = now, now + RETRY
        self.send(kind, now, block=block, ref=stamp(now), **fields)
        return True

    def age(self, block: str, now: float) -> float:
        return now - self.known[block].asked_at if block in self.known else math.inf

    def refresh(self, block: str, now: float, age: float) -> bool:
        """Read a table if the copy is older than `age`. Says whether it was."""
        if stale := self.age(block, now) >= age:
            self.request("table.read", block, now)
        return stale

    def reserve(self, passage: Passage, now: float) -> None:
        slot = {"slot": list(passage.slot)} if passage.slot else {}
        ends = {"entry": passage.entry, "exit": passage.far, "share": list(passage.share)}
        self.request("reserve", passage.block, now, version=self.known[passage.block].version, **ends, **slot)

    def release(self, block: str, now: float) -> None:
        if self.own(block) is None:
            self.request("table.read", block, now)
        elif self.request("release", block, now, version=self.known[block].version):
            self._released[block] = self.known[block].version

    def own(self, block: str) -> Json | None:
        table = self.known.get(block)
        return next((r for r in table.reservations if r["train"] == self.train), None) if table else None

    def reserved(self, passage: Passage) -> Json | None:
        """The reservation for this passage. A release that is on its way can take it until the version moves on."""
        own = self.own(passage.block)
        if own and (own["entry"], own["exit"]) == (passage.entry, passage.far):
            return own if self.known[passage.block].version > self._released.get(passage.block, -1) else None
        return None

    def others(self, block: str) -> tuple[list[Json], list[Json]]:
        """Those who reserved before this train, and after it. Until it has reserved, all are before it."""
        everyone = self.known[block].reservations if block in self.known else []
        place = next((n for n, r in enumerate(everyone) if r["train"] == self.train), len(everyone))
        return everyone[:place], everyone[place + 1 :]
