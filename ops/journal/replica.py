"""A twin at a known position of the journal, and how one is got back from a snapshot."""

import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from heapq import merge
from itertools import takewhile
from typing import NamedTuple, Self

from ops.journal import entries, readers
from ops.journal.damage import Damaged, checksum, network_checksum, revision_damaged, snapshot_damaged
from ops.journal.entries import Event, Stored
from ops.journal.models import Cursor, Horizon, Publication, Record, Snapshot, horizon
from ops.journal.past import Past
from ops.language.stored import revive
from ops.track.models import Revision
from twin import snapshots
from twin.core import Twin
from twin.events import ASKING_TYPES
from twin.kernel.outcome import Outcome
from twin.kernel.texts import say
from twin.record import from_register
from twin.record.ledger import Ledger
from twin.recording import leave_out
from twin.track.file import load_network
from twin.track.network import Network

FAULT = "twin_fault"
SNAPSHOTS_KEPT = 3
UNREADABLE = (ValueError, TypeError, LookupError, zlib.error)  # what a damaged snapshot raises
ASKING = ASKING_TYPES | {"revision"}


class TwinFault(Exception):
    """The twin raised, which it never should. It may be half-way through a change, so the replica is spoilt."""

    def __init__(self, position: int, event: Event) -> None:
        super().__init__(
            say("The twin failed on event {position} ({kind}).", position=position, kind=event.get("type"))
        )
        self.position = position
        self.event = event


class Start(NamedTuple):
    """A stored twin."""

    position: int
    revision_id: int
    placed: int | None  # the checksum of where it belongs; 0.1.0 stored none
    snapshot: Callable[[], bytes]

    def read(self, area_id: int) -> bytes:
        """Raises ValueError if its row says that it belongs somewhere else than it does."""
        if self.placed not in (None, checksum(b"", area_id, self.position, self.revision_id)):
            raise ValueError(self.position)
        return self.snapshot()


def network_of(revision: Revision) -> Network:
    stored = Publication.objects.filter(revision=revision).values_list("checksum", flat=True).first()
    if stored in (None, network_checksum(revision.network)):  # None: a backup may look at 0.1.0's database as it is
        with suppress(ValueError):
            return load_network(revision.network)
    raise Damaged(revision_damaged(revision.number))


class Replica:
    def __init__(self, revision: Revision, position: int, snapshot: bytes | None = None) -> None:
        network = network_of(revision)
        self.twin = Twin(network) if snapshot is None else Twin.restore(network, snapshot, revive)
        self.ledger = Ledger(self.twin)
        self.area_id = revision.area_id
        self.revision = revision
        self.position = position
        self.saved_at = position
        self.passed_over: list[str] = []  # damage that another copy made up for
        self.objections: dict[int, Outcome] = {}  # by position: accepted at the time, and refused by today's rules
        self.unheeded: dict[int, object] = {}  # by position, the train of each report that today's rules refuse
        self.overruled = False  # whether a replay had to be put right
        self.look_up_faults()

    @classmethod
    def at(cls, area_id: int, start: Start) -> Self:
        snapshot = start.read(area_id)
        return cls(Revision.objects.get(pk=start.revision_id), start.position, snapshot)

    @classmethod
    def restore(cls, area_id: int, up_to: int | None = None) -> Self:
        """From the newest stored twin that can be read, or else from the journal's start."""
        if up_to is None:
            up_to = Cursor.objects.values_list("position", flat=True).get(pk=area_id)
        damaged = []
        for start in starts(area_id, up_to):
            try:
                replica = cls.at(area_id, start)
                break
            except UNREADABLE:
                damaged.append(snapshot_damaged(start.position))
        else:
            replica = cls.earliest(area_id)
        replica.passed_over = list(dict.fromkeys(damaged))
        return replica

    @classmethod
    def earliest(cls, area_id: int) -> Self:
        """Where the journal begins, which retention may have moved on."""
        if cut := beginning(area_id):
            try:
                return cls.at(area_id, cut)
            except UNREADABLE as error:
                raise Damaged(snapshot_damaged(cut.position)) from error
        return cls(Publication.objects.get(revision__area_id=area_id, position=1).revision, 0)

    def look_up_faults(self) -> None:
        faults = Record.objects.filter(area_id=self.area_id, kind=FAULT, position__gt=self.position)
        self._faulty = set(faults.values_list("position", flat=True))

    def replay(self, until: int) -> None:
        while self.position < until:
            self.replay_page(until)

    def replay_page(self, until: int) -> None:
        for _ in self.replaying(entries.page_after(self.area_id, self.position, until)):
            pass

    def replaying(self, batches: list[Stored]) -> Iterator[bool]:
        """Apply events that were applied before, and hold the twin to what was decided then.

        Yields after each batch whether today's rules alone might have made something else of it.
        """
        past = Past(self.area_id, batches)
        if past.damage:
            self.passed_over.append(past.damage)
        for batch in batches:
            events = batch.events()
            if batch.last <= past.ledger_from:
                refusals = not past.refused.keys().isdisjoint(range(batch.first, batch.last + 1))
                overruled = sum(self._as_registered(event, past) for event in events) > 0
            else:
                page = past.pages.get(batch.last)
                refusals = bool(page and page.refused)
                for index, event in enumerate(events):
                    self._again(event, page.refused.get(index) if page else None)
                overruled = self.ledger.uphold(page)
            self.overruled |= overruled
            yield overruled or refusals

    def apply(self, event: Event, refused: str | None = None, accepted: bool = False) -> Outcome | None:
        """Apply the journal's next event. None if it is one that made the twin fail before."""
        self.position += 1
        if self.position in self._faulty:
            leave_out(self.twin, self.position, event)
            return None
        if event["type"] == "revision":
            return Outcome() if refused else self._revise(event, accepted)
        try:
            return self.twin.apply(event, refused) if refused else self.twin.apply(event)
        except Exception as error:
            raise TwinFault(self.position, event) from error

    def save(self, data: bytes) -> None:
        """Keep a snapshot of the twin as it is now, and drop the oldest."""
        Snapshot.objects.create(**self.place(), data=data)
        newest = Snapshot.objects.filter(area_id=self.area_id).order_by("-pk")
        Snapshot.objects.filter(pk__in=list(newest.values_list("pk", flat=True)[SNAPSHOTS_KEPT:])).delete()

    def place(self) -> dict[str, int]:
        """The columns that say where a stored twin belongs."""
        where = {"area_id": self.area_id, "position": self.position, "revision_id": self.revision.pk}
        return where | {"placed": checksum(b"", *where.values())}

    def as_horizon(self) -> Horizon:
        return Horizon(**self.place(), at=self.twin.now, snapshot=self.twin.snapshot())

    def _again(self, event: Event, refused: str | None) -> Outcome | None:
        outcome = self.apply(event, refused, accepted=True)
        if outcome and not outcome.ok and not refused:
            if event["type"] in ASKING:
                self.objections[self.position] = outcome
            else:
                self.unheeded[self.position] = event.get("train")
        return outcome

    def _as_registered(self, event: Event, past: Past) -> bool:
        asks, position = event["type"] in ASKING, self.position + 1
        refused = past.refused.get(position) if asks else None
        outcome = self._again(event, refused)
        granted = asks and not refused and not (outcome and outcome.repeat)
        try:
            if outcome is None and position in past.records:  # left out, but what it decided must have its time
                self.twin.apply({"type": "tick", "at": event["received"]})
            records = past.records.get(position, ())
            return from_register.uphold(self.twin, self.ledger, event, granted, outcome or Outcome(False), records)
        except Exception as error:
            if outcome is None:  # it is left out, and has its alarm
                return True
            raise TwinFault(position, event) from error

    def _revise(self, event: Event, accepted: bool) -> Outcome:
        revision = Revision.objects.get(area_id=self.area_id, number=event["revision"])
        if revision == self.revision:
            return Outcome()
        network = network_of(revision)
        try:
            outcome = self.twin.revise(network, accepted)
        except Exception as error:
            raise TwinFault(self.position, event) from error
        if outcome.ok:
            self.revision = revision
        return outcome


def starts(area_id: int, up_to: int) -> Iterable[Start]:
    """Newest first, as far back as the journal goes."""
    found = merge(*(each(area_id, up_to) for each in [_snapshots, *readers.STARTS]), key=lambda it: -it.position)
    first = horizon(area_id)
    return takewhile(lambda start: start.position >= first, found)


def _snapshots(area_id: int, up_to: int) -> Iterator[Start]:
    rows = Snapshot.objects.filter(area_id=area_id, position__lte=up_to).order_by("-position")
    for pk, position, revision_id, placed in rows.values_list("pk", "position", "revision", "placed"):
        yield Start(position, revision_id, placed, partial(_snapshot, pk))


def beginning(area_id: int) -> Start | None:
    """None while the journal is whole."""
    cut = Horizon.objects.filter(pk=area_id).first()
    return Start(cut.position, cut.revision_id, cut.placed, lambda: bytes(cut.snapshot)) if cut else None


def is_sound(area_id: int, start: Start) -> bool:
    try:
        snapshots.load(start.read(area_id))
    except UNREADABLE:
        return False
    return True


def _snapshot(pk: int) -> bytes:
    """Raises IndexError if the writer has dropped it meanwhile."""
    return bytes(Snapshot.objects.filter(pk=pk).values_list("data", flat=True)[0])
