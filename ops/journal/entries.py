"""Appending to a journal and reading it back. Plain SQL: building these queries would cost more than running them."""

import time
from collections.abc import Iterator
from typing import Any, NamedTuple

import msgspec
from django.db import connection, transaction

from ops.journal.locks import hold_briefly
from ops.journal.models import Head

Event = dict[str, Any]

PAGE = 4000  # events read at a time, give or take a batch

_RESERVE = "UPDATE journal_head SET position = position + %s WHERE area_id = %s RETURNING position, received"
_STAMP = "UPDATE journal_head SET received = %s WHERE area_id = %s"
_INSERT = 'INSERT INTO journal_batch (area_id, "first", "last", received, events) VALUES (%s, %s, %s, %s, %s)'
_READ = """
    SELECT "first", events FROM journal_batch WHERE area_id = %s AND "first" > %s AND "first" <= %s ORDER BY "first"
"""


class Appended(NamedTuple):
    first: int
    received: float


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
        cursor.execute(_INSERT, [area_id, first, last, received, msgspec.json.encode(events).decode()])
        cursor.execute(_STAMP, [received, area_id])
    return Appended(first, received)


def last_position(area_id: int) -> int:
    return Head.objects.filter(pk=area_id).values_list("position", flat=True).first() or 0


def page_after(area_id: int, position: int, until: int | None = None) -> list[Event]:
    """The next events, in whole batches. Both positions must be the end of a batch, as the cursor's always is."""
    return list(flow_after(area_id, position, until))


def flow_after(area_id: int, position: int, until: int | None = None) -> Iterator[Event]:
    """The same, each batch decoded only when its turn comes: a whole page would not fit the processor's cache."""
    end = position + PAGE if until is None else min(position + PAGE, until)
    with connection.cursor() as cursor:
        cursor.execute(_READ, [area_id, position, end])
        batches = cursor.fetchall()
    for first, text in batches:
        if first != position + 1:
            raise LookupError(f"Events {position + 1} to {first - 1} are missing from the journal.")
        events = msgspec.json.decode(text)
        position += len(events)
        yield from events


def read(area_id: int, after: int, until: int) -> Iterator[Event]:
    while after < until:
        events = page_after(area_id, after, until)
        if not events:
            raise LookupError(f"The journal ends at event {after}, but {until} were applied.")
        yield from events
        after += len(events)
