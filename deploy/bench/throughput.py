"""The most events a second from a gateway to a dashboard's socket, and a restart on the journal that this leaves."""

import time
from collections import deque
from typing import NamedTuple

import msgspec

from deploy.bench.clients import Clients, Delta
from deploy.bench.figures import Figure, Size
from deploy.bench.installation import Server
from deploy.errors import Refused
from twin.simulator.equipment.ring import RingTraffic

GATEWAY = "concentrator"
FRAME = 50  # positions
_AHEAD = 1.0  # seconds' worth of events that may be on their way: enough to keep it busy, and still live
_decode = msgspec.json.Decoder(Delta).decode


class Flood(NamedTuple):
    rate: float
    events: int


class _Progress:
    """How many of the events sent have reached the browser."""

    def __init__(self) -> None:
        self.frames: deque[tuple[float, int]] = deque()  # the last `at` in each, and the events sent up to its end
        self.shown = 0

    def take(self, frame: bytes) -> None:
        changes = _decode(frame).changes
        # The yardsticks show no trains, and give the latest `at` in `mode_since`.
        latest = max((it.reported_at for it in changes.trains.values() if it), default=changes.mode_since or 0)
        while self.frames and self.frames[0][0] <= latest:
            self.shown = self.frames.popleft()[1]


async def flood(server: Server, area: str, size: Size, *, at_least: int = 0, plain: bool = False) -> Flood:
    """The ring's trains report in turn, as fast as their reports come out at the other end."""
    progress, train, least_ahead = _Progress(), 0, FRAME * (3 if plain else 80)
    async with Clients(server, area) as clients:
        gateway = await clients.gateway(GATEWAY, *["plain/gateway"] * plain)
        await clients.browser(progress.take, *["plain/screen"] * plain)
        traffic = RingTraffic(size.trains, time.time())

        async def shown_up_to(events: float) -> None:
            if not await clients.until(lambda: progress.shown >= events or not progress.frames):
                raise Refused(f"{gateway.sent - progress.shown} events never reached the browser.")

        async def pour(seconds: float, up_to: int) -> float:
            nonlocal train
            began, first = time.monotonic(), gateway.sent
            while (passed := time.monotonic() - began) < seconds or gateway.sent < up_to:
                ahead = max(least_ahead, (progress.shown - first) / (passed + 1e-9) * _AHEAD)
                await shown_up_to(gateway.sent - ahead)
                now = time.time()
                events = [event for _, event in traffic.detection(now)]
                events += [traffic.position((train + n) % size.trains, now) for n in range(FRAME)]
                train += FRAME
                await gateway.send(events)
                progress.frames.append((now, gateway.sent))
            await shown_up_to(gateway.sent)
            return (gateway.sent - first) / (time.monotonic() - began)

        if not plain:  # which has no state to set up, and would take a minute over it
            await gateway.send([event for _, event in traffic.everything(time.time())])
            await pour(0, gateway.sent + 2 * size.trains)
        rate = await pour(size.flood_seconds, 0)
        if gateway.sent < at_least:
            await pour(0, at_least)
        return Flood(rate, gateway.sent)


def compared(real: Flood, empty: Flood, plain: Flood) -> Figure:
    times, share = real.rate / plain.rate, real.rate / empty.rate
    result = f"{real.rate:,.0f}: {times:.1f} times the baseline's {plain.rate:,.0f}, "
    result += f"and {share:.0%} of an empty twin's {empty.rate:,.0f}"
    numbers = {"events_a_second": real.rate, "baseline": plain.rate, "empty_twin": empty.rate, "times": times}
    return Figure("throughput", "most events a second, end to end", result, "≥ 25 times", times >= 25, numbers)


def restart(server: Server, journal: Flood) -> Figure:
    server.kill()
    seconds = server.start()
    measure = f"restart after kill -9, with {journal.events:,} events in the journal"
    numbers = {"seconds": seconds, "events": journal.events}
    return Figure("restart", measure, f"live in {seconds:.1f} s", "≤ 5 s", seconds <= 5, numbers)
