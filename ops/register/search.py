"""Finding entries, and laying them out for a spreadsheet."""

from collections.abc import Iterator
from datetime import datetime
from zoneinfo import ZoneInfo

from django.db.models import Q, QuerySet

from ops.exports import Cell
from ops.register.models import Entry
from ops.track.models import Area

_COLUMNS = ("by", "step", "subject", "train", "warrant", "text", "facts", "position", "previous", "hash")
CSV_HEADER = ("number", "time", *_COLUMNS)
_CSV_PAGE = 1000


def steps(area: Area) -> list[str]:
    return list(Entry.objects.filter(area=area).order_by("step").values_list("step", flat=True).distinct())


def search(
    area: Area,
    period: tuple[float | None, float | None] = (None, None),
    *,
    text: str = "",
    train: str = "",
    warrant: str = "",
    by: str = "",
    step: str = "",
) -> QuerySet[Entry]:
    """Oldest first. Each word of `text` must be somewhere in the entry. A step's first word stands for its kind."""
    start, end = period
    conditions = [
        (start, Q(at__gte=start)),
        (end, Q(at__lt=end)),
        (train, Q(train__iexact=train) | Q(step__startswith="alarm ", subject__iexact=train)),
        (warrant, Q(warrant__iexact=warrant)),
        (by, Q(by__iexact=by)),
        (step, Q(step=step) | Q(step__startswith=f"{step} ")),
    ]
    found = Entry.objects.filter(*(condition for given, condition in conditions if given), area=area)
    for word in text.split():
        # SQLite folds the case of ASCII only, and SEÑAL must find señal.
        spellings = dict.fromkeys([word, word.lower(), word.upper(), word.capitalize()])
        columns = ("text", "facts", "subject", "step", "train", "by")
        found = found.filter(Q(*((f"{c}__icontains", s) for c in columns for s in spellings), _connector=Q.OR))
    return found.order_by("number")


def csv_pages(area: Area, found: QuerySet[Entry]) -> Iterator[list[list[Cell]]]:
    zone, rest = ZoneInfo(area.timezone), found
    while page := list(rest[:_CSV_PAGE]):
        yield [[e.number, datetime.fromtimestamp(e.at, zone), *(getattr(e, name) for name in _COLUMNS)] for e in page]
        rest = found.filter(number__gt=page[-1].number)
