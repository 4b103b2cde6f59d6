"""What the yard page shows of watches, past and present."""

from collections.abc import Mapping
from typing import Any

from ops.language.stored import recall
from ops.track.models import Area
from ops.yard.models import Keeping, Scan, Verdict, Watch
from ops.yard.thinning import AROUND
from twin.kernel.texts import spread

Json = dict[str, Any]

_POINTS = 600
_LISTED = 30
_WATCH = ("number", "train", "sensor", "since", "moved_at", "movement", "ended_at", "result", "screen")
_SCAN = ("id", "at", "distance", "moved", "watching", "remark", "screen")


def watches(area: Area) -> list[Json]:
    """Newest first: the latest, and the latest movements however many quiet nights have followed."""
    rows = Watch.objects.filter(area=area).order_by("-number").values(*_WATCH)
    parts = rows.filter(ended_at=None), rows[:_LISTED], rows.exclude(moved_at=None)[:_LISTED]
    found = {row["number"]: _told(row, "movement") for part in parts for row in part}
    return [found[number] for number in sorted(found, reverse=True)]


def story(area: Area, number: int) -> Json | None:
    watch = Watch.objects.filter(area=area, number=number).first()
    if watch is None:
        return None
    scans = Scan.objects.filter(watch=watch).exclude(keeping=Keeping.WAITING).order_by("-at", "-pk").values(*_SCAN)
    evidence = []
    if watch.moved_at is not None:
        before, after = scans.filter(at__lte=watch.moved_at), scans.filter(at__gt=watch.moved_at)
        evidence = [*reversed(list(before[: AROUND + 1])), *after.reverse()[:AROUND]]
    references = Scan.objects.filter(watch=watch, reference=True).order_by("at").values(*_SCAN)
    return {
        **_told({name: getattr(watch, name) for name in _WATCH}, "movement"),
        "verdicts": _verdicts(watch),
        "reference": next((_told(row, "remark") for row in references[:1]), None),
        "latest": next((_told(row, "remark") for row in scans[:1]), None),
        "evidence": [_told(row, "remark") for row in evidence],
    }


def _told(row: Mapping[str, Any], column: str) -> Json:
    told: Json = spread({**row, "screen": {}, column: recall(dict(row), column)})
    return told


def _verdicts(watch: Watch) -> list[tuple[float, float | None]]:
    """Times and distances; no distance where it was not watching. A long night is drawn by its extremes."""
    verdicts = Verdict.objects.filter(watch=watch)
    rows = list(verdicts.order_by("at", "pk").values_list("at", "distance", "watching", "moved"))
    # A sensor that compares for itself may say "still" and give no figure.
    points = [
        (at, (distance or 0.0) if watching else None)
        for at, distance, watching, moved in rows
        if distance is not None or not (watching and moved)
    ]
    size = len(points) // _POINTS + 1
    drawn: set[tuple[float, float | None]] = set()
    for start in range(0, len(points), size):
        part = points[start : start + size]
        seen = sorted((distance, at) for at, distance in part if distance is not None)
        drawn |= {(at, distance) for distance, at in seen[:1] + seen[-1:]}
        drawn |= set([point for point in part if point[1] is None][:1])
    return sorted(drawn, key=lambda point: point[0])
