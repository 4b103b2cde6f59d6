"""Reserving a group of blocks: all of it, or none."""

from twin.onboard.journey import Passage, Wait
from twin.onboard.planner import Group
from twin.onboard.tables import Json, Tables

POLL = 3.0  # seconds between looks at the table that is in the way
FRESH = 15.0  # older copies are read again before anything is reserved
HOLD_OUT = 20.0  # for a rival to back down
_REFUSALS = {"reserved": "reserved", "conflict": "closed", "no_path": "no_route", "mode": "emergency"}


class Bid:
    def __init__(self, tables: Tables, last: Passage, group: Group, now: float) -> None:
        self.group = group
        self.made_at = now
        self.asked: set[str] = set()  # whatever else the train holds of the group is let go
        self.wait = Wait("reserving", None, group.passages[0].block)
        self._tables = tables
        self._pairs = list(zip([last, *group.passages], group.passages, strict=False))
        self._asked_at = now

    def step(self, now: float) -> bool:
        """Says whether the whole group is now reserved."""
        tables, passages = self._tables, self.group.passages
        for before, passage in self._pairs:
            behind = self._would_overtake(before, passage)
            if wait := self._hindrance(passage, now) or behind:
                self.wait = wait
                if behind or not self._holds_out(passage, now):
                    self.asked.clear()
                for block in (before.block, passage.block) if behind else (passage.block,):
                    tables.refresh(block, now, POLL)
                return False
        missing = [p for p in passages if p.block not in self.asked or not tables.reserved(p)]
        if not self.asked:
            self._asked_at = now
            # What is left over from before has the wrong place in the order, so it is released first.
            leftover = any(p.block in tables.holds or tables.own(p.block) for p in passages)
            if sum(tables.refresh(p.block, now, FRESH) for p in passages) or leftover:
                return False
        self.wait = Wait("reserving", None, passages[0].block)
        for passage in missing:
            self.asked.add(passage.block)
            tables.reserve(passage, now)
        return not missing

    def _hindrance(self, passage: Passage, now: float) -> Wait | None:
        tables, block = self._tables, passage.block
        if not (table := tables.known.get(block)) or (block in self.asked and tables.reserved(passage)):
            return None
        if table.closed:
            return Wait("closed", None, block)
        for other in tables.others(block)[0]:
            same_way = (other["entry"], other["exit"]) == (passage.entry, passage.far)
            facing = passage.meet and other["entry"] == passage.far
            # One that is not yet authorised may back down and come again, and the order would then be wrong.
            if not (other["authorised"] and passage.entry in other["share"] and (same_way or facing)):
                return Wait("reserved", other["train"], block)
        if table.state == "unknown":
            return Wait("unknown_block", None, block)
        if table.state == "occupied" and not tables.others(block)[0]:
            return Wait("occupied", next((found["train"] for found in table.obstacles), None), block)
        answer = tables.answers.get(("reserve", block))
        # The pause differs from train to train, or two that need each other's flank switches would keep in step.
        if answer and answer.refusal in _REFUSALS and now - answer.asked_at < POLL * self._pause(answer.about):
            return Wait(_REFUSALS[answer.refusal], next(iter(answer.about.get("trains", ())), None), block)
        return None

    def _pause(self, about: Json) -> float:
        return 4.0 if any(rival < self._tables.train for rival in about.get("trains", ())) else 2.0

    def _would_overtake(self, before: Passage, passage: Passage) -> Wait | None:
        """The order in a table must be the order on the track, so a train ahead reserves the next block first."""
        if passage.block not in self._tables.known:
            return None
        there = [other["train"] for other in self._tables.others(passage.block)[0]]
        for other in self._tables.others(before.block)[0]:
            if other["exit"] == before.far and not before.turned and other["train"] not in there:
                return Wait("following", other["train"], before.block)
        return None

    def _holds_out(self, passage: Passage, now: float) -> bool:
        """When two bids meet, the train whose id sorts first keeps what it has."""
        rivals = self._tables.others(passage.block)[0]
        first = all(not other["authorised"] and self._tables.train < other["train"] for other in rivals)
        return bool(rivals) and first and now - self._asked_at < HOLD_OUT
