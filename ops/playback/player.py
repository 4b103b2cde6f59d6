"""Twins of the past. They only read the database: nothing that they decide is stored or sent."""

import math
import time

import msgspec

from ops.journal import entries
from ops.journal.replica import Replica, TwinFault
from ops.playback import keyframes
from ops.playback.moments import Unplayable, position_at, recorded
from ops.retention.models import horizon

_TWINS_KEPT = 4  # so that a few people can play at once, each going on from their last frame
_RESTORING = 200  # about what it costs, in events


class Busy(Exception):
    """Not now, but asking again will do."""


class Player:
    def __init__(self, patience: float = math.inf) -> None:
        """A seek that takes more than `patience` seconds raises `Busy`. The next goes on from where it got to."""
        self._patience = patience
        self._replicas: list[Replica] = []

    def frame(self, area_id: int, at: float) -> bytes:
        """The state at the nearest recorded moment, as JSON."""
        whole = recorded(area_id)
        at = whole.nearest(at)
        replica = self.seek(area_id, position_at(area_id, at))
        where = {"at": at, "position": replica.position, "revision": replica.revision.number}
        record = {"first": whole.start, "last": whole.end, "pruned": horizon(area_id) > 0}
        return msgspec.json.encode({**where, **record, "state": replica.twin.state()})

    def seek(self, area_id: int, position: int) -> Replica:
        """The twin after this event, which must end a batch. It is good until the next seek."""
        deadline = time.monotonic() + self._patience
        replica = self._take(area_id, position)
        replica.look_up_faults()
        try:
            while replica.position < position and time.monotonic() < deadline:
                page = entries.page_after(area_id, replica.position, position)
                if not page:
                    raise LookupError(f"The journal has nothing after event {replica.position}.")
                for event in page:
                    replica.apply(event)
        except (TwinFault, LookupError) as error:
            raise Unplayable(f"This moment cannot be rebuilt. {error}") from error
        self._replicas = [replica, *self._replicas][:_TWINS_KEPT]
        if replica.position < position:
            raise Busy(f"Rebuilding this moment: {position - replica.position:,} events to go.")
        return replica

    def _take(self, area_id: int, position: int) -> Replica:
        first = horizon(area_id)
        behind = [each for each in self._replicas if each.area_id == area_id and first <= each.position <= position]
        best = max(behind, key=lambda each: each.position, default=None)
        if best is None or best.position + _RESTORING < keyframes.nearest(area_id, position):
            restored = keyframes.restore(area_id, position)
            if best is None or best.position < restored.position:
                return restored
        self._replicas.remove(best)
        return best
