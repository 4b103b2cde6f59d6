"""From the twin's `position` records to rows. Plain SQL: a model instance for each costs more than the twin does."""

from collections import defaultdict
from datetime import datetime
from functools import cache
from typing import Any
from zoneinfo import ZoneInfo

from django.db import connection

_TEXTS = ("source", "track", "direction", "line", "block", "by")
_FIGURES = ("offset", "speed", "km", "agreed", "gap")
_COLUMNS = ("area_id", "train", "at", "received", "shown", *_TEXTS, *_FIGURES)
_INSERT = 'INSERT INTO history_position ("{}") VALUES ({})'.format(
    '", "'.join(_COLUMNS), ",".join(["%s"] * len(_COLUMNS))
)
_COUNT = """
    INSERT INTO history_tally (area_id, day, train, block, positions, compared, agreed) VALUES (%s,%s,%s,%s,%s,%s,%s)
    ON CONFLICT (area_id, day, train, block) DO UPDATE SET
        positions = history_tally.positions + excluded.positions,
        compared = history_tally.compared + excluded.compared,
        agreed = history_tally.agreed + excluded.agreed
"""


def save_positions(area_id: int, timezone: str, records: list[dict[str, Any]]) -> None:
    """Call it inside the writer's transaction."""
    if not records:
        return
    zone, rows = ZoneInfo(timezone), []
    tallies: defaultdict[tuple[str, str, str], list[int]] = defaultdict(lambda: [0, 0, 0])
    day = cache(lambda second: datetime.fromtimestamp(second, zone).date().isoformat())
    for record in records:
        train, at, agreed = record["subject"], record["observed"], record["agreed"]
        texts = [record.get(name) or "" for name in _TEXTS]
        rows.append((area_id, train, at, record["at"], "\n".join(record["shown"]), *texts, *map(record.get, _FIGURES)))
        tally = tallies[day(int(at)), train, record["block"]]
        tally[0] += 1
        tally[1] += agreed is not None
        tally[2] += agreed is True
    with connection.cursor() as cursor:
        cursor.executemany(_INSERT, rows)
        cursor.executemany(_COUNT, [(area_id, *key, *counts) for key, counts in tallies.items()])
