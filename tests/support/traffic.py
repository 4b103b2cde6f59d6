"""A line of track circuits, and made-up runs over it with a faulty odometer or track circuit."""

import time
from typing import Any

BLOCKS = [f"T{number}" for number in range(1, 9)]
TRAINS = ["901", "902", "903", "904", "=<b>5</b>"]
LINE = {
    "format": 1,
    "id": "valley",
    "name": "Valley line",
    "timezone": "Asia/Kathmandu",
    # Long time-outs, for a loaded machine.
    "rules": {"link_timeout": 3600, "report_timeout": 3600, "detection_delay": 120},
    "tracks": [{"id": "t", "length": 8000, "line": "L1", "km": [12, 20], "geometry": [[10, 60], [10, 60.0718]]}],
    "blocks": [
        {"id": name, "detection": "track_circuit", "spans": [{"track": "t", "from": n * 1000, "to": n * 1000 + 1000}]}
        for n, name in enumerate(BLOCKS)
    ],
    "beacons": [{"id": "b1", "track": "t", "offset": 345}],
    "signals": [{"id": "s1", "track": "t", "offset": 990, "direction": "up"}],
    "vehicles": [
        {"id": name, "length": 40, "axles": 4, "front_overhang": 3, "rear_overhang": 2}
        | {"max_speed": 30, "max_reverse_speed": 5, "acceleration": 1, "braking": 1}
        for name in TRAINS
    ],
}


def position(train: str, offset: float) -> dict[str, Any]:
    report = {"type": "position", "train": train, "front": {"track": "t", "offset": offset}, "direction": "up"}
    return report | {"speed": 0, "ahead": 10, "behind": 10}


def occupancy(block: str, train: str | None = None) -> dict[str, Any]:
    return {"type": "occupancy", "block": block, "occupied": train is not None, "train": train}


def trip(train: str, drift: float = 0, dead: str | None = None) -> list[dict[str, Any]]:
    """End to end, reporting every 50 m. The odometer reads `drift` metres ahead; circuit `dead` sees nothing."""
    events, shown = [occupancy(block) for block in BLOCKS], None
    for number, block in enumerate(BLOCKS):
        if block != dead:
            events += [occupancy(block, train), *([occupancy(shown)] if shown else [])]
            shown = block
        events += [position(train, min(number * 1000 + along + drift, 7990)) for along in range(45, 1000, 50)]
    return [*events, occupancy(shown)]


def dated(events: list[dict[str, Any]], end: float | None = None, step: float = 0.0001) -> list[dict[str, Any]]:
    end = end or time.time()
    return [event | {"at": end - (len(events) - n) * step} for n, event in enumerate(events)]
