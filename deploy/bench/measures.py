"""The measures in their order, each on a server that has nothing else to do."""

import asyncio
from collections.abc import Callable, Collection, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from deploy.bench import latency, throughput, twin_alone, warrant_check
from deploy.bench.figures import Figure, Size
from deploy.bench.installation import Seed, serving, sow
from deploy.errors import Refused
from twin.simulator.equipment.field import gateway_names
from twin.simulator.equipment.ring import ring
from twin.simulator.world.demo_line import demo_line


def measure(size: Size, parts: Collection[str], folder: Path) -> Iterator[Figure]:
    demo = demo_line()
    if "twin" in parts:
        yield twin_alone.mixed_traffic(demo, size)
        yield twin_alone.growth(size)
    areas = {}
    if "demo" in parts:
        areas["demo"] = demo, gateway_names(demo)
    if "warrant" in parts:
        areas["desk"] = demo, []
    if "fleet" in parts or "throughput" in parts:
        areas["ring"] = ring(size.trains), [*latency.fleet_gateways(size), throughput.GATEWAY]
    with ProcessPoolExecutor(1) as aside:  # headway is in simulated time, so a busy machine does not change it
        headway = aside.submit(twin_alone.headways) if "headway" in parts else None
        seed = sow(folder / "seed", areas) if areas else None
    if headway:
        yield headway.result()
    if seed is None:
        return
    if {"demo", "warrant", "fleet"}.intersection(parts):
        with serving(seed, "latency") as server:
            if "warrant" in parts:
                yield from _attempt("warrant_check", lambda: [warrant_check.check(server, "desk", demo, size)])
            if "demo" in parts:
                yield from _attempt(
                    "demo_latency", lambda: [asyncio.run(latency.demo_line(server, "demo", demo, size))]
                )
            if "fleet" in parts:
                yield from _attempt("fleet_latency", lambda: asyncio.run(latency.fleet(server, "ring", size)))
    if "throughput" in parts:
        yield from _attempt("throughput", lambda: _throughput(seed, size))


def _throughput(seed: Seed, size: Size) -> Iterator[Figure]:
    with serving(seed, "yardsticks", "deploy.bench.yardsticks") as server:
        plain = asyncio.run(throughput.flood(server, "ring", size, plain=True))
        empty = asyncio.run(throughput.flood(server, "ring", size))
    with serving(seed, "flood") as server:
        real = asyncio.run(throughput.flood(server, "ring", size, at_least=size.journal))
        yield throughput.compared(real, empty, plain)
        yield throughput.restart(server, real)


def _attempt(name: str, take: Callable[[], Iterable[Figure]]) -> Iterator[Figure]:
    """A server that buckles has missed that target, which is no reason to lose the other figures."""
    try:
        yield from take()
    except Refused as refusal:
        yield Figure(name, name.replace("_", " "), str(refusal), "", False)
