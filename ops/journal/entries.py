"""Appending to a journal and reading it back."""

import time
from collections.abc import Iterator
from typing import Any, NamedTuple

import msgspec
from django.db import transaction

from ops.journal.locks import hold_briefly
from ops.journal.models import Batch, Head

Event = dict[str, Any]

PAGE = 2000  # events read at a time, give or take a batch


class Appended(NamedTuple):
    first: int
    received: float


@transaction.atomic(savepoint=False)
def append(area_id: int, events: list[Event]) -> Appended:
    """Stamp events with `received`, in place, and put them at the end of the journal."""
    # Numbered under the row's lock: in PostgreSQL ids are not given in commit order, and a reader would skip rows.
    hold_briefly()
    last, latest = Head.objects.select_for_update().values_list("position", "received").get(pk=area_id)
    received = max(time.time(), latest)
    for event in events:
        event["received"] = received
        event.setdefault("at", received)
    text = msgspec.json.encode(events).decode()
    Batch.objects.create(area_id=area_id, first=last + 1, last=last + len(events), received=received, events=text)
    Head.objects.filter(pk=area_id).update(position=last + len(events), received=received)
    return Appended(last + 1, received)


def last_position(area_id: int) -> int:
    return Head.objects.filter(pk=area_id).values_list("position", flat=True).first() or 0


def page_after(area_id: int, position: int, until: int | None = None) -> list[Event]:
    """The next events, in whole batches. Both positions must be the end of a batch, as the cursor's always is."""
    end = position + PAGE if until is None else min(position + PAGE, until)
    batches = Batch.objects.filter(area_id=area_id, first__gt=position, first__lte=end).order_by("first")
    events: list[Event] = []
    for first, text in batches.values_list("first", "events"):
        if first != (expected := position + len(events) + 1):
            raise LookupError(f"Events {expected} to {first - 1} are missing from the journal.")
        events += msgspec.json.decode(text)
    return events


def read(area_id: int, after: int, until: int) -> Iterator[Event]:
    while after < until:
        events = page_after(area_id, after, until)
        if not events:
            raise LookupError(f"The journal ends at event {after}, but {until} were applied.")
        yield from events
        after += len(events)
