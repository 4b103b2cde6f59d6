"""Runs of GNSS fixes, real and simulated, replayed through the twin.

`python -m tests.support.gnss_runs` prints the figures in docs/figures.md.
"""

import csv
import math
from datetime import UTC, datetime
from pathlib import Path
from random import Random
from statistics import mean, median

from twin.core import Twin
from twin.simulator.world.world import STEP, World
from twin.track.file import load_network
from twin.track.geography import lonlat_at, metres_between
from twin.track.interval import covers, from_json, merge

ROOT = Path(__file__).parents[2]
REAL = ROOT.parent / "shared" / "data" / "gnss"
PUBLISHED = {
    "28876": [f"88_L_{n}" for n in (3842, 5900, 11648, 127, 9748)],
    "28554": [f"88_L_{n}" for n in (5916, 2026, 7855, 7818, 9754, 5831, 2013)],
}


def shifted(fix, east, north):
    metre = 1 / 111_200
    return fix | {
        "lat": fix["lat"] + north * metre,
        "lon": fix["lon"] + east * metre / math.cos(math.radians(fix["lat"])),
    }


def real_fixes(run, extras=False):
    """With `extras`, each claims 3 m of accuracy and has the speed since the fix before."""
    fixes = []
    for row in csv.DictReader((REAL / f"run_{run}.csv").read_text().splitlines()):
        at = datetime.fromisoformat(row["timestamp"]).replace(tzinfo=UTC).timestamp()
        fix = {"type": "gnss", "train": "901", "at": at, "lat": float(row["latitude"]), "lon": float(row["longitude"])}
        if extras and fixes:
            last = fixes[-1]
            metres = metres_between((last["lon"], last["lat"]), (fix["lon"], fix["lat"]))
            fix |= {"accuracy": 3, "speed": metres / (at - last["at"])}
        fixes.append(fix)
    return fixes


def spoiled(fixes, seed):
    """One fix in twenty thrown 200 m, three bursts of 2 to 20 s thrown 200 m, and two outages of 10 to 60 s."""
    rng, start, end = Random(seed), fixes[0]["at"], fixes[-1]["at"]

    def spell(shortest, longest):
        return (begins := rng.uniform(start, end)), begins + rng.uniform(shortest, longest), rng.uniform(0, math.tau)

    bursts, outages = [spell(2, 20) for _ in range(3)], [spell(10, 60) for _ in range(2)]
    for fix in fixes:
        if not any(begins <= fix["at"] < ends for begins, ends, _ in outages):
            angles = [angle for begins, ends, angle in bursts if begins <= fix["at"] < ends]
            angles += [rng.uniform(0, math.tau)] if rng.random() < 0.05 else []
            yield shifted(fix, 200 * math.cos(angles[-1]), 200 * math.sin(angles[-1])) if angles else fix


def on_published_path(run, fixes):
    """The share of the fixes, refused ones included, after which the twin has the front on the published path."""
    twin, hits = Twin(load_network((REAL / "airport.json").read_bytes())), []
    for fix in fixes:
        twin.apply(fix)
        train = twin.railway.trains.get("901")
        hits.append(train is not None and train.report.front[0] in PUBLISHED[run])
    return mean(hits)


def simulated(seed, minutes, period, sigma, *, extras=False, switches=False):
    """One train on the demo line with no detection. Half of the error's variance wanders over 30 s; half is white.

    Returns the share of fixes with the whole train inside S1, the share with the front on the right track,
    the median error of the front, and the median length of S1.
    """
    twin, rng = Twin(load_network((ROOT / "deploy" / "demo_line.json").read_bytes())), Random(seed)
    vehicle = twin.network.vehicles[seed % 6]
    world, part, kept = World(twin.graph, [vehicle], seed), sigma / math.sqrt(2), math.exp(-period / 30)
    body, bias = world.bodies[vehicle.id], [rng.gauss(0, part) for _ in "xy"]
    inside, right, misses, sizes = [], [], [], []
    for step in range(round(minutes * 60 / STEP)):
        moved, at = world.step().switches, 1e9 + world.elapsed
        if switches:
            twin.apply({"type": "heartbeat", "at": at, "gateway": "ctc"})
            for name in moved if step else twin.graph.switches:
                lie = world.interlocking.lie[name]
                twin.apply({"type": "switch", "at": at, "gateway": "ctc", "switch": name, "position": lie})
        if step % round(period / STEP):
            continue
        track, offset, _ = body.route.place(body.head.front)
        lon, lat = lonlat_at(twin.graph.tracks[track], offset)
        bias = [kept * one + rng.gauss(0, part * math.sqrt(1 - kept * kept)) for one in bias]
        fix = {"type": "gnss", "train": vehicle.id, "at": at, "lat": lat, "lon": lon}
        if extras:
            fix |= {"accuracy": 1.5 * sigma, "speed": abs(body.head.velocity + rng.gauss(0, 0.2))}
        twin.apply(shifted(fix, *(one + rng.gauss(0, part) for one in bias)))
        train = twin.state()["trains"][vehicle.id]
        s1, front = merge(from_json(train["s1"])), train["front"]
        inside.append(covers(s1, body.spans(), 0.01))
        right.append(front["track"] == track)
        misses.append(metres_between((lon, lat), lonlat_at(twin.graph.tracks[front["track"]], front["offset"])))
        sizes.append(sum(end - start for _, start, end in s1))
    return mean(inside), mean(right), median(misses), median(sizes)


def main():
    for run in PUBLISHED if REAL.exists() else ():
        for extras in (False, True):
            fixes = real_fixes(run, extras)
            shares = [on_published_path(run, spoiled(fixes, seed)) for seed in range(10)]
            thinned = [f"{on_published_path(run, fixes[::every]):.1%}" for every in (1, 25, 150)]
            print(run, f"{extras=} every 0.4, 10, 60 s: {thinned}; spoiled {mean(shares):.1%}, worst {min(shares):.1%}")
    for period, sigma, extras, switches in (
        (1, 3, False, False),
        (1, 3, False, True),
        (1, 8, True, False),
        (10, 3, False, False),
        (60, 3, True, False),
    ):
        runs = [simulated(seed, 20, period, sigma, extras=extras, switches=switches) for seed in range(6)]
        figures = "inside {:.2%}, right track {:.1%}, error {:.1f} m, S1 {:.0f} m"
        print(f"{period=} {sigma=} {extras=} {switches=}:", figures.format(*map(mean, zip(*runs, strict=True))))


if __name__ == "__main__":
    main()
