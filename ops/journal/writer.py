"""The one writer of an area: applies the journal and stores what follows, one transaction for each run of events."""

import logging
import time

from django.db import connection, transaction
from django.db.models import F

from ops.journal import entries
from ops.journal.broadcast import Screens, announce, gateway_group
from ops.journal.damage import message_damaged
from ops.journal.decisions import Decisions
from ops.journal.lease import Lease
from ops.journal.locks import hold_briefly
from ops.journal.models import Cursor, Outcome, Record
from ops.journal.outbox import Outbox
from ops.journal.readers import READERS, Run
from ops.journal.replica import ASKING, FAULT, Replica, TwinFault
from ops.release import RELEASE, is_newer
from ops.track.store import put_in_force
from twin.kernel import outcome as twin
from twin.kernel.texts import in_a_row, say, say_n, spread

log = logging.getLogger(__name__)

# Whichever comes first. Together they bound the replay after a crash, and for a seek in playback.
SNAPSHOT_EVENTS = 2000
SNAPSHOT_SECONDS = 60
LARGE_SNAPSHOT = 500_000  # bytes. A larger twin is saved more rarely, or saving would cost more than its events do

_ADVANCE = """
    UPDATE journal_cursor SET position = %s, clock = %s, decided = %s, damage = NULL WHERE area_id = %s AND writer = %s
"""
_STAY = "UPDATE journal_cursor SET writer = writer WHERE area_id = %s AND writer = %s"


class Fenced(Exception):
    """Another writer has taken the area over, or the area is gone."""


class Outranked(Exception):
    """A newer release has written to the area, in forms that this one may not know."""


class Writer:
    """After any exception from a method, the twin may be ahead of the database: throw the writer away."""

    def __init__(self, area_id: int) -> None:
        self._area_id = area_id
        self._epoch = -1
        self._called: set[str] = set()
        self._readers = [kind() for kind in READERS]
        self._snapshot_due = time.monotonic() + SNAPSHOT_SECONDS
        self._snapshot_bytes = 0
        _need_no_newer(area_id)
        self._restore()
        self._screens = Screens(self.replica)

    def claim(self) -> None:
        """Fence every earlier writer, and catch up with whatever they stored."""
        cursors = Cursor.objects.filter(pk=self._area_id)
        with transaction.atomic():
            hold_briefly()
            cursors.update(epoch=F("epoch") + 1)
            _need_no_newer(self._area_id)  # under the row's lock, and a refusal undoes the step above
            epoch, position, self._decided = cursors.values_list("epoch", "position", "decided").get()
            uninterrupted, self._epoch = epoch == self._epoch + 1, epoch
            if uninterrupted:
                return
            cursors.update(release=RELEASE)
        if position - self.replica.position > SNAPSHOT_EVENTS:
            self._restore()
        self._catch_up(position)
        self._outbox = Outbox(self._area_id)
        if lost := self._outbox.drop_damaged(self.replica.twin):
            self._report(say("In this area, {place}. It was not sent.", place=message_damaged(lost[0])))

    def step(self) -> int:
        """Apply the next run of events. Returns how many there were."""
        start = self.replica.position
        while True:
            try:
                self._apply(entries.page_after(self._area_id, start))
                return self.replica.position - start
            except TwinFault as fault:
                self._set_aside(fault)
                self._catch_up(start)

    def tell(self, lease: Lease) -> None:
        """Let screens, gateways and other workers know what the last step stored."""
        self._screens.send(lease)
        while self._called:
            announce(gateway_group(self._area_id, self._called.pop()), {"type": "mail"})
        for reader in self._readers:
            reader.tell()

    def close(self) -> None:
        """Before a clean stop, so that the next start, which may be another release's, has nothing to replay."""
        if self.replica.position > self.replica.saved_at and (snapshot := self._snapshot(now=True)):
            with transaction.atomic():
                self._fence(_STAY)
                self.replica.save(snapshot)

    def _restore(self) -> None:
        self.replica = Replica.restore(self._area_id)

    def _catch_up(self, position: int) -> None:
        self.replica.look_up_faults()
        failed: dict[int, object] = {}
        while True:
            try:
                self.replica.replay(position)
                break
            except TwinFault as fault:
                self._set_aside(fault)
                failed |= {} if fault.event["type"] in ASKING else {fault.position: fault.event.get("train")}
        replica, self._screens = self.replica, Screens(self.replica)
        if unheeded := failed | self._accepted_then(replica.unheeded):
            detail = say_n(
                "The rules now installed refuse {n} field report that was accepted before the restart.",
                "The rules now installed refuse {n} field reports that were accepted before the restart.",
                len(unheeded),
            )
            self._report(
                detail, lost=True, trains=sorted({name for name in unheeded.values() if isinstance(name, str)})
            )
        if replica.overruled or replica.objections:
            log.warning("Area %s: these rules decide its journal differently. What was decided stands.", self._area_id)
            Cursor.objects.filter(pk=self._area_id).update(rules="")
            self._snapshot_due = 0
        if replica.passed_over:
            self._report(say("In this area, {place}. Another copy was used.", place=replica.passed_over[0]))
        replica.overruled, replica.objections, replica.unheeded, replica.passed_over = False, {}, {}, []

    def _accepted_then(self, refused_now: dict[int, object]) -> dict[int, object]:
        if not refused_now:
            return {}
        stretch = Outcome.objects.filter(area_id=self._area_id, position__range=(min(refused_now), max(refused_now)))
        refused = set(stretch.exclude(reason="").values_list("position", flat=True))
        return {position: train for position, train in refused_now.items() if position not in refused}

    def _report(self, detail: str, **facts: object) -> None:
        """To the operator and the dispatcher. The next snapshot keeps a later restart from finding the same."""
        log.error("Area %s: %s", self._area_id, detail)
        entries.append(self._area_id, [spread({"type": "data.damaged", "detail": detail, **facts})])
        self._snapshot_due = 0

    def _apply(self, batches: list[entries.Stored]) -> None:
        if not batches:
            return
        replica, decisions = self.replica, Decisions(self._area_id, self._decided)
        revision = replica.revision
        thorough = commanded = False
        for batch in batches:
            refused = {}
            for event in batch.events():
                thorough, commanded = thorough or "gateway" not in event, commanded or "by" in event
                if (outcome := replica.apply(event)) is not None:
                    decisions.add(replica.position, event, outcome)
                    if outcome.reason and event["type"] in ASKING:
                        refused[replica.position - batch.first] = outcome.reason
            if page := replica.ledger.write(refused):
                decisions.add_page(batch.last, page)
        snapshot = self._snapshot(now=replica.revision != revision)
        run = Run(replica, batches[0].first - 1, snapshot, self._screens.prepare())
        for reader in self._readers:
            reader.prepare(run)
        with transaction.atomic():
            self._fence(_ADVANCE, replica.position, replica.twin.now, decisions.decided)
            if commanded:
                registered = replica.twin.railway.vehicles.keys() - replica.twin.graph.vehicles.keys()
                Cursor.objects.filter(pk=self._area_id).update(vehicles=sorted(registered))
            decisions.save()
            for reader in self._readers:
                reader.save(run, decisions.records[type(reader)])
            self._called |= self._outbox.update(replica.twin, decisions.messages, thorough)
            if replica.revision != revision:
                put_in_force(replica.revision)
            if snapshot:
                replica.save(snapshot)
        self._decided = decisions.decided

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
        outcome = spread(twin.Outcome(False, FAULT, in_a_row(str(fault), say("It was left out."))).to_json())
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
        self._restore()
        self._snapshot_due = 0  # so that the next fault has little to replay


def _need_no_newer(area_id: int) -> None:
    release = Cursor.objects.values_list("release", flat=True).get(pk=area_id)
    if is_newer(release):
        raise Outranked(f"Blockpost {release} has written to it, and this worker is {RELEASE}.")
