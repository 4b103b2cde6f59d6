"""A twin at a known position of the journal, and how one is got back from a snapshot."""

import logging
from typing import Self

from ops.journal import entries
from ops.journal.entries import Event
from ops.journal.models import Record, Snapshot
from ops.retention.models import Horizon
from ops.track.models import Revision
from twin.core import Twin
from twin.kernel.outcome import Outcome
from twin.recording import leave_out
from twin.track.file import load_network

log = logging.getLogger(__name__)

FAULT = "twin_fault"
SNAPSHOTS_KEPT = 3


class TwinFault(Exception):
    """The twin raised, which it never should. It may be half-way through a change, so the replica is spoilt."""

    def __init__(self, position: int, event: Event) -> None:
        super().__init__(f"The twin failed on event {position} ({event.get('type')}).")
        self.position = position
        self.event = event


class Replica:
    def __init__(self, revision: Revision, position: int, snapshot: bytes | None = None) -> None:
        network = load_network(revision.network)
        self.twin = Twin(network) if snapshot is None else Twin.restore(network, snapshot)
        self.area_id = revision.area_id
        self.revision = revision
        self.position = position
        self.saved_at = position
        self.look_up_faults()

    @classmethod
    def restore(cls, area_id: int) -> Self:
        """From the newest snapshot that can be read, or else from the journal's start."""
        for snapshot in Snapshot.objects.filter(area_id=area_id).order_by("-position").iterator(1):
            revision = snapshot.revision
            try:
                return cls(revision, snapshot.position, bytes(snapshot.data))
            except (ValueError, TypeError, LookupError) as error:
                log.error("Area %s: cannot read the snapshot at event %s: %s", area_id, snapshot.position, error)
        return cls.earliest(area_id)

    @classmethod
    def earliest(cls, area_id: int) -> Self:
        """Where the journal begins, which retention may have moved on."""
        if cut := Horizon.objects.filter(pk=area_id).first():
            return cls(cut.revision, cut.position, bytes(cut.snapshot))
        # A journal's first event names the revision that it starts on.
        number = next(entries.read(area_id, 0, 1))["revision"]
        return cls(Revision.objects.get(area_id=area_id, number=number), 0)

    def look_up_faults(self) -> None:
        faults = Record.objects.filter(area_id=self.area_id, kind=FAULT, position__gt=self.position)
        self._faulty = set(faults.values_list("position", flat=True))

    def replay(self, until: int) -> None:
        """Apply events whose consequences are already stored, and so say nothing."""
        for event in entries.read(self.area_id, self.position, until):
            self.apply(event)

    def apply(self, event: Event) -> Outcome | None:
        """Apply the journal's next event. None if it is one that made the twin fail before."""
        self.position += 1
        if self.position in self._faulty:
            leave_out(self.twin, self.position, event)
            return None
        revision = None
        if event["type"] == "revision":
            revision = Revision.objects.get(area_id=self.area_id, number=event["revision"])
        try:
            return self._revise(revision) if revision else self.twin.apply(event)
        except Exception as error:
            raise TwinFault(self.position, event) from error

    def save(self, data: bytes) -> None:
        """Keep a snapshot of the twin as it is now, and drop the oldest."""
        Snapshot.objects.create(area_id=self.area_id, position=self.position, revision=self.revision, data=data)
        snapshots = Snapshot.objects.filter(area_id=self.area_id).order_by("-position")
        Snapshot.objects.filter(pk__in=list(snapshots.values_list("pk", flat=True)[SNAPSHOTS_KEPT:])).delete()

    def _revise(self, revision: Revision) -> Outcome:
        if revision == self.revision:
            return Outcome()
        outcome = self.twin.revise(load_network(revision.network))
        if outcome.ok:
            self.revision = revision
        return outcome
