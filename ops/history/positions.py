"""One train's positions in order of time. A page starts from a bookmark, so the last is as quick as the first."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from ops.exports import Cell
from ops.history.models import Position, Tally
from ops.track.models import Area
from twin.kernel.texts import say
from twin.track.kilometres import format_km

_FIELDS = (
    "at", "received", "source", "line", "km", "track", "offset", "direction", "speed",
    "block", "agreed", "shown", "gap", "by",
)  # fmt: skip
CSV_HEADER = (
    "time", "train", "source", "line", "km", "track", "offset_m", "direction", "speed_m_s",
    "block", "agreed", "shown", "gap_m", "by", "received",
)  # fmt: skip
_CSV_PAGE = 2000


class Page(NamedTuple):
    positions: list[dict[str, Any]]
    next: str | None  # the bookmark to carry on from


@dataclass(frozen=True)
class History:
    """`start` is included and `end` is not."""

    area: Area
    train: str
    start: float | None = None
    end: float | None = None

    def page(self, limit: int, after: str | None = None, *, newest_first: bool = False) -> Page:
        """Raises ValueError if `after` is no bookmark."""
        start, end = self.start, self.end
        rows = Position.objects.filter(area=self.area, train=self.train)
        if after:
            # One bound for each side: given two, SQLite may seek by the looser.
            at, pk = _read_bookmark(after)
            if newest_first:
                rows = rows.exclude(at=at, id__gte=pk)
                end = min(math.nextafter(at, math.inf), math.inf if end is None else end)
            else:
                rows = rows.exclude(at=at, id__lte=pk)
                start = max(at, start or 0)
        if start is not None:
            rows = rows.filter(at__gte=start)
        if end is not None:
            rows = rows.filter(at__lt=end)
        order = ("-at", "-id") if newest_first else ("at", "id")
        found = list(rows.order_by(*order).values("id", *_FIELDS)[: limit + 1])
        bookmark = "{at!r}_{id}".format(**found[limit - 1]) if len(found) > limit else None
        return Page([_plain(row) for row in found[:limit]], bookmark)

    def csv_pages(self) -> Iterator[list[list[Cell]]]:
        zone, page = ZoneInfo(self.area.timezone), self.page(_CSV_PAGE)
        while True:
            yield [self._cells(position, zone) for position in page.positions]
            if page.next is None:
                return
            page = self.page(_CSV_PAGE, page.next)

    def _cells(self, position: dict[str, Any], zone: ZoneInfo) -> list[Cell]:
        return [
            datetime.fromtimestamp(position["at"], zone),
            self.train,
            *(position[name] for name in ("source", "line", "km_text", "track", "offset", "direction", "speed")),
            *(position["block"], position["agreed"], ", ".join(position["shown"]), position["gap"], position["by"]),
            datetime.fromtimestamp(position["received"], zone),
        ]


def trains_with_history(area: Area) -> list[str]:
    return list(Tally.objects.filter(area=area).values_list("train", flat=True).distinct())


def _plain(row: dict[str, Any]) -> dict[str, Any]:
    return {name: None if row[name] == "" else row[name] for name in _FIELDS} | {
        "km_text": None if row["km"] is None else format_km(row["km"]),
        "shown": row["shown"].split("\n") if row["shown"] else [],
    }


def _read_bookmark(text: str) -> tuple[float, int]:
    at, _, pk = text.partition("_")
    try:
        if math.isfinite(float(at)) and 0 <= int(pk) < 2**63:
            return float(at), int(pk)
    except ValueError:
        pass
    raise ValueError(say("`after` must be the `next` of an earlier page."))
