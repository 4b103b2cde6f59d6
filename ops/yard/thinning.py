"""Letting go of scans and verdicts as they age, all but the evidence."""

from contextlib import suppress
from itertools import groupby

from django.conf import settings
from django.db.models import Q

from ops.journal import entries
from ops.journal.damage import Damaged
from ops.journal.entries import Event
from ops.journal.models import Batch, Cursor
from ops.yard.models import Comparison, Keeping, Observation, Scan, Slimmed, Verdict, Watch
from twin import events
from twin.kernel.outcome import Refusal

# In seconds.
ALL_FOR = 15 * 60
ONE_IN = 10 * 60
AROUND = 10  # kept on each side of a movement

_AT_A_TIME = 500  # rows; short transactions, since on SQLite the intake waits for each
_STRETCH = 20_000  # journal positions


def thin(now: float) -> None:
    for model in (Scan, Verdict):
        due = Q(keeping=Keeping.RECENT, stored__lt=now - ALL_FOR)
        due |= Q(keeping=Keeping.SAMPLE, stored__lt=_samples_from(now))
        for watch in Watch.objects.filter(pk__in=set(model.objects.filter(due).values_list("watch", flat=True))):
            _keep_evidence(model, watch)
            _sample(model, watch, now)
    waiting = Scan.objects.filter(keeping=Keeping.WAITING).values("watch")
    Comparison.objects.filter(watch__ended_at__lt=now - ALL_FOR).exclude(watch__in=waiting).delete()
    for area_id, applied in Cursor.objects.values_list("pk", "position"):
        _slim_journal(area_id, applied, now - ALL_FOR)


def _samples_from(now: float) -> float:
    days: float = settings.KEEP_SCANS_DAYS
    return max(0, now - days * 86400)


def _keep_evidence(model: type[Scan | Verdict], watch: Watch) -> None:
    if watch.moved_at is None:
        return
    rows = model.objects.filter(watch=watch).values_list("pk", flat=True)
    before = rows.filter(at__lte=watch.moved_at).order_by("-at", "-pk")[: AROUND + 1]
    after = rows.filter(at__gt=watch.moved_at).order_by("at", "pk")[:AROUND]
    around = model.objects.filter(pk__in=[*before, *after], keeping__in=[Keeping.RECENT, Keeping.SAMPLE])
    around.update(keeping=Keeping.EVIDENCE)


def _sample(model: type[Scan | Verdict], watch: Watch, now: float) -> None:
    """Of each period keep the one that says most: a blind sensor, or else the largest displacement."""
    aged = model.objects.filter(watch=watch, keeping__in=[Keeping.RECENT, Keeping.SAMPLE], stored__lt=now - ALL_FOR)
    rows: list[Observation] = list(aged.order_by("at").only("at", "stored", "keeping", "watching", "distance"))
    kept, dropped = [], []
    for _, period in groupby(rows, lambda row: row.at // ONE_IN):
        *others, best = sorted(period, key=lambda row: (not row.watching, abs(row.distance or 0), row.at))
        dropped += [row.pk for row in others]
        if best.stored < _samples_from(now):
            dropped.append(best.pk)
        elif best.keeping == Keeping.RECENT:
            kept.append(best.pk)
    for start in range(0, len(dropped), _AT_A_TIME):
        aged.filter(pk__in=dropped[start : start + _AT_A_TIME]).delete()
    for start in range(0, len(kept), _AT_A_TIME):
        aged.filter(pk__in=kept[start : start + _AT_A_TIME]).update(keeping=Keeping.SAMPLE)


def _slim_journal(area_id: int, applied: int, before: float) -> None:
    """Only what has been applied: until then the journal holds the only copy."""
    batches = Batch.objects.filter(area_id=area_id)
    old = batches.filter(received__lt=before).order_by("-received").values_list("last", flat=True).first()
    done = Slimmed.objects.filter(pk=area_id).values_list("position", flat=True).first() or 0
    end = min(applied, old or 0)
    for start in range(done, end, _STRETCH):
        stop = min(start + _STRETCH, end)
        with_scans = batches.filter(first__gt=start, first__lte=stop, events__contains='"type":"scan"')
        for first in list(with_scans.values_list("first", flat=True)):
            for batch in entries.unchecked(area_id, first - 1, first):
                with suppress(Damaged):  # it must not get a new checksum. The next backup names it
                    entries.rewrite(area_id, first, batch.received, [_slim(event) for event in batch.events()])
        Slimmed.objects.update_or_create(area_id=area_id, defaults={"position": stop})


def _slim(event: Event) -> Event:
    """The twin reads neither samples nor image, but a replay must find a sound scan sound, and a bad one bad."""
    if event["type"] != "scan":
        return event
    bare = {name: value for name, value in event.items() if name not in ("samples", "image")}
    try:
        events.decode(event)
    except Refusal:
        return bare
    return bare | {"image": "thinned"}
