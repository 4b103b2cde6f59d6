"""From a gateway to the dashboards' sockets, at the pace of real time.

Each position is dated when it is due, not when it is sent, so a load generator that falls behind counts against us.
"""

import asyncio
import time
from collections import defaultdict
from collections.abc import Iterable
from statistics import median

from deploy.bench.clients import Clients, Gateway
from deploy.bench.figures import Figure, Size
from deploy.bench.installation import Server
from deploy.bench.stopwatch import Stopwatch
from twin.simulator.equipment.detectors import Report
from twin.simulator.equipment.field import Field
from twin.simulator.equipment.fitment import Event
from twin.simulator.equipment.ring import RingTraffic
from twin.simulator.world.fleet import trains_of
from twin.simulator.world.world import STEP, World
from twin.track.graph import Graph
from twin.track.network import Network

MB = 1_000_000
FLAT = 0.05  # growth over the second half that still counts as none
_DRAIN = 1.0  # what is not on every screen this long after it was due is a backlog
_WARM_UP = 3  # seconds, in which every train is told that it is discriminated
_SLICE = 0.004


async def demo_line(server: Server, area: str, network: Network, size: Size) -> Figure:
    field = Field(World(Graph(network), trains_of(network), seed=1), seed=1)
    watch = Stopwatch(size.browsers)
    async with Clients(server, area) as clients:
        gateways = {name: await clients.gateway(name) for name in (*field.detectors.districts, *field.fitments)}
        for gateway in gateways.values():
            gateway.on_message = field.deliver
        await asyncio.gather(*(clients.browser(watch.take) for _ in range(size.browsers)))
        start = time.time()
        for step in range(round(size.demo_seconds / STEP)):
            due = start + step * STEP
            frames = _by_gateway(field.step(due))
            for place, (name, gateway) in enumerate(gateways.items()):  # each in its own part of the step
                at = due + STEP * place / len(gateways)
                await asyncio.sleep(at - time.time())
                for event in frames[name]:
                    if event["type"] == "position":
                        event["at"] = at
                        watch.sent(event["train"], at)
                if frames[name]:
                    await gateway.send(frames[name])
            clients.check()
        await clients.until(lambda: not watch.unseen, _DRAIN)
    p50, p99 = watch.milliseconds(0.5), watch.milliseconds(0.99)
    measure = f"gateway to dashboard: demo line, {size.browsers} browsers, {size.demo_seconds:g} s"
    numbers = {"median_ms": p50, "p99_ms": p99}
    return Figure("demo_latency", measure, f"p99 {p99:g} ms, median {p50:g} ms", "p99 ≤ 50 ms", p99 <= 50, numbers)


def fleet_gateways(size: Size) -> list[str]:
    return [*RingTraffic(size.trains, 0).districts, *(f"train-{n}" for n in range(size.trains))]


async def fleet(server: Server, area: str, size: Size) -> list[Figure]:
    """Every train has a socket of its own, and sends one report to a frame."""
    watch, memory = Stopwatch(size.browsers), []
    async with Clients(server, area) as clients:
        names = fleet_gateways(size)
        gateways = dict(zip(names, await asyncio.gather(*map(clients.gateway, names)), strict=True))
        await asyncio.gather(*(clients.browser(watch.take) for _ in range(size.browsers)))
        traffic = RingTraffic(size.trains, start := time.time())
        await _send(gateways, traffic.everything(start))
        await clients.until(lambda: all(it.acknowledged == it.sent for it in gateways.values()))
        start, sent, first = time.time(), 0, _WARM_UP * size.trains
        while sent < first + size.fleet_seconds * size.trains:
            await asyncio.sleep(_SLICE)
            reports = []
            while (at := start + sent / size.trains) <= time.time():
                train = sent % size.trains
                reports += [*traffic.detection(at), (f"train-{train}", traffic.position(train, at))]
                if sent >= first:
                    watch.sent(f"T{train}", at)
                    if train == 0:
                        memory.append(asyncio.create_task(asyncio.to_thread(server.memory)))
                sent += 1
            await _send(gateways, reports)
            clients.check()
        drained = await clients.until(lambda: not watch.unseen, _DRAIN)
        readings = await asyncio.gather(*memory)
    p50, p99, worst = map(watch.milliseconds, (0.5, 0.99, 1))
    measure = f"the same with {size.trains:,} trains over {size.trains * 10:,} blocks, {size.fleet_seconds:g} s"
    kept_up = drained and worst <= 1000 * _DRAIN
    result = f"p99 {p99:g} ms, median {p50:g} ms, worst {worst:g} ms, {'no' if kept_up else 'a'} backlog"
    result += f", {watch.alarms} alarms" * bool(watch.alarms)
    numbers = {"median_ms": p50, "p99_ms": p99, "worst_ms": worst, "unseen": watch.unseen, "alarms": watch.alarms}
    speed = Figure("fleet_latency", measure, result, "p99 ≤ 200 ms, no backlog", p99 <= 200 and kept_up, numbers)
    return [speed, _memory(readings)]


def _memory(readings: list[int]) -> Figure:
    half, tenth = len(readings) // 2, max(len(readings) // 10, 1)
    peak, middle, end = (
        it / MB for it in (max(readings), median(readings[half : half + tenth]), median(readings[-tenth:]))
    )
    result = f"peak {peak:.0f} MB; {middle:.0f} MB half-way, {end:.0f} MB at the end"
    met = peak < 1000 and end <= middle * (1 + FLAT)
    numbers = {"peak_mb": round(peak), "half_way_mb": round(middle), "end_mb": round(end)}
    return Figure("fleet_memory", "memory of all its processes meanwhile", result, "under 1 GB, flat", met, numbers)


def _by_gateway(reports: Iterable[Report]) -> defaultdict[str, list[Event]]:
    frames = defaultdict(list)
    for name, event in reports:
        frames[name].append(event)
    return frames


async def _send(gateways: dict[str, Gateway], reports: Iterable[Report]) -> None:
    for name, events in _by_gateway(reports).items():
        await gateways[name].send(events)
