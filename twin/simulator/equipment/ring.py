"""A railway of any size whose traffic costs next to nothing to make up, for measuring the twin under load.

Trains circle a ring at one speed. Each has ten blocks' worth of it: nine on the line, and a siding behind a switch.
"""

from collections import Counter
from heapq import heapify, heapreplace

from twin.simulator.equipment.detectors import Report
from twin.simulator.equipment.fitment import Event
from twin.track.network import FORMAT, Block, Network, Span, Switch, Track, Vehicle

BLOCK = 500.0
ON_LINE = 9
SECTION = BLOCK * ON_LINE
SIDING = 200.0
SPEED = 20.0
DISTRICT = 50  # sections to a detection gateway
_LENGTH = 56.0
_BOGIES = (3.0, 53.0)  # metres behind the front, with two axles each


def ring(trains: int) -> Network:
    tracks, blocks, switches = [], [], []
    for n in range(trains):
        line, siding, onward = f"m{n}", f"s{n}", f"m{(n + 1) % trains}"
        tracks += [Track(line, SECTION, line="R", km=(n * SECTION / 1000, (n + 1) * SECTION / 1000))]
        tracks += [Track(siding, SIDING)]
        spans = [Span(line, k * BLOCK, (k + 1) * BLOCK) for k in range(ON_LINE)]
        blocks += [Block(f"B{n * ON_LINE + k}", "axle_counter", (span,)) for k, span in enumerate(spans)]
        blocks += [Block(f"S{n}", "axle_counter", (Span(siding, 0, SIDING),))]
        ways = {"normal": ((f"{line}:end", f"{onward}:start"),), "reverse": ((f"{line}:end", f"{siding}:start"),)}
        switches += [Switch(f"W{n}", dict(ways))]
    return Network(
        FORMAT,
        "ring",
        tuple(tracks),
        name="Simulated ring",
        switches=tuple(switches),
        buffer_stops=tuple(f"s{n}:end" for n in range(trains)),
        blocks=tuple(blocks),
        vehicles=tuple(Vehicle(f"T{n}", _LENGTH, 4, 3.0, 3.0, 25.0, 5.0, 0.9, 1.0) for n in range(trains)),
    )


class RingTraffic:
    """What the field of `ring(trains)` says, from the time `start` on. Times must not go back."""

    def __init__(self, trains: int, start: float) -> None:
        self.trains = trains
        self.districts = [f"district-{n}" for n in range(0, trains, DISTRICT)]
        self._start = self._beat = start
        self._counts: Counter[int] = Counter()
        self._crossings = []  # when each bogie next enters a block, and which
        for train in range(trains):
            for behind in _BOGIES:
                block, along = divmod(self._front(train, start) - behind, BLOCK)
                self._counts[int(block)] += 2
                self._crossings.append((start + (BLOCK - along) / SPEED, int(block) + 1))
        heapify(self._crossings)

    def everything(self, now: float) -> list[Report]:
        """The state of every block and switch, as gateways send it on connecting."""
        reports = self.detection(now)
        for n in range(self.trains):
            district = self.districts[n // DISTRICT]
            reports += [self._count(n * ON_LINE + k, 0, now) for k in range(ON_LINE)]
            reports += [(district, {"type": "axles", "at": now, "block": f"S{n}", "count": 0})]
            reports += [(district, {"type": "switch", "at": now, "switch": f"W{n}", "position": "normal"})]
        return reports

    def detection(self, now: float) -> list[Report]:
        """The axle counts since the last call, and once a second the heartbeats."""
        reports = []
        while self._crossings[0][0] <= now:
            at, block = self._crossings[0]
            heapreplace(self._crossings, (at + BLOCK / SPEED, block + 1))
            reports += [self._count(block, 2, at), self._count(block - 1, -2, at)]
        if now >= self._beat + 1:
            self._beat = now
            reports += [(district, {"type": "heartbeat", "at": now}) for district in self.districts]
        return reports

    def position(self, train: int, now: float) -> Event:
        section, offset = divmod(self._front(train, now), SECTION)
        front = {"track": f"m{int(section) % self.trains}", "offset": round(offset, 2)}
        margins = {"speed": SPEED, "ahead": SPEED + 8, "behind": 8.0}
        return {"type": "position", "at": now, "train": f"T{train}", "front": front, "direction": "up", **margins}

    def _front(self, train: int, now: float) -> float:
        # Staggered, so that they do not all change blocks at once.
        return train * SECTION + BLOCK + train * 37.3 % BLOCK + SPEED * (now - self._start)

    def _count(self, block: int, change: int, at: float) -> Report:
        block %= self.trains * ON_LINE
        self._counts[block] += change
        event = {"type": "axles", "at": at, "block": f"B{block}", "count": self._counts[block]}
        return self.districts[block // ON_LINE // DISTRICT], event
