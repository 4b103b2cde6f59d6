"""The twin with no server around it. Times are the processor's, on one core."""

import time
from collections import Counter
from collections.abc import Iterable
from statistics import median

from deploy.bench.figures import Figure, Size
from twin.core import Twin
from twin.feed import Feed
from twin.simulator.checkers import headway
from twin.simulator.equipment.detectors import Report
from twin.simulator.equipment.equipment import Equipment
from twin.simulator.equipment.faults import Faults
from twin.simulator.equipment.fitment import Event
from twin.simulator.equipment.journal import SimulatedJournal
from twin.simulator.equipment.ring import RingTraffic, ring
from twin.simulator.world.fleet import trains_of
from twin.simulator.world.world import STEP
from twin.track.graph import Graph
from twin.track.network import Network

_A_DELTA = 50  # events
_SETTLING = 6  # seconds, untimed. They would be most of the large ring's few, and little of the small ring's many


def mixed_traffic(network: Network, size: Size) -> Figure:
    """All that the simulator sends from this line: positions, axle counts, switches, heartbeats and ticks."""
    journal = SimulatedJournal(Graph(network), trains_of(network), 1, Faults(), Equipment())
    events = [event for _ in range(round(size.simulated_minutes * 60 / STEP)) for event in journal.step()]
    rates = []
    for _ in range(2 * size.rounds + 1):
        twin, began = Twin(network), time.process_time()
        for event in events:
            twin.apply(event)
        rates.append(len(events) / (time.process_time() - began))
    rate, measure = median(rates), f"the twin alone, on {len(events):,} events of the demo line"
    return Figure(
        "twin", measure, f"{rate:,.0f} events a second", "≥ 10,000", rate >= 10_000, {"events_a_second": rate}
    )


def growth(size: Size) -> Figure:
    """An event's cost, with its share of the deltas. The two rings take turns, so both meet the same machine."""
    small, large = _Ring(size.trains // 10), _Ring(size.trains)
    costs = [(small.cost(10), large.cost(1)) for _ in range(2 * size.rounds + 1)]
    few, many = (median(column) * 1e6 for column in zip(*costs, strict=True))
    measure = f"cost of an event, from {size.trains // 10:,} trains to {size.trains:,} and ten times the blocks"
    result, numbers = f"{many / few:.2f} times: {few:.0f} to {many:.0f} µs", {"small_us": few, "large_us": many}
    return Figure("growth", measure, result, "≤ 1.5 times", many / few <= 1.5, numbers)


def headways() -> Figure:
    found = headway.compare()
    result = f"{found.shared:.0f} s shared, {found.exclusive:.0f} s exclusive; the limit is {found.limit:.0f} s"
    halved = found.shared <= found.exclusive / 2
    return Figure("headway", "simulated headway with 2 km blocks", result, "sharing halves it", halved, found._asdict())


class _Ring:
    def __init__(self, trains: int) -> None:
        self._traffic, self._twin = RingTraffic(trains, 0), Twin(ring(trains))
        self._numbers: Counter[str] = Counter()
        self._second = 0
        for event in (*self._stamped(self._traffic.everything(0), 0), *self._seconds(_SETTLING)):
            self._twin.apply(event)
        self._feed = Feed(self._twin)

    def cost(self, seconds: int) -> float:
        events, began = self._seconds(seconds), time.process_time()
        for start in range(0, len(events), _A_DELTA):
            for event in events[start : start + _A_DELTA]:
                self._twin.apply(event)
            self._feed.delta()
        return (time.process_time() - began) / len(events)

    def _seconds(self, count: int) -> list[Event]:
        traffic, events = self._traffic, []
        for report in range(self._second * traffic.trains, (self._second + count) * traffic.trains):
            now, train = report / traffic.trains, report % traffic.trains
            events += self._stamped([*traffic.detection(now), (f"train-{train}", traffic.position(train, now))], now)
        self._second += count
        return events

    def _stamped(self, reports: Iterable[Report], now: float) -> list[Event]:
        events = []
        for gateway, event in reports:
            self._numbers[gateway] += 1
            events.append(event | {"seq": self._numbers[gateway], "boot": "bench", "gateway": gateway, "received": now})
        return events
