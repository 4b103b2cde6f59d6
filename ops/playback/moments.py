"""Times as people give them, and where they lie in the journal."""

import re
from contextlib import suppress
from datetime import UTC, datetime
from typing import NamedTuple
from zoneinfo import ZoneInfo

from django.db.models import Max

from ops.journal.models import Batch, Cursor, Horizon, horizon
from ops.register.models import Entry
from ops.track.models import Area
from twin.kernel.texts import say
from twin.kernel.times import parse_time


class Unplayable(Exception):
    """What was asked for cannot be played back. The text says why."""


class Stretch(NamedTuple):
    start: float
    end: float

    def nearest(self, at: float) -> float:
        return min(max(at, self.start), self.end)


def recorded(area_id: int) -> Stretch:
    """From the journal's first event, or from where retention has cut it, to the last that the twin has applied."""
    first = Batch.objects.filter(area_id=area_id, first=1).values_list("received", flat=True).first()
    first = Horizon.objects.filter(pk=area_id).values_list("at", flat=True).first() or first
    applied = Cursor.objects.filter(pk=area_id, position__gt=0).values_list("clock", flat=True).first()
    if first is None or applied is None:
        raise Unplayable(say("Nothing has been recorded in this area yet."))
    return Stretch(first, max(first, applied))


def position_at(area_id: int, at: float) -> int:
    """The last applied event that had been received by then. A time that the clock showed twice means the second."""
    batches = Batch.objects.filter(area_id=area_id)
    steps = Entry.objects.filter(area_id=area_id, step="clock set back").order_by("-position")
    if since := steps.filter(at__lte=at).values_list("position", flat=True).first():
        batches = batches.filter(first__gte=since)
    stamp = batches.filter(received__lte=at).order_by("-received").values_list("received", flat=True).first()
    # Batches share a stamp until the journal has followed a clock that was set back.
    last: int = batches.filter(received=stamp).aggregate(last=Max("last"))["last"] if stamp is not None else 0
    return min(max(last, horizon(area_id)), Cursor.objects.values_list("position", flat=True).get(pk=area_id))


def read_time(text: str, area: Area) -> float:
    """Unix seconds, or a date and time, which is in the area's zone unless it has an offset."""
    # The + of an offset arrives as a space unless it was escaped.
    text = re.sub(r"(:\d\d(?:\.\d+)?) (\d\d:\d\d)$", r"\1+\2", text.strip())
    with suppress(ValueError, OverflowError):
        if re.fullmatch(r"[\d.]+", text):
            return parse_time(float(text))
        moment = datetime.fromisoformat(text)
        if moment.tzinfo is None:
            moment = moment.replace(tzinfo=ZoneInfo(area.timezone))
            if moment.astimezone(UTC).astimezone(moment.tzinfo) != moment:
                raise Unplayable(
                    say("There was no {time} in {zone}: the clocks went forward.", time=text, zone=area.timezone)
                )
        return parse_time(moment.timestamp())
    raise Unplayable(
        say("“{text}” is not a time. Write it as 2031-05-17 14:30:00, or in Unix seconds.", text=text[:40])
    )


def read_stretch(start: str, end: str, area: Area) -> Stretch:
    """As much of it as was recorded."""
    asked, whole = Stretch(read_time(start, area), read_time(end, area)), recorded(area.pk)
    if asked.end < asked.start:
        raise Unplayable(say("The stretch ends before it starts."))
    if asked.end < whole.start or asked.start > whole.end:
        first, last = (f"{local(at, area):%Y-%m-%d %H:%M:%S}" for at in whole)
        if gone := no_longer_kept(asked.end, area):
            raise Unplayable(gone)
        raise Unplayable(
            say(
                "Nothing was recorded then. The record runs from {first} to {last} ({zone}).",
                first=first,
                last=last,
                zone=area.timezone,
            )
        )
    return Stretch(whole.nearest(asked.start), whole.nearest(asked.end))


def no_longer_kept(at: float, area: Area) -> str:
    """A sentence if retention has dropped this moment, and otherwise nothing."""
    begins = Horizon.objects.filter(pk=area.pk, at__gt=at).values_list("at", flat=True).first()
    if begins is None:
        return ""
    when = f"{local(begins, area):%Y-%m-%d %H:%M:%S}"
    return say(
        "History now begins at {time} ({zone}). What is older is no longer kept, except in the register.",
        time=when,
        zone=area.timezone,
    )


def local(at: float, area: Area) -> datetime:
    return datetime.fromtimestamp(at, ZoneInfo(area.timezone))
