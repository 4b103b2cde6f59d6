"""Method 2: a block boundary as a beacon. It runs on a train, and in the twin for one that sends only speed."""

from bisect import bisect_right
from collections.abc import Iterable

from msgspec import Struct

from twin.track.graph import Graph
from twin.track.walk import Cursor, Lie, about_turn, any_lie, distance_to, walk

_SAMPLES = 600  # ten minutes' worth at one a second: the latest that an entry can come and still be of use


class Speeds(Struct):
    """A train's recent speeds, taken as linear between samples."""

    samples: list[tuple[float, float, float]] = []  # time, speed, distance run so far

    aged = ("samples",)

    def add(self, at: float, speed: float, odometer: float | None = None) -> None:
        """Samples must come in order of time. An odometer's total, if there is one, is taken for the distance."""
        run = odometer or 0.0
        if self.samples and odometer is None:
            then, before, run = self.samples[-1]
            run += (before + speed) / 2 * (at - then)
        self.samples.append((at, speed, run))
        if len(self.samples) > _SAMPLES:
            del self.samples[: _SAMPLES // 10]

    def run_at(self, at: float, lead_in: float = 0.0) -> float | None:
        """The distance run at a time, if the samples cover it. The first speed is taken to hold `lead_in` before."""
        if not self.samples or not self.samples[0][0] - lead_in <= at <= self.samples[-1][0]:
            return None
        index = bisect_right(self.samples, at, key=lambda sample: sample[0])
        then, speed, run = self.samples[max(index - 1, 0)]
        if 0 < index < len(self.samples):
            later, next_speed, next_run = self.samples[index]
            speed += (next_speed - speed) * (at - then) / (later - then) / 2
            return min(run + speed * (at - then), next_run)
        return run + speed * (at - then)

    def runs_since(self, at: float, doubt: float) -> list[float] | None:
        """The least, likeliest and most distance run since a past moment, whose time may be `doubt` seconds out."""
        if not self.samples or not self.samples[0][0] <= at - doubt <= self.samples[-1][0]:
            return None
        now, _, run = self.samples[-1]
        return [run - (self.run_at(min(time, now)) or 0.0) for time in (at + doubt, at, at - doubt)]


def way_in(graph: Graph, previous: Iterable[str], block: str, lie: Lie = any_lie) -> Cursor | None:
    """The boundary from the previous block, pointing into this one. None unless there is exactly one."""
    found = set()
    for name in previous:
        for piece, up in graph.exits[name]:
            for following, onward_up, way in graph.beyond(piece, up):
                position = lie(way.switch) if way and way.switch else None
                if following.block == block and (way is None or position is None or position in way.positions):
                    found.add((following.track, following.edge(not onward_up), onward_up))
    return found.pop() if len(found) == 1 else None


def front_past_boundary(front_overhang: float, run_since: float) -> float:
    """The detector saw the first axle, which the front overhangs."""
    return front_overhang + run_since


def run_on(graph: Graph, start: Cursor, distance: float, lie: Lie) -> Cursor | None:
    """The place that far on, unless a switch on the way leaves it in doubt."""
    tips = set(walk(graph, [start], distance, lie).tips)
    return tips.pop() if len(tips) == 1 else None


def fuse(graph: Graph, fix: Cursor, gnss: Iterable[tuple[str, float]], threshold: float) -> Cursor | None:
    """The mean of a fix and the nearest of the places that GNSS may mean, or None if they are too far apart."""
    gaps = [
        (found[0], start, track, offset)
        for track, offset in gnss
        for start in (fix, about_turn(fix))
        if (found := distance_to(graph, start, track, offset, threshold)) and found[0] < threshold - 1e-6
    ]
    if not gaps:
        return None
    gap, start, track, offset = min(gaps)
    # Past a switch, halfway lies on several legs: take the one that leads on to the GNSS place.
    tips = walk(graph, [start], gap / 2).tips
    halfway = next((tip for tip in tips if distance_to(graph, tip, track, offset, gap / 2 + 1e-3)), tips[0])
    return halfway if start == fix else about_turn(halfway)
