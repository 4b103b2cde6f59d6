"""What goes wrong, and when."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import count

from twin.simulator.equipment.detectors import Report
from twin.simulator.equipment.field import Field
from twin.simulator.equipment.fitment import Event
from twin.simulator.equipment.links import Line, Radio, RadioQuality
from twin.simulator.world.world import STEP, dice

INTERVALS = {  # mean seconds between mishaps of each kind, over the whole area
    "dead_radio": 90.0,
    "short_outage": 120.0,
    "long_outage": 400.0,
    "reboot": 300.0,
    "skipped_seq": 200.0,
    "disturbed_counter": 250.0,
    "undetected_switch": 120.0,
    "parting": 200.0,
}
CONTROL_INTERVALS = {"dead_radio": 90.0, "undetected_switch": 60.0, "failed_switch": 40.0}


@dataclass(frozen=True, slots=True)
class Faults:
    """The default is sound equipment."""

    radio: RadioQuality = field(default_factory=RadioQuality)
    detection_lag: float = 0.5  # the share of `detection_delay` that detection links use at worst
    trolley: bool = False
    intervals: Mapping[str, float] = field(default_factory=dict)
    downlink: RadioQuality | None = None  # for messages to trains, if it differs from `radio`

    @classmethod
    def drawn(cls, seed: int) -> "Faults":
        """Every fault, each at a strength of its own: were all always strong, wide protection would hide mistakes."""
        random = dice(seed, "faults")
        radio = RadioQuality(
            delay=random.uniform(0.2, 2.0),
            loss=random.uniform(0.01, 0.3),
            repeat=random.uniform(0.01, 0.1),
            straggle=random.uniform(0.01, 0.15),
        )
        return cls(radio, 1.0, True, {kind: mean * 2 ** random.uniform(-1, 2) for kind, mean in INTERVALS.items()})

    @classmethod
    def drawn_for_controllers(cls, seed: int) -> "Faults":
        """The radio, slow detection and the switches."""
        random = dice(seed, "control faults")
        intervals = {kind: mean * 2 ** random.uniform(-1, 1) for kind, mean in CONTROL_INTERVALS.items()}
        return cls(cls.drawn(seed).radio, 1.0, False, intervals)


class Mishaps:
    """Breaks things at random, and has them mended."""

    def __init__(
        self, faults: Faults, seed: int, field: Field, lines: Mapping[str, Line], radios: Mapping[str, Radio]
    ) -> None:
        self.tally: Counter[str] = Counter()
        self._intervals = faults.intervals
        self._random = dice(seed, "mishaps")
        self._field = field
        self._rules = field.world.graph.network.rules
        self._lines = list(lines.values())
        self._radios = list(radios.values())
        self._due: list[tuple[float, int, Callable[[], object]]] = []
        self._order = count()
        self._now = 0.0
        self._reports: list[Report] = []
        self._commands: list[Event] = []
        self._kinds: dict[str, Callable[[], bool]] = {
            "dead_radio": self._dead_radio,
            "short_outage": lambda: self._outage(0.05, 0.9),
            "long_outage": lambda: self._outage(1.1, 2.0),
            "reboot": self._reboot,
            "skipped_seq": self._skip,
            "disturbed_counter": self._disturb,
            "undetected_switch": self._lose_switch,
            "failed_switch": self._jam_switch,
            "parting": self._part,
        }

    def strike(self, now: float) -> tuple[list[Report], list[Event]]:
        """What the detectors say about this step's mishaps, and what the dispatcher does about earlier ones."""
        self._now, self._reports, self._commands = now, [], []
        while self._due and self._due[0][0] <= now:
            heappop(self._due)[2]()
        for kind, interval in self._intervals.items():
            if self._random.random() < STEP / interval and self._kinds[kind]():
                self.tally[kind] += 1
        return self._reports, self._commands

    def stop(self) -> None:
        """Nothing more breaks. What is broken is mended in its own time."""
        self._intervals = {}

    def _after(self, soonest: float, latest: float, action: Callable[[], object]) -> None:
        heappush(self._due, (self._now + self._random.uniform(soonest, latest), next(self._order), action))

    def _working_line(self) -> Line | None:
        working = [line for line in self._lines if line.is_up(self._now)]
        return self._random.choice(working) if working else None

    def _dead_radio(self) -> bool:
        if self._radios:
            spell = self._rules.report_timeout * self._random.choice((0.3, 0.9, 2, 6))
            self._random.choice(self._radios).down_until = self._now + spell
        return bool(self._radios)

    def _outage(self, shortest: float, longest: float) -> bool:
        if line := self._working_line():
            # Capped, for a file with a time-out of an hour would otherwise have its lines down throughout.
            timeout = min(self._rules.link_timeout, 120.0)
            line.down_until = self._now + timeout * self._random.uniform(shortest, longest)
        return line is not None

    def _reboot(self) -> bool:
        if line := self._working_line():
            dark = self._random.uniform(1.0, 20.0)
            line.reboot(self._now + dark)
            self._after(dark, dark, lambda: self._field.deliver({"type": "report_all", "to": line.gateway}))
        return line is not None

    def _skip(self) -> bool:
        if line := self._working_line():
            line.lose_next_report = True
        return line is not None

    def _disturb(self) -> bool:
        world, detectors = self._field.world, self._field.detectors
        if not detectors.counters:
            return False
        # Mostly where it matters: under a vehicle or in its path.
        busy = [block for block in detectors.counters if not world.is_idle(block)]
        block = self._random.choice(busy if busy and self._random.random() < 0.7 else detectors.counters)
        self._reports.append(detectors.disturb(block, self._now))
        self._after(2, 20, lambda: self._reports.append(detectors.reset(block, self._now)))
        self._after(30, 90, lambda: self._mend(block, reset=False))
        return True

    def _mend(self, block: str, reset: bool) -> None:
        """Once the block is seen to be empty, its counter is reset again and then the dispatcher clears it."""
        if not self._field.world.is_idle(block):
            self._after(5, 10, lambda: self._mend(block, reset=False))
        elif not reset:
            self._reports.append(self._field.detectors.reset(block, self._now))
            wait = self._rules.detection_delay + 1
            self._after(wait, wait, lambda: self._mend(block, reset=True))
        else:
            clear = {"type": "block.clear", "at": self._now, "block": block, "note": "Seen to be empty"}
            self._commands.append(clear)

    def _lose_switch(self) -> bool:
        detectors, switches = self._field.detectors, self._switches_in_use()
        if switches:
            switch = self._random.choice(switches)
            self._reports.append(detectors.set_detected(switch, False, self._now))
            self._after(5, 120, lambda: self._reports.append(detectors.set_detected(switch, True, self._now)))
        return bool(switches)

    def _jam_switch(self) -> bool:
        machines, switches = self._field.world.switches, self._switches_in_use()
        if switches:
            switch = self._random.choice(switches)
            machines.jam(switch)
            self._after(20, 90, lambda: machines.mend(switch))
        return bool(switches)

    def _switches_in_use(self) -> list[str]:
        """With no interlocking, those within a few blocks of a vehicle: on a long line, the rest would test nothing."""
        world = self._field.world
        if world.interlocked:
            return list(world.graph.switches)
        near = {block for body in world.bodies.values() for block in world.graph.blocks_under(body.spans())}
        for _ in range(4):
            near.update([other for block in near for other in world.graph.neighbours[block]])
        return [switch for switch, blocks in world.graph.switch_blocks.items() if near.intersection(blocks)]

    def _part(self) -> bool:
        able = [
            body
            for body in self._field.world.bodies.values()
            if body.intact and body.head.velocity > 1 and body.vehicle.axles >= 4 and body.vehicle.max_reverse_speed
        ]
        if able:
            self._random.choice(able).part()
        return bool(able)
