"""Agreement between trains and detection over a run of days, and how far each train can be relied on."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from typing import Any, Literal

from django.db.models import QuerySet, Sum

from ops.history.diagnosis import Count, Diagnosis, Pairing, diagnose, total
from ops.history.models import Tally
from ops.track.models import Area

# What it takes to call a train reliable. A train that stands in one block agrees all day and proves little.
ENOUGH_COMPARISONS = 100
ENOUGH_BLOCKS = 3

Standing = Literal["suspect", "disagrees", "never", "few", "reliable"]


@dataclass(frozen=True)
class Row:
    name: str
    count: Count
    standing: Standing


@dataclass(frozen=True)
class Agreement:
    """Trains and blocks come worst first."""

    overall: Count
    trains: list[Row]
    blocks: list[Row]
    days: dict[date, Count]
    diagnosis: Diagnosis

    def standing(self, *standings: Standing) -> list[str]:
        return [row.name for row in self.trains if row.standing in standings]


def agreement(area: Area, first: date, last: date) -> Agreement:
    tallies = Tally.objects.filter(area=area, day__range=(first, last))
    pairings, days = _sums(tallies, "train", "block"), {day: count for (day,), count in _sums(tallies, "day").items()}
    found = diagnose(pairings)
    # A fault that began today would be lost in a month of good running.
    if len(days) > 1 and (latest := max((day for day in days if days[day].compared), default=None)):
        found = _either(found, diagnose(_sums(Tally.objects.filter(area=area, day=latest), "train", "block")))
    return Agreement(total(days.values()), _rows(pairings, found, 0), _rows(pairings, found, 1), days, found)


def _sums(tallies: QuerySet[Tally], *by: str) -> dict[Any, Count]:
    rows = tallies.values_list(*by).annotate(Sum("positions"), Sum("compared"), Sum("agreed"))
    return {row[:-3]: Count(*map(int, row[-3:])) for row in rows}


def _either(one: Diagnosis, other: Diagnosis) -> Diagnosis:
    trains, blocks = other.trains | one.trains, other.blocks | one.blocks
    rest = sorted({*one.unexplained, *other.unexplained})
    return Diagnosis(
        trains, blocks, [(train, block) for train, block in rest if train not in trains and block not in blocks]
    )


def _rows(pairings: dict[Pairing, Count], found: Diagnosis, side: int) -> list[Row]:
    """Trains for side 0, blocks for side 1. Neither is held to account for a suspect on the other side."""
    suspects, excuses = (found.blocks, found.trains) if side else (found.trains, found.blocks)
    unexplained = {pairing[side] for pairing in found.unexplained}
    grouped: defaultdict[str, dict[str, Count]] = defaultdict(dict)
    for pairing, count in pairings.items():
        grouped[pairing[side]][pairing[1 - side]] = count
    rows = []
    for name, counts in grouped.items():
        whole = total(counts.values())
        fair = [count for other, count in counts.items() if other not in excuses and count.compared]
        standing: Standing
        if name in suspects:
            standing = "suspect"
        elif name in unexplained:
            standing = "disagrees"
        elif not whole.compared:
            standing = "never"
        elif total(fair).compared < ENOUGH_COMPARISONS:
            standing = "few"
        elif not total(fair).on_target:
            standing = "disagrees"
        else:
            standing = "reliable" if side or len(fair) >= ENOUGH_BLOCKS else "few"
        rows.append(Row(name, whole, standing))
    return sorted(
        rows, key=lambda row: (row.standing != "suspect", not row.count.compared, row.count.percent, row.name)
    )
