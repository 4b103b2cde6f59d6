"""Disk use for a day: `python -m benchmarks.disk [MINUTES]`.

The real writer applies the demo line's simulated traffic under a made-up clock, and then the ticks of an idle area. The
growth of each table with its indexes is scaled to 24 hours. Every report gets a commit and a frame of its own, which is
the worst case: under load they share rows. It uses a temporary SQLite file, or DATABASE_URL, which must name a
database that you can throw away.
"""

import os
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from unittest.mock import patch

import msgspec

from deploy.cli import main
from deploy.commands.demo import BUNDLED_LINE
from deploy.commands.files import read_network
from deploy.storage.database import database
from deploy.storage.folder import DataFolder
from twin.simulator import equip
from twin.track.network import Network

START, WARM_UP = 1_800_000_000.0, 60
KINDS = {
    "journal": ("journal_batch", "journal_outcome", "journal_record", "journal_decision", "playback_keyframe"),
    "frames": ("playback_frame",),
    "positions": ("history_position",),
}
SIZES = {
    "sqlite": "SELECT tbl_name, sum(pgsize) FROM dbstat JOIN sqlite_master USING (name) GROUP BY tbl_name",
    "postgresql": "SELECT relname, pg_total_relation_size(relid) FROM pg_stat_user_tables",
}
Event = dict[str, object]


def sizes() -> Counter[str]:
    from django.db import connection

    with connection.cursor() as cursor:
        cursor.execute(SIZES[connection.vendor])
        return Counter(dict(cursor.fetchall()))


def simulated(seconds: int, folder: Path) -> list[Event]:
    """Field events, moved to begin at START."""
    files = ["--events", str(folder / "events"), "--truth", str(folder / "truth")]
    main(["simulate", str(BUNDLED_LINE), "--seed", "1", "--minutes", str(seconds // 60), *files])
    events = [msgspec.json.decode(line) for line in (folder / "events").read_bytes().splitlines()]
    shift = START - events[0].get("received", events[0]["at"])
    return [
        event | {"at": event["at"] + shift, "received": event.get("received", event["at"]) + shift}
        for event in events
        if event["type"] != "tick"
    ]


def measure(name: str, network: Network, reports: Iterable[Event], seconds: int) -> None:
    from django.db import transaction

    from ops.journal import entries, writer
    from ops.journal.clock import TICK
    from ops.journal.models import Outcome
    from ops.journal.publishing import publish
    from ops.track.store import save_draft

    ticks = [{"type": "tick", "received": START + number * TICK} for number in range(int(seconds / TICK))]
    events, now, before = sorted([*reports, *ticks], key=lambda event: event["received"]), START, Counter[str]()
    with patch.object(time, "time", lambda: now), patch.object(time, "monotonic", lambda: now), transaction.atomic():
        area = save_draft(network, name)
        publish(area, "benchmark")
        holder = writer.Writer(area.pk)
        holder.claim()
        for event in events:
            now = event["received"]
            if not before and now > START + WARM_UP:
                before = sizes()
            entries.append(area.pk, [event])
            holder.step()
    grown, days = sizes() - before, (seconds - WARM_UP) / 86400
    refused = Outcome.objects.filter(area=area).exclude(reason="").count()
    daily = [f"{kind} {sum(grown[table] for table in tables) / days / 1e6:.0f} MB" for kind, tables in KINDS.items()]
    trains = len(holder.replica.twin.state()["trains"])
    print(f"{name}: {trains} trains, {len(events) / seconds:.1f} events a second, {refused} refused")
    print(f"  a day: {', '.join(daily)}; all tables {grown.total() / days / 1e6:.0f} MB")


if __name__ == "__main__":
    length = WARM_UP + 60 * (int(sys.argv[1]) if sys.argv[1:] else 15)
    with tempfile.TemporaryDirectory() as work:
        os.environ["BLOCKPOST_DATA"] = work
        line, traffic = equip(read_network(BUNDLED_LINE)), simulated(length, Path(work))
        with database(DataFolder.from_environment()):
            measure("demo", line, traffic, length)
            measure("idle", line, [], length)
