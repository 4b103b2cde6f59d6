"""A warrant's check with its deadlock warning, as a dispatcher's page asks for it: over HTTP, of the running twin."""

import http.client
import math
import random
import time
from typing import Any

import msgspec

from deploy.bench.figures import Figure, Size
from deploy.bench.installation import PATIENCE, Server
from deploy.errors import Refused
from twin.track.network import Network

_TRAINS = 6
_A_SITUATION = 10  # checks, each of another warrant


def check(server: Server, area: str, network: Network, size: Size) -> Figure:
    connection = http.client.HTTPConnection(server.address.host, server.address.port, timeout=PATIENCE)

    def post(route: str, **body: object) -> Any:
        connection.request("POST", f"/api/v1/areas/{area}/{route}", msgspec.json.encode(body), server.seed.login)
        response = connection.getresponse()
        text = response.read()
        if response.status != 200:
            raise Refused(f"`{body['type']}` was answered with {response.status}: {text[:300]!r}")
        return msgspec.json.decode(text)

    post("commands", type="mode", mode="emergency")
    stations = [station for station in network.stations if station.platforms]
    trains = [vehicle.id for vehicle in network.vehicles[:_TRAINS]]
    dice, times, warnings = random.Random(1), list[float](), 0
    while len(times) < size.checks:
        # Every second situation is crowded into four stations, where deadlocks are likely.
        first = dice.randrange(len(stations) - 3)
        among = stations[first : first + 4] if len(times) // _A_SITUATION % 2 else stations
        roads = dice.sample([platform.track for station in among for platform in station.platforms], len(trains))
        for train, road in zip(trains, roads, strict=True):
            signal = dice.choice([signal for signal in network.signals if signal.track == road])
            front = {"track": road, "offset": signal.offset}
            post("commands", type="place", train=train, front=front, direction=signal.direction)
        bound = {train: dice.choice(stations).id for train in trains if dice.random() < 0.5}
        options = [(t, o) for t in trains for o in post("questions", type="warrant.options", train=t)["options"]]
        for train, option in dice.sample(options, min(len(options), _A_SITUATION)):
            began = time.perf_counter()
            answer = post("questions", type="warrant.check", train=train, destinations=bound, **option)
            times.append(1000 * (time.perf_counter() - began))
            warnings += answer["deadlock"]["verdict"] != "clear"
    connection.close()
    times.sort()
    p50, p99 = times[len(times) // 2], times[math.ceil(0.99 * len(times)) - 1]
    measure = f"a warrant's check with the deadlock warning: demo line, {_TRAINS} trains, {len(times)} checks"
    numbers = {"median_ms": p50, "p99_ms": p99, "warnings": warnings}
    return Figure("warrant_check", measure, f"p99 {p99:.0f} ms, median {p50:.0f} ms", "p99 ≤ 50 ms", p99 <= 50, numbers)
