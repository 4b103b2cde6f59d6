"""The past: as it was shown, or else worked out again by a twin whose decisions are neither stored nor sent."""

import logging
import math
import time

import msgspec

from ops.journal.damage import Damaged
from ops.journal.live import LIVE_WITHIN
from ops.journal.models import horizon
from ops.journal.replica import Replica, TwinFault, starts
from ops.playback import frames
from ops.playback.frames import Reel
from ops.playback.moments import Unplayable, position_at, recorded
from twin.kernel.texts import in_a_row, say

log = logging.getLogger(__name__)

_KEPT = 4  # reels, and twins, so that a few people can play at once, each going on from their last frame
_RESTORING = 200  # about what it costs, in events


class Busy(Exception):
    """Not now, but asking again will do."""


class Player:
    def __init__(self, patience: float = math.inf) -> None:
        """A seek that takes more than `patience` seconds raises `Busy`. The next goes on from where it got to."""
        self._patience = patience
        self._replicas: list[Replica] = []
        self._reels: list[Reel] = []

    def frame(self, area_id: int, at: float) -> bytes:
        """The state at the nearest recorded moment, as JSON."""
        whole = recorded(area_id)
        at = whole.nearest(at)
        position = position_at(area_id, at)
        if reel := self._as_shown(area_id, position, at):
            position, revision, state = reel.position, reel.revision, reel.state
        else:
            replica = self.seek(area_id, position)
            revision, state = replica.revision.number, replica.twin.state()
        where = {"at": at, "position": position, "revision": revision, "worked_out": reel is None}
        record = {"first": whole.start, "last": whole.end, "pruned": horizon(area_id) > 0}
        return msgspec.json.encode({**where, **record, "state": state})

    def seek(self, area_id: int, position: int) -> Replica:
        """The twin after this event, which must end a batch. It is good until the next seek."""
        deadline = time.monotonic() + self._patience
        try:
            replica = self._take(area_id, position)
            replica.look_up_faults()
            while replica.position < position and time.monotonic() < deadline:
                replica.replay_page(position)
        except TwinFault as fault:
            raise Unplayable(in_a_row(say("This moment cannot be rebuilt."), str(fault))) from fault
        except Damaged as damage:
            raise Unplayable(say("This moment cannot be rebuilt, because {place}.", place=str(damage))) from damage
        while replica.passed_over:
            log.error("Area %s: %s, so playback uses another copy.", area_id, replica.passed_over.pop())
        self._replicas = [replica, *self._replicas][:_KEPT]
        if replica.position < position:
            raise Busy(say("Rebuilding this moment: {n:,} events to go.", n=position - replica.position))
        return replica

    def _as_shown(self, area_id: int, position: int, at: float) -> Reel | None:
        """None if the screens were not live then, or what they showed was not kept."""
        if (found := frames.latest(area_id, position)) is None:
            return None
        last, start = found
        behind = [it for it in self._reels if (it.area_id, it.start) == (area_id, start) and it.position <= last]
        reel = max(behind, key=lambda it: it.position, default=None) or Reel(area_id, min(found))
        self._reels = [it for it in self._reels if it is not reel]
        try:
            reel.wind_to(last)
        except Damaged as damage:
            log.error("Area %s: %s, so playback works it out again.", area_id, damage)
            return None
        self._reels = [reel, *self._reels][:_KEPT]
        meanwhile = abs(at - reel.state["at"]) < LIVE_WITHIN and frames.follows(area_id, last)
        return reel if last == position or meanwhile else None

    def _take(self, area_id: int, position: int) -> Replica:
        first = horizon(area_id)
        behind = [each for each in self._replicas if each.area_id == area_id and first <= each.position <= position]
        best = max(behind, key=lambda each: each.position, default=None)
        nearest = next((start.position for start in starts(area_id, position)), 0)
        if best is None or best.position + _RESTORING < nearest:
            restored = Replica.restore(area_id, position)
            if best is None or best.position < restored.position:
                return restored
        self._replicas.remove(best)
        return best
