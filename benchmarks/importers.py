"""CPU time and memory of converting track files: those named, or else made-up OpenStreetMap lines of doubling size."""

import json
import resource
import sys
import tempfile
import time
from pathlib import Path

from ops.importers import read_track_file


def made_up(stations: int) -> str:
    """A single line with a loop, two signals, a stop and a milestone in every kilometre."""
    nodes, ways = [], []
    for n in range(stations):
        signal = {"railway": "signal", "railway:signal:main": "yes", "railway:signal:direction": "both"}
        tags = {0: {"railway:position": str(n)}, 2: signal, 10: {"railway": "stop", "name": f"Halt {n}"}}
        for step in range(22):
            along, lat = (step, 0) if step < 20 else (step * 8 - 154, 0.00005)
            lon = (n + along / 20) / 111.3195
            nodes.append({"type": "node", "id": n * 22 + step, "lon": lon, "lat": lat, "tags": tags.get(step)})
        for steps in ([*range(20), 22], [5, 20, 21, 15]):
            tagged = {"railway": "rail", "ref": "1"}
            ways.append({"type": "way", "id": len(ways) + 1, "nodes": [n * 22 + s for s in steps], "tags": tagged})
    return json.dumps({"elements": nodes + ways})


def measure(path: Path) -> None:
    began = time.process_time()
    network = read_track_file(path)
    seconds, km = time.process_time() - began, sum(track.length for track in network.tracks) / 1000
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"{path.name}: {km:.0f} km, {len(network.switches)} switches, {seconds:.1f} s, peak so far {peak:.0f} MB")


def main() -> None:
    for name in sys.argv[1:]:
        measure(Path(name))
    with tempfile.TemporaryDirectory() as folder:
        for stations in () if sys.argv[1:] else (500, 1000, 2000, 4000):
            path = Path(folder, f"{stations}-stations.json")
            path.write_text(made_up(stations))
            measure(path)


if __name__ == "__main__":
    main()
