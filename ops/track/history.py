"""Keeping the history of a draft: whatever one save or import changes is one entry."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction

from ops.track import rows
from ops.track.changes import Row, compare, summary
from ops.track.models import Area, Change
from twin.kernel.texts import joined, spread

KEPT_ROWS = 500


def enter(area: Area, found: list[Row], by: str, what: str) -> None:
    if found:
        Change.objects.create(
            area=area,
            by=by[:200],
            **spread(
                {
                    "what": what if len(what) <= 300 else what[:300],
                    "summary": joined("\n", summary(found)),
                    "rows": found[:KEPT_ROWS],
                }
            ),
            count=len(found),
            elements="\n" + "".join(f"{row.table}:{row.subject}\n" for row in found),
        )


@contextmanager
def noting(area: Area, by: str, what: str) -> Iterator[None]:
    """Enter whatever is done to the draft meanwhile. The lock keeps another person's edit out of the entry."""
    with transaction.atomic():
        before = rows.read(Area.objects.select_for_update(no_key=True).get(pk=area.pk))
        yield
        enter(area, compare(before, rows.read(Area.objects.get(pk=area.pk))), by, what)
