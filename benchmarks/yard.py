"""Time a scan's way to the alarm on the dashboard's socket: `python -m benchmarks.yard [ROUNDS]`.

A real server runs on a temporary folder. In each round a train is stabled under a simulated sensor in push mode, and
nudged. The time runs from just before the scan that settles it is sent, until the frame with the alarm has arrived.
"""

import json
import os
import statistics
import sys
import tempfile
import time
from pathlib import Path

from tests.api.wiring import next_frame, open_socket
from tests.support.depot import Depot, network
from tests.support.stack import Stack

NUDGE = 0.1  # metres
SENSORS = {"radar": "s1", "camera": "s2"}


def measure(stack: Stack, area: str, token: str, rounds: int) -> dict[str, list[float]]:
    depot, times = Depot(), {sensor: [] for sensor in SENSORS}
    with (
        open_socket(stack, "/ws/v1/gateway/", token) as gateway,
        open_socket(stack, f"/ws/v1/areas/{area}/", token) as screen,
    ):

        def scan(name: str, shift: float) -> float | None:
            """Waits for the verdict. The seconds that it took, if it raised the alarm."""
            event = depot.scan(name.partition("-")[0], shift) | {"sensor": name}
            started = time.perf_counter()
            gateway.send(json.dumps([event]))
            while True:
                frame = next_frame(screen, "snapshot", "delta")
                news = frame.get("changes") or frame["state"]
                if any((it["kind"], it["subject"]) == ("vehicle_moved", name) for it in news.get("alarms", [])):
                    return time.perf_counter() - started
                if (news.get("trains", {}).get(name, {}).get("stabled") or {}).get("seen_at") == event["at"]:
                    return None

        for number in range(rounds):
            for sensor, track in SENSORS.items():
                name = f"{sensor}-{number}"
                gateway.send(json.dumps(depot.stabled(name, f"{track}-{number}")))
                for _ in range(3):
                    assert scan(name, 0) is None, "A false alarm."
                taken = scan(name, NUDGE) or scan(name, NUDGE)
                assert taken, "The movement was missed."
                times[sensor].append(taken)
    return times


def depots(rounds: int) -> dict:
    """A siding, and a sensor and train of one name, for each measurement, since a movement is only seen once."""
    one = network()
    sensors = [
        {**sensor, "id": f"{sensor['id']}-{number}", "track": f"{sensor['track']}-{number}"}
        for sensor in one["yard_sensors"]
        for number in range(rounds)
        if sensor["id"] in SENSORS
    ]
    tracks = [sensor["track"] for sensor in sensors]
    return one | {
        "tracks": [{"id": track, "length": 300} for track in tracks],
        "buffer_stops": [f"{track}:end" for track in tracks],
        "blocks": [
            {**one["blocks"][0], "id": track, "spans": [{"track": track, "from": 0, "to": 300}]} for track in tracks
        ],
        "yard_sensors": sensors,
        "vehicles": [{**one["vehicles"][0], "id": sensor["id"]} for sensor in sensors],
    }


if __name__ == "__main__":
    rounds = int(sys.argv[1]) if sys.argv[1:] else 20
    with tempfile.TemporaryDirectory() as folder:
        stack = Stack(Path(folder))
        area = stack.add_area(depots(rounds))
        token = stack.add_gateway(area)
        try:
            times = measure(stack.start(), area, token, rounds)
        finally:
            stack.stop()
    for sensor, taken in times.items():
        print(
            f"{sensor}: median {statistics.median(taken) * 1000:.0f} ms, worst {max(taken) * 1000:.0f} ms of {rounds}"
        )
    print(f"{os.cpu_count()} cores, load average {os.getloadavg()[0]:.1f}")
