"""The blocks that a train has taken: their switches, their authorisation, and giving them back."""

import math
from collections.abc import Collection

from twin.onboard.journey import Passage, Wait
from twin.onboard.tables import RETRY, Tables

THROW_AGAIN = 8.0  # seconds; an order to a switch can be lost, and one that has been mended needs another
PROVED_GONE = 20.0  # seconds, well beyond the time in which the twin would miss the train's axles
_SWITCH_REFUSALS = ("switch_not_detected", "flank")


class Holding:
    def __init__(self, tables: Tables) -> None:
        self.passages: list[Passage] = []  # in running order
        self._tables = tables
        self._thrown_at: dict[str, float] = {}

    @property
    def revoked(self) -> bool:
        return any(p.since < math.inf and p.passed_at is None and not self._tables.own(p.block) for p in self.passages)

    def hindrance(self, passage: Passage) -> Wait | None:
        """Why the train may not run through a block that it has taken."""
        tables, block = self._tables, passage.block
        if rival := self._rival(passage):
            return Wait("reserved", rival, block)
        if not (own := tables.reserved(passage)):
            return Wait("closed" if block in tables.known and tables.known[block].closed else "reserving", None, block)
        answer = tables.answers.get(("authorise", block))
        if answer is None or answer.asked_at < passage.since:
            return Wait("reserving", None, block)
        if answer.refusal in _SWITCH_REFUSALS:
            return Wait("switch", answer.about["switches"][0], block)
        if answer.refusal == "unknown_blocks" or tables.known[block].state == "unknown":
            return Wait("unknown_block", None, block)
        return None if own["authorised"] and not answer.refusal else Wait("reserving", None, block)

    def keep(self, now: float, rear: float) -> None:
        """`rear` is the furthest back that the train can be."""
        for passage in self.passages:
            if passage.end >= rear:
                passage.passed_at = None  # the odometer may since have been found out
                self._secure(passage, now)
            elif passage.passed_at is None:
                passage.passed_at = now
        for passage in [p for p in self.passages[:-1] if p.passed_at is not None]:
            self._give_back(passage, now)

    def release_all_but(self, bid: Collection[str], now: float) -> None:
        """This also finds what a late request, or the train before a restart, has reserved."""
        wanted = {passage.block for passage in self.passages}
        for block in self._tables.holds:
            if block not in wanted and block not in bid:
                answer = self._tables.answers.get(("release", block))
                if not (answer and answer.refusal == "occupied" and now - answer.asked_at < THROW_AGAIN):
                    self._tables.release(block, now)

    def _secure(self, passage: Passage, now: float) -> None:
        tables, block = self._tables, passage.block
        own = tables.own(block)
        if own and passage.since == math.inf and own["entry"] == passage.far:
            passage.entry = passage.far  # it had turned back here before this controller took over
        if block not in tables.known or self._rival(passage):
            tables.refresh(block, now, 2 * RETRY)
        elif not (own := tables.reserved(passage)):
            tables.reserve(passage, now)
        else:
            passage.since = min(passage.since, now)
            earlier, later = tables.others(block)
            if wait := self.hindrance(passage):
                self._throw(wait, now)
                tables.request("authorise", block, now)
            elif own["share"] != list(passage.share) and all(passage.entry in r["share"] for r in (*earlier, *later)):
                tables.reserve(passage, now)

    def _rival(self, passage: Passage) -> str | None:
        """A train that is in the way of one that starts, or turns back, in this block."""
        earlier, later = self._tables.others(passage.block)
        if not self._tables.own(passage.block):
            return next((str(other["train"]) for other in earlier), None)
        return next((other["train"] for other in later if passage.turned and other["entry"] == passage.entry), None)

    def _throw(self, wait: Wait, now: float) -> None:
        if wait.why == "switch" and wait.other and wait.block:
            answer = self._tables.answers["authorise", wait.block]
            if answer.asked_at - self._thrown_at.get(wait.other, -math.inf) >= THROW_AGAIN:
                self._thrown_at[wait.other] = now
                self._tables.send("switch.command", now, switch=wait.other, position=answer.about["position"])

    def _give_back(self, passage: Passage, now: float) -> None:
        tables, block = self._tables, passage.block
        if not tables.own(block):
            self.passages.remove(passage)
            return
        table = tables.known[block]
        # Detection must agree that the train has gone, in case its odometer is wrong and it does not yet know.
        # If it stays discriminated, its axles are all elsewhere, and what occupies the block is something else.
        proved = tables.discriminated and table.asked_at - (passage.passed_at or now) >= PROVED_GONE
        agreed = table.state != "occupied" or len(table.reservations) > 1 or proved
        if passage.passed_at is not None and table.asked_at >= passage.passed_at - 0.001 and agreed:
            tables.release(block, now)
        else:
            tables.refresh(block, now, 0.0 if agreed else 1.0)
