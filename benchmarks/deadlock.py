"""CPU time of the deadlock questions, with six trains at random stations of the demo line."""

import random
import statistics
import time
from collections import Counter, defaultdict

from twin.core import Twin
from twin.deadlock.journey import journey
from twin.simulator.demo_line import demo_line


def main() -> None:
    twin = Twin(demo_line())
    twin.apply({"type": "mode", "at": 0, "mode": "emergency"})
    stations = [station for station in twin.network.stations if station.platforms]
    trains = [vehicle.id for vehicle in twin.network.vehicles[:6]]
    times: dict[str, list[float]] = defaultdict(list)
    verdicts: Counter[str] = Counter()
    for seed in range(200):
        rng = random.Random(seed)
        # Half of the cases are crowded into four stations, where deadlocks are likely.
        first = rng.randrange(8)
        roads = [
            p.track for station in (stations[first : first + 4] if seed % 2 else stations) for p in station.platforms
        ]
        for train in trains:
            twin.apply({"type": "train.remove", "at": 0, "train": train})
        for train, road in zip(trains, rng.sample(roads, 6), strict=True):
            signal = twin.graph.signals[road + rng.choice("UD")]
            front = {"track": road, "offset": signal.offset}
            twin.apply({"type": "place", "at": 0, "train": train, "front": front, "direction": signal.direction})
        bound = {"destinations": {train: rng.choice(stations).id for train in trains if rng.random() < 0.5}}
        options = [(t, o) for t in trains for o in twin.ask({"type": "warrant.options", "train": t})["options"]]
        train, option = rng.choice(options)
        for question in ({"type": "warrant.check", "train": train, **option}, {"type": "warrant.suggest"}):
            journey.cache_clear()
            began = time.process_time()
            answer = twin.ask(question | bound)
            times[question["type"]].append(1000 * (time.process_time() - began))
            verdicts[answer.get("deadlock", answer)["verdict"]] += 1
    for kind, taken in times.items():
        taken.sort()
        print(f"{kind}: median {statistics.median(taken):.0f} ms, 95 % {taken[189]:.0f} ms, worst {taken[-1]:.0f} ms")
    print(dict(verdicts))


if __name__ == "__main__":
    main()
