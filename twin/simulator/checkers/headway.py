"""How closely trains can follow each other, with blocks shared and with each block to one train at a time."""

import math
from typing import NamedTuple

from msgspec.structs import replace

from twin.onboard.braking import stopping_distance
from twin.onboard.journey import Call
from twin.simulator.checkers.controlled import ControlledRun
from twin.simulator.people.journeys import Journey, standing
from twin.simulator.world.fleet import equip
from twin.track.graph import Graph
from twin.track.network import FORMAT, Block, Network, Span, Track, Vehicle

TRAIN = Vehicle("train", 56.0, 8, 3.0, 3.0, 25.0, 5.0, 0.9, 1.0)
_BERTH = 200.0  # the trains start in every second block of this length, so that each is discriminated
_LONGEST = 86_400.0
_RUN_IN = 3500.0  # metres to the measuring point, at least, for them to settle at their spacing


class Headways(NamedTuple):
    """Seconds between one train and the next."""

    shared: float
    exclusive: float
    limit: float  # what braking distance and reporting delay allow at top speed, with no location error


def compare(block_length: float = 2000.0, trains: int = 4, seed: int = 1, vehicle: Vehicle = TRAIN) -> Headways:
    """Simulated. The same trains set off together on a one-way line, and are timed past a point on it."""
    if trains < 2 or not vehicle.length + 100 <= min(block_length, _BERTH) or block_length > 20_000:
        raise ValueError("It takes two trains or more, of up to 100 m, and blocks from 100 m longer up to 20 km.")
    point = math.ceil(_RUN_IN / block_length)
    beyond = math.ceil(2 * stopping_distance(vehicle.max_speed, vehicle.braking) / block_length) + trains
    lengths = [_BERTH] * 2 * trains + [block_length] * (point + beyond)
    edges = [sum(lengths[:n]) for n in range(len(lengths) + 1)]
    fleet = [replace(vehicle, id=str(n + 1)) for n in range(trains)]
    network = Network(
        FORMAT,
        "headway",
        (Track("line", edges[-1]),),
        buffer_stops=("line:start", "line:end"),
        blocks=tuple(Block(f"B{n}", "axle_counter", (Span("line", *edges[n : n + 2]),)) for n in range(len(lengths))),
        vehicles=tuple(fleet),
    )
    graph = Graph(equip(network))
    journeys = {
        train.id: Journey(
            standing(graph, train, ("line", edges[2 * (trains - n) - 1] - _BERTH / 2), True),
            [Call("end", (("line", edges[-1 - n] - block_length / 2),))],
        )
        for n, train in enumerate(fleet)
    }
    mark = edges[2 * trains + point] - block_length / 4
    shared, exclusive = (_mean_headway(graph, journeys, seed, mark, sharing) for sharing in (True, False))
    rules, speed = network.rules, vehicle.max_speed
    spacing = stopping_distance(speed, vehicle.braking) + vehicle.length + rules.separation
    return Headways(shared, exclusive, spacing / speed + rules.cycle)


def _mean_headway(graph: Graph, journeys: dict[str, Journey], seed: int, mark: float, sharing: bool) -> float:
    one_way = {(piece, True) for piece in graph.pieces["line"]}
    run = ControlledRun(graph, journeys, seed, sharing=sharing, refuges=one_way)
    times = []
    for body in run.world.bodies.values():
        while body.head.front < mark and run.world.elapsed < _LONGEST:
            run.step()
        if body.head.front < mark or run.violations:
            raise RuntimeError(f"Train {body.vehicle.id} did not pass safely. {' '.join(map(str, run.violations[:1]))}")
        times.append(run.world.elapsed)
    return (times[-1] - times[0]) / (len(times) - 1)
