"""Time seeks in a made-up journal: `python -m benchmarks.playback [TRAINS [HOURS]]`.

Each train shuttles on a line of its own, reporting every second. The real writer applies the journal under a made-up
clock, so keyframes fall as they would in service. It uses a temporary SQLite file, or DATABASE_URL, which must name a
database that you can throw away.
"""

import os
import random
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator
from types import SimpleNamespace
from unittest.mock import patch

from deploy.storage.database import database
from deploy.storage.folder import DataFolder
from twin.track.file import load_network

START, BLOCKS, BLOCK, SPEED, LENGTH, SEEKS = 1_800_000_000.0, 10, 1000, 15, 40, 40
VEHICLE = {"length": LENGTH, "axles": 4, "front_overhang": 2, "rear_overhang": 2, "acceleration": 1, "braking": 1}


def network(trains: int) -> dict[str, object]:
    def block(n: int, b: int) -> dict[str, object]:
        span = {"track": f"t{n}", "from": b * BLOCK, "to": (b + 1) * BLOCK}
        return {"id": f"B{n}-{b}", "detection": "axle_counter", "spans": [span]}

    return {
        "format": 1,
        "id": "benchmark",
        "tracks": [{"id": f"t{n}", "length": BLOCKS * BLOCK} for n in range(trains)],
        "buffer_stops": [f"t{n}:{end}" for n in range(trains) for end in ("start", "end")],
        "blocks": [block(n, b) for n in range(trains) for b in range(BLOCKS)],
        "vehicles": [{"id": f"T{n}", "max_speed": 20, "max_reverse_speed": 20, **VEHICLE} for n in range(trains)],
    }


def reports(trains: int, second: int, counts: dict[str, int]) -> Iterator[dict[str, object]]:
    run = BLOCKS * BLOCK - 400
    for n in range(trains):
        front = 200 + abs((second * SPEED + n * 777) % (2 * run) - run)
        axles = [(front - behind) // BLOCK for behind in (2, 5, LENGTH - 5, LENGTH - 2)]
        for b in range(BLOCKS):
            if counts.get(name := f"B{n}-{b}") != axles.count(b):
                counts[name] = axles.count(b)
                yield {"type": "axles", "block": name, "count": counts[name]}
        place = {"front": {"track": f"t{n}", "offset": front}, "direction": "up", "ahead": 30, "behind": 30}
        yield {"type": "position", "train": f"T{n}", "speed": SPEED, **place}


def record(trains: int, seconds: int) -> int:
    from django.db import transaction

    from ops.journal import entries, live, writer
    from ops.journal.publishing import publish
    from ops.track.store import save_draft

    now, counts = START, {}
    clock = SimpleNamespace(time=lambda: now, monotonic=lambda: now)
    with patch.object(entries, "time", clock), patch.object(writer, "time", clock), patch.object(live, "time", clock):
        area = save_draft(load_network(network(trains)))
        publish(area, "benchmark")
        holder = writer.Writer(area.pk)
        holder.claim()
        for first in range(0, seconds, 5):
            with transaction.atomic():
                for second in range(first, first + 5):
                    now = START + second
                    events = [{**event, "gateway": "field"} for event in reports(trains, second, counts)]
                    entries.append(area.pk, [*events, {"type": "tick"}])
                    holder.step()
                    now += 0.5
                    entries.append(area.pk, [{"type": "tick"}])
                    holder.step()
    return area.pk


def measure(trains: int, hours: float) -> None:
    from ops.journal.entries import last_position
    from ops.journal.models import Outcome
    from ops.playback.models import Keyframe
    from ops.playback.moments import position_at
    from ops.playback.player import Player
    from ops.playback.reader import frames

    seconds = round(hours * 3600)
    area_id = record(trains, seconds)
    refused = Outcome.objects.exclude(reason="").count()
    print(f"{trains} trains, {hours:g} h: {last_position(area_id):,} events, {refused} refused")
    kept = [(len(data), expires) for data, expires in Keyframe.objects.values_list("data", "expires")]
    daily = [sum(size for size, expires in kept if every or not expires) * 24 / hours / 1e6 for every in (True, False)]
    print(f"{len(kept)} keyframes: {daily[0]:.1f} MB a day, of which {daily[1]:.2f} MB is kept for good")

    def worked_out(area_id: int, at: float) -> object:
        return Player().seek(area_id, position_at(area_id, at)).twin.state()

    dice = random.Random(1)
    moments = [START + dice.uniform(0, seconds) for _ in range(SEEKS)]
    for name, clock, seek, times in (
        ("seek from nothing, CPU time", time.process_time, lambda *where: Player().frame(*where), moments),
        ("the same where it must be worked out again", time.process_time, worked_out, moments),
        ("first seek, which starts the reader", time.perf_counter, frames.ask, moments[:1]),
        ("seek through the reader", time.perf_counter, frames.ask, moments),
    ):
        taken = []
        for at in times:
            began = clock()
            seek(area_id, at)
            taken.append((clock() - began) * 1000)
        print(f"{name}: median {statistics.median(taken):.0f} ms, slowest of {len(taken)} {max(taken):.0f} ms")
    print(f"load average {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ["BLOCKPOST_DATA"] = folder
        with database(DataFolder.from_environment()):
            measure(int(sys.argv[1]) if sys.argv[1:] else 10, float(sys.argv[2]) if sys.argv[2:] else 24)
