"""From the twin's `position` records to rows. Plain SQL: a model instance for each costs more than the twin does."""

from collections import defaultdict
from datetime import datetime
from functools import cache
from itertools import chain
from typing import Any
from zoneinfo import ZoneInfo

from django.db import connection

from ops.journal.readers import Reader, Recorded, Run

Row = tuple[Any, ...]

_COLUMNS: tuple[str, ...] = ("area_id", "train", "at", "block", "agreed", "received", "shown", "source")
_COLUMNS += ("track", "direction", "line", "by", "offset", "speed", "km", "gap")
_INSERT = 'INSERT INTO history_position ("{}") VALUES {{}}'.format('", "'.join(_COLUMNS))
_COUNT = """
    INSERT INTO history_tally (area_id, day, train, block, positions, compared, agreed) VALUES {}
    ON CONFLICT (area_id, day, train, block) DO UPDATE SET
        positions = history_tally.positions + excluded.positions,
        compared = history_tally.compared + excluded.compared,
        agreed = history_tally.agreed + excluded.agreed
"""
_AT_A_TIME = 20  # rows to a statement


class Positions(Reader):
    kinds = keeps = ("position",)

    def save(self, run: Run, records: list[Recorded]) -> None:
        area_id = run.replica.area_id
        save_positions(run.replica.twin.network.timezone, [position_row(area_id, record) for _, _, record in records])


def position_row(area_id: int, record: dict[str, Any]) -> Row:
    """In the order of `_COLUMNS`."""
    get = record.get
    return (
        *(area_id, record["subject"], record["observed"], record["block"], record["agreed"]),
        *(record["at"], "\n".join(record["shown"]), record["source"]),
        *(get("track") or "", get("direction") or "", get("line") or "", get("by") or ""),
        *(get("offset"), get("speed"), get("km"), get("gap")),
    )


def save_positions(timezone: str, rows: list[Row]) -> None:
    """Call it inside the writer's transaction."""
    if not rows:
        return
    zone = ZoneInfo(timezone)
    tallies: defaultdict[tuple[int, str, str, str], list[int]] = defaultdict(lambda: [0, 0, 0])
    day = cache(lambda second: datetime.fromtimestamp(second, zone).date().isoformat())
    for row in rows:
        area_id, train, at, block, agreed = row[:5]
        tally = tallies[area_id, day(int(at)), train, block]
        tally[0] += 1
        tally[1] += agreed is not None
        tally[2] += agreed is True
    _insert(_INSERT, rows)
    _insert(_COUNT, [(*key, *counts) for key, counts in tallies.items()])


def _insert(statement: str, rows: list[Row]) -> None:
    """In statements of two sizes only, so that the database need not prepare one for each size."""
    marks, whole = f"({','.join(['%s'] * len(rows[0]))})", len(rows) - len(rows) % _AT_A_TIME
    groups = [list(chain(*rows[start : start + _AT_A_TIME])) for start in range(0, whole, _AT_A_TIME)]
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            # Its `executemany` turns off the time limit of `hold_briefly`, so a paused worker would keep its area.
            for values in filter(None, [*groups, list(chain(*rows[whole:]))]):
                cursor.execute(statement.format(",".join([marks] * (len(values) // len(rows[0])))), values)
            return
        if groups:
            cursor.executemany(statement.format(",".join([marks] * _AT_A_TIME)), groups)
        if rest := rows[whole:]:
            cursor.executemany(statement.format(marks), rest)
