"""Time the position history on made-up rows: `python benchmarks/history.py [ROWS]`.

It uses a temporary SQLite file, or DATABASE_URL, which must name a database that you can throw away.
"""

import os
import sys
import tempfile
import time
from datetime import date
from timeit import repeat

from deploy.storage.database import database
from deploy.storage.folder import DataFolder

START, DAYS, TRAINS, BLOCKS, BATCH = 1_800_000_000, 30, 20, 50, 2000


def record(number: int, at: float) -> dict[str, object]:
    place = {"track": "t", "offset": 1.5, "km": 12.345, "block": f"B{number // (TRAINS * 20) % BLOCKS}", "shown": []}
    return {"subject": str(number % TRAINS), "at": at, "observed": at, "source": "onboard", "agreed": True, **place}


def measure(rows: int) -> None:
    from django.db import connection, transaction

    from ops.history.agreement import agreement
    from ops.history.positions import History
    from ops.history.recording import position_row, save_positions
    from ops.track.models import Area

    area, spent = Area.objects.create(slug="benchmark"), 0.0
    for first in range(0, rows, BATCH):
        records = [record(n, START + n * DAYS * 86400 / rows) for n in range(first, first + BATCH)]
        began = time.process_time()
        with transaction.atomic():
            save_positions(area.timezone, [position_row(area.pk, each) for each in records])
        spent += time.process_time() - began
    print(f"{connection.vendor}, {rows:,} rows. Writing: {spent / rows * 1e6:.0f} µs of this process's CPU each")
    history = History(area, "7", START)
    bookmark = history.page(500, newest_first=True).next
    for name, query in {
        "500 positions near the end": lambda: history.page(500, bookmark),
        "statistics of the month": lambda: agreement(area, date(2027, 1, 1), date(2027, 3, 1)),
    }.items():
        print(f"{name}: {min(repeat(query, number=1, repeat=3)) * 1000:.0f} ms")
    print(agreement(area, date(2027, 1, 1), date(2027, 3, 1)).overall)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ["BLOCKPOST_DATA"] = folder
        with database(DataFolder.from_environment()):
            measure(int(sys.argv[1]) if sys.argv[1:] else 2_000_000)
