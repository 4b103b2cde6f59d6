"""Dropping what is past its time, a few rows to a transaction. It may be stopped at any point and run again."""

import math
import time
from collections import Counter
from collections.abc import Iterator
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import Min, QuerySet

from ops.history.models import Position
from ops.history.positions import trains_with_history
from ops.journal.damage import Damaged
from ops.journal.inspection import LEFT_OUT
from ops.journal.models import Batch, Decision, Horizon, Outcome, Publication, Record, Snapshot, horizon
from ops.journal.replica import FAULT, Replica, starts
from ops.playback import frames
from ops.playback.models import Frame, Keyframe
from ops.playback.moments import position_at
from ops.track.models import Area

DAY = 86400
AT_A_TIME = 500  # rows
REST = 0.02  # seconds, at least, between transactions
# The train graph draws possessions and services from these, however long ago they began.
LASTING_RECORDS = ("register", "service", FAULT, LEFT_OUT)


def prune(area: Area, now: float) -> Iterator[Counter[str]]:
    """Yields after each transaction how many rows of what it dropped."""
    move_horizon(area.pk, running_days_ago(area.pk, now, settings.KEEP_JOURNAL_DAYS))
    positions = _positions_before(area, running_days_ago(area.pk, now, settings.KEEP_POSITIONS_DAYS))
    for name, rows in [*_behind_horizon(area.pk), *positions]:
        while due := list(rows.values_list("pk", flat=True)[:AT_A_TIME]):
            began = time.monotonic()
            count, _ = rows.model.objects.filter(pk__in=due).delete()
            # On SQLite the intake waits for each of these, and there is no queue: leave it most of the time.
            time.sleep(max(REST, 3 * (time.monotonic() - began)))
            yield Counter({name: count})


def running_days_ago(area_id: int, now: float, days: float) -> float:
    """A gap in the journal counts for a day at most. It may be a clock that jumped, or an old backup restored."""
    stamps = Batch.objects.filter(area_id=area_id).order_by("-received").values_list("received", flat=True)
    while 0 < days < math.inf and (stamp := stamps.filter(received__lte=now).first()) is not None:
        now, days = stamp - min(days, 1) * DAY, days - min(days, 1)
    return max(0, now - days * DAY)


def move_horizon(area_id: int, before: float) -> None:
    """To the last readable keyframe by then, but past no snapshot: a restart may have to fall back on any of them."""
    oldest = Snapshot.objects.filter(area_id=area_id).aggregate(position=Min("position"))["position"]
    younger = Batch.objects.filter(area_id=area_id, received__gt=before).order_by("received", "first")
    # Asked from both sides, which disagree where the clock was once set back.
    limit = min(oldest or 0, position_at(area_id, before), (younger.values_list("first", flat=True).first() or 1) - 1)
    if next((start.position for start in starts(area_id, limit)), 0) <= horizon(area_id):
        return
    try:
        moved = Replica.restore(area_id, limit).as_horizon()
    except Damaged:
        return  # nothing is dropped until it has been repaired, and the other areas get their turn
    with transaction.atomic():
        # Two runs take turns at a row that always exists, and that neither the intake nor the writer locks.
        Publication.objects.select_for_update(of=["self"]).get(revision__area_id=area_id, position=1)
        if moved.position > horizon(area_id):
            moved.save()


def _behind_horizon(area_id: int) -> Iterator[tuple[str, QuerySet[Any]]]:
    if not (found := Horizon.objects.filter(pk=area_id).values_list("position", "at").first()):
        return
    position, at = found
    # An outcome is how the Revisions page knows that a revision was accepted.
    verdicts = Publication.objects.filter(revision__area_id=area_id).values("position")
    records = Record.objects.filter(area_id=area_id, at__lt=at, position__lte=position)
    yield "keyframes", Keyframe.objects.filter(area_id=area_id, position__lte=position)
    _, reel = frames.latest(area_id, position + 1) or (0, 0)  # one that is still needed stays whole
    yield "frames", Frame.objects.filter(area_id=area_id, position__lt=reel).order_by("position")
    yield "decisions", Decision.objects.filter(area_id=area_id, position__lte=position)
    yield "batches of events", Batch.objects.filter(area_id=area_id, first__lte=position).order_by("first")
    yield "outcomes", Outcome.objects.filter(area_id=area_id, position__lte=position).exclude(position__in=verdicts)
    yield "records", records.exclude(kind__in=LASTING_RECORDS)


def _positions_before(area: Area, before: float) -> Iterator[tuple[str, QuerySet[Any]]]:
    # Train by train, as the index runs. By our clock too: a train's own may be years behind.
    for train in trains_with_history(area):
        yield "positions", Position.objects.filter(area=area, train=train, at__lt=before, received__lt=before)
