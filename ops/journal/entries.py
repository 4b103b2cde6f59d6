"""Appending to a journal and reading it back. Plain SQL: building these queries would cost more than running them."""

import time
from collections.abc import Iterator
from typing import Any, NamedTuple

import msgspec
from django.db import connection, transaction

from ops.journal.damage import Damaged, checksum, events_damaged, events_missing
from ops.journal.locks import hold_briefly
from ops.journal.models import Batch, Head

Event = dict[str, Any]

PAGE = 4000  # events read at a time, give or take a batch

_RESERVE = "UPDATE journal_head SET position = position + %s WHERE area_id = %s RETURNING position, stamp"
_STAMP = "UPDATE journal_head SET stamp = %s WHERE area_id = %s"
_INSERT = """
    INSERT INTO journal_batch (area_id, "first", "last", received, events, checksum) VALUES (%s, %s, %s, %s, %s, %s)
"""
_READ = """
    SELECT "first", "last", received, {}, checksum FROM journal_batch
    WHERE area_id = %s AND "first" > %s AND "first" <= %s ORDER BY "first"
"""
# As bytes: the checksum is of those, and damaged text could not even be fetched.
_BYTES = {"sqlite": "CAST(events AS BLOB)", "postgresql": "convert_to(events, 'UTF8')"}
_decode = msgspec.json.Decoder(list[Event]).decode


class Appended(NamedTuple):
    first: int
    received: float


class Stored(NamedTuple):
    """A batch. It is decoded only when its turn comes: a whole page would not fit the processor's cache."""

    first: int
    last: int
    received: float
    text: bytes
    checksum: int | None  # 0.1.0 stored none

    def events(self) -> list[Event]:
        try:
            if self.checksum in (None, checksum(self.text, self.first, self.last)):
                events = _decode(self.text)
                if self.checksum is not None or self._looks_whole(events):
                    return events
        except ValueError:
            pass
        raise Damaged(events_damaged(self.first, self.last))

    def _looks_whole(self, events: list[Event]) -> bool:
        stamped = all(isinstance(it.get("type"), str) and it.get("received") == self.received for it in events)
        return stamped and len(events) == self.last - self.first + 1


@transaction.atomic(savepoint=False)
def append(area_id: int, events: list[Event]) -> Appended:
    """Stamp events with `received`, in place, and put them at the end of the journal."""
    # Numbered under the row's lock: in PostgreSQL ids are not given in commit order, and a reader would skip rows.
    hold_briefly()
    with connection.cursor() as cursor:
        cursor.execute(_RESERVE, [len(events), area_id])
        if (head := cursor.fetchone()) is None:
            raise Head.DoesNotExist(area_id)
        last, latest = head
        first, received = last - len(events) + 1, max(time.time(), latest)
        for event in events:
            event["received"] = received
            event.setdefault("at", received)
        text = msgspec.json.encode(events)
        cursor.execute(_INSERT, [area_id, first, last, received, text.decode(), checksum(text, first, last)])
        cursor.execute(_STAMP, [received, area_id])
    return Appended(first, received)


def rewrite(area_id: int, first: int, received: float, events: list[Event]) -> None:
    """Put as many other events in a batch's place."""
    text, last = msgspec.json.encode(events), first + len(events) - 1
    row = {"last": last, "received": received, "events": text.decode(), "checksum": checksum(text, first, last)}
    if not Batch.objects.filter(area_id=area_id, first=first).update(**row):
        Batch.objects.create(area_id=area_id, first=first, **row)


def last_position(area_id: int) -> int:
    return Head.objects.filter(pk=area_id).values_list("position", flat=True).first() or 0


def unchecked(area_id: int, after: int, until: int) -> list[Stored]:
    """The batches that begin in this stretch, whatever is missing between them."""
    with connection.cursor() as cursor:
        cursor.execute(_READ.format(_BYTES[connection.vendor]), [area_id, after, until])
        return [Stored(first, last, at, bytes(text), check) for first, last, at, text, check in cursor.fetchall()]


def page_after(area_id: int, position: int, until: int | None = None) -> list[Stored]:
    """The next batches. Both positions must be the end of a batch, as the cursor's always is."""
    page = unchecked(area_id, position, position + PAGE if until is None else min(position + PAGE, until))
    if not page and position < (end := last_position(area_id) if until is None else until):
        page = unchecked(area_id, position, min(position + PAGE, end))  # the head may have moved on since we looked
        if not page:
            raise Damaged(events_missing(position + 1, min(position + PAGE, end)))
    for index, batch in enumerate(page):
        if batch.first != position + 1:
            if index:
                return page[:index]  # the batch before may be the damaged one, and says so when it is read
            raise Damaged(events_missing(position + 1, batch.first - 1))
        position = batch.last
    return page


def batches(area_id: int, after: int, until: int) -> Iterator[Stored]:
    while after < until:
        page = page_after(area_id, after, until)
        yield from page
        after = page[-1].last


def read(area_id: int, after: int, until: int) -> Iterator[Event]:
    for batch in batches(area_id, after, until):
        yield from batch.events()
