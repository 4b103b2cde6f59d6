"""The one writer of an area: applies the journal and stores what follows, one transaction for each run of events."""

import logging
import time
from collections.abc import Iterable

from django.db import connection, transaction
from django.db.models import F

from ops.journal import entries
from ops.journal.broadcast import Screens, announce, gateway_group
from ops.journal.decisions import Decisions
from ops.journal.lease import Lease
from ops.journal.locks import hold_briefly
from ops.journal.models import Cursor, Outcome, Record
from ops.journal.outbox import Outbox
from ops.journal.replica import FAULT, Replica, TwinFault
from ops.playback import keyframes
from ops.track.models import Area
from ops.yard.calls import call
from twin.kernel import outcome as twin

log = logging.getLogger(__name__)

# Whichever comes first. Together they bound the replay after a crash, and for a seek in playback.
SNAPSHOT_EVENTS = 2000
SNAPSHOT_SECONDS = 60
LARGE_SNAPSHOT = 500_000  # bytes. A larger twin is saved more rarely, or saving would cost more than its events do

_ADVANCE = "UPDATE journal_cursor SET position = %s, clock = %s WHERE area_id = %s AND epoch = %s"
_STAY = "UPDATE journal_cursor SET epoch = epoch WHERE area_id = %s AND epoch = %s"


class Fenced(Exception):
    """Another writer has taken the area over, or the area is gone."""


class Writer:
    """After any exception from a method, the twin may be ahead of the database: throw the writer away."""

    def __init__(self, area_id: int) -> None:
        self._area_id = area_id
        self._epoch = -1
        self._called: set[str] = set()
        self._to_compare: set[int] = set()
        self._snapshot_due = time.monotonic() + SNAPSHOT_SECONDS
        self._snapshot_bytes = 0
        self.replica = Replica.restore(area_id)
        self._screens = Screens(self.replica)

    def claim(self) -> None:
        """Fence every earlier writer, and catch up with whatever they stored."""
        cursors = Cursor.objects.filter(pk=self._area_id)
        with transaction.atomic():
            hold_briefly()
            cursors.update(epoch=F("epoch") + 1)
            epoch, position = cursors.values_list("epoch", "position").get()
        uninterrupted, self._epoch = epoch == self._epoch + 1, epoch
        if uninterrupted:
            return
        if position - self.replica.position > SNAPSHOT_EVENTS:
            self.replica = Replica.restore(self._area_id)
        self.replica.look_up_faults()
        while True:
            try:
                self.replica.replay(position)
                break
            except TwinFault as fault:
                self._set_aside(fault)
        self._screens = Screens(self.replica)
        self._outbox = Outbox(self._area_id)

    def step(self) -> int:
        """Apply the next run of events. Returns how many there were."""
        start = self.replica.position
        while True:
            try:
                self._apply(entries.flow_after(self._area_id, start))
                return self.replica.position - start
            except TwinFault as fault:
                self._set_aside(fault)
                self.replica.replay(start)
                self._screens = Screens(self.replica)

    def tell(self, lease: Lease) -> None:
        """Let screens and gateways know what the last step stored."""
        self._screens.update(lease)
        while self._called:
            announce(gateway_group(self._area_id, self._called.pop()), {"type": "mail"})
        while self._to_compare:
            call("yard.judge", self._to_compare.pop())

    def _apply(self, events: Iterable[entries.Event]) -> None:
        replica, decisions = self.replica, Decisions(self._area_id)
        revision, start = replica.revision, replica.position
        thorough = commanded = False
        for event in events:
            thorough, commanded = thorough or "gateway" not in event, commanded or "by" in event
            if (outcome := replica.apply(event)) is not None:
                decisions.add(replica.position, event, outcome)
        if replica.position == start:
            return
        snapshot = self._snapshot(now=replica.revision != revision)
        keyframe = keyframes.make(replica, snapshot) if snapshot else None  # compressing must not hold the lock
        with transaction.atomic():
            self._fence(_ADVANCE, replica.position, replica.twin.now)
            if commanded:
                registered = replica.twin.railway.vehicles.keys() - replica.twin.graph.vehicles.keys()
                Cursor.objects.filter(pk=self._area_id).update(vehicles=sorted(registered))
            decisions.save(replica.twin.network.timezone)
            self._to_compare |= decisions.to_compare
            self._called |= self._outbox.update(replica.twin, decisions.messages, thorough)
            if replica.revision != revision:
                Area.objects.filter(pk=self._area_id).update(live_revision=replica.revision)
            if snapshot:
                replica.save(snapshot)
            if keyframe:
                keyframes.keep(keyframe, replica.twin.now)

    def _fence(self, statement: str, *values: float) -> None:
        hold_briefly()
        with connection.cursor() as cursor:
            cursor.execute(statement, [*values, self._area_id, self._epoch])
            if not cursor.rowcount:
                raise Fenced

    def _snapshot(self, now: bool) -> bytes | None:
        replica = self.replica
        apart = SNAPSHOT_EVENTS * max(1, self._snapshot_bytes / LARGE_SNAPSHOT)
        if not (now or replica.position - replica.saved_at >= apart or time.monotonic() > self._snapshot_due):
            return None
        replica.saved_at, self._snapshot_due = replica.position, time.monotonic() + SNAPSHOT_SECONDS
        try:
            snapshot = replica.twin.snapshot()
        except Exception:
            log.exception("Area %s: no snapshot could be taken, so a restart will be slow.", self._area_id)
            return None
        self._snapshot_bytes = len(snapshot)
        return snapshot

    def _set_aside(self, fault: TwinFault) -> None:
        """Mark the event so that every replay leaves it out, and start again from a sound twin."""
        log.error("Area %s: %s It is left out.", self._area_id, fault, exc_info=fault.__cause__)
        event, where = fault.event, {"area_id": self._area_id, "position": fault.position}
        outcome = twin.Outcome(False, FAULT, f"{fault} It was left out.").to_json()
        with transaction.atomic():
            self._fence(_STAY)
            Outcome.objects.get_or_create(**where, defaults={"reason": FAULT, "data": outcome})
            Record.objects.create(
                **where,
                kind=FAULT,
                at=event["received"],
                subject=event.get("gateway") or event.get("by") or "",
                data={"event": event, "error": repr(fault.__cause__)},
            )
        self.replica = Replica.restore(self._area_id)
        self._snapshot_due = 0  # so that the next fault has little to replay
