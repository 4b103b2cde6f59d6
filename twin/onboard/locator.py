"""Where a train thinks it is, from its odometer, beacons, section entries and GNSS, and the margins of its S1."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from twin.onboard import section
from twin.onboard.route import Route
from twin.track.network import Vehicle

FIX_ERROR = 5.0  # metres by which a beacon, a block boundary or the place entered at the start may be out
DRIFT = 0.05  # share of the distance run by which the odometer may be out


class Estimate(NamedTuple):
    """Chainages: the likeliest, and the bounds that the truth cannot be outside."""

    low: float
    best: float
    high: float

    @classmethod
    def at_mark(cls, chainage: float) -> "Estimate":
        return cls(chainage - FIX_ERROR, chainage, chainage + FIX_ERROR)

    def moved(self, metres: float) -> "Estimate":
        # The drift is a share of the true distance, and an odometer that reads short understates that too.
        drift = abs(metres) * DRIFT / (1 - DRIFT)
        return Estimate(self.low + metres - drift, self.best + metres, self.high + metres + drift)

    def centred(self, best: float) -> "Estimate":
        return self._replace(best=min(max(best, self.low), self.high))

    def narrowed(self, other: "Estimate", best: float) -> "Estimate":
        """Both hold, so the truth is where they overlap."""
        return Estimate(max(self.low, other.low), best, min(self.high, other.high)).centred(best)


class Locator:
    """Follows the front of one train along the route that it has been given."""

    def __init__(self, vehicle: Vehicle, route: Route, front: float, error: float = FIX_ERROR) -> None:
        self.gnss_mismatch = False
        self.doubted = False  # the odometer has been caught outside its bounds
        self._vehicle = vehicle
        self._route = route
        self._rules = route.graph.network.rules
        self._front = self._mark = Estimate(front - error, front, front + error)
        self._overhangs = vehicle.front_overhang, vehicle.rear_overhang
        self._setting_back = False
        self._run = self._run_at_fix = self._run_at_mark = 0.0
        self._speeds = section.Speeds()  # only since the train last reversed, changed ends or was in two parts

    @property
    def route(self) -> Route:
        return self._route

    @property
    def bounds(self) -> Estimate:
        """Of the front. With the odometer in doubt, it is only sure to have got as far as the last mark."""
        return self._mark._replace(high=self._front.high) if self.doubted else self._front

    @property
    def adrift(self) -> bool:
        """It has moved since its last mark, by an odometer that is known to be wrong."""
        return self.doubted and self._run > self._run_at_mark

    @property
    def error(self) -> float:
        """The most by which the front can be out."""
        return max(self._front.high - self._front.best, self._front.best - self._front.low)

    @property
    def block(self) -> str:
        """The one that the front is likeliest to be in."""
        return self._route.graph.piece_at(*self._route.place(self._front.best)).block

    def follow(self, route: Route) -> None:
        """Take a newly set route, which carries on the chainages of the last."""
        self._route = route

    def advance(self, metres: float) -> None:
        """Take an odometer reading; negative when setting back. Errors do not cancel on the way back."""
        if metres and (metres < 0) != self._setting_back:
            self._setting_back = metres < 0
            del self._speeds.samples[:-1]
        self._front = self._front.moved(metres)
        self._run += abs(metres)

    def clock(self, at: float, velocity: float, intact: bool = True) -> None:
        """Date the readings so far, so that a late message can be traced back to its moment."""
        samples = self._speeds.samples
        if not intact or (samples and at < samples[-1][0]):
            samples.clear()  # either portion may work a detector; a clock that was set back dates nothing
        if intact:
            self._speeds.add(at, abs(velocity), self._run)

    def pass_beacon(self, beacon: str) -> None:
        """The front is over a beacon. One that is not on the route map, or not on the route, tells nothing."""
        known = self._route.graph.beacons.get(beacon)
        if known and (place := self._nearest([(known.track, known.offset)])) is not None:
            self.enter_position(place)

    def enter_position(self, front: float) -> None:
        """The front is at this chainage, as near as a beacon would tell."""
        self._mark = Estimate.at_mark(front)
        self.doubted = (
            self.doubted or self._mark.low > self._front.high + 0.1 or self._mark.high < self._front.low - 0.1
        )
        self._front, self._run_at_fix, self._run_at_mark = self._mark, self._run, self._run

    def enter_section(self, message: Mapping[str, Any]) -> bool:
        """Take a `section_entered` that came before the last `clock`, and say whether it gave a fix."""
        if message.get("to") != self._vehicle.id:
            return False
        # The detector's clock and the train's may each be out, in opposite ways.
        runs = self._speeds.runs_since(message["entered_at"], 2 * self._rules.clock_tolerance)
        if runs is None or not runs[-1]:
            return False
        sign, now = -1 if self._setting_back else 1, self._front
        # Setting back, the detector saw the last axle, and the front follows it.
        overhang = self._overhangs[1] - self._vehicle.length if self._setting_back else self._overhangs[0]
        fixes = []
        for boundary in self._ways_in(message["block"], message.get("from")):
            then = Estimate.at_mark(boundary + sign * section.front_past_boundary(overhang, 0.0))
            least, likely, most = (then.moved(sign * run) for run in runs)
            fix = Estimate(min(least.low, most.low), likely.best, max(least.high, most.high))
            if fix.low <= now.high and now.low <= fix.high:
                fixes.append(fix)
        if len(fixes) == 1:
            # The mark that was passed last has had the least drift since, whichever was heard of last.
            newer = self._run - runs[1] > self._run_at_fix + 0.01
            self._front = now.narrowed(fixes[0], fixes[0].best if newer else now.best)
            self._run_at_fix = max(self._run_at_fix, self._run - runs[1])
        return len(fixes) == 1

    def take_gnss(self, places: Sequence[tuple[str, float]]) -> None:
        """Take the tracks and offsets that a GNSS fix of the front may mean. It never narrows the bounds."""
        route, front = self._route, self._front
        fused = section.fuse(route.graph, route.place(front.best), places, self._rules.gnss_threshold)
        self.gnss_mismatch = fused is None
        if (place := self._nearest([fused[:2]] if fused else places)) is None:
            return
        if fused:
            self._front = front.centred(place)
        else:  # nothing says which of the two is wrong
            doubt = self._rules.gnss_threshold
            self._front = Estimate(min(front.low, place - doubt), front.best, max(front.high, place + doubt))

    def change_ends(self) -> None:
        self._route = self._route.turned()
        self._front = self._mark = Estimate(*(self._vehicle.length - chainage for chainage in reversed(self._front)))
        self._overhangs = self._overhangs[::-1]
        del self._speeds.samples[:-1]

    def report(self, at: float, velocity: float, intact: bool = True) -> dict[str, Any]:
        """The `position` event. `velocity` is negative when setting back."""
        vehicle, route, (low, best, high) = self._vehicle, self._route, self._front
        # The train is on its route, so pulling an estimate back from beyond a buffer stop only brings it nearer.
        front = min(max(best, route.start + vehicle.length + 0.01), route.end - 0.01)
        track, offset, up = route.place(front)
        rear_track, rear_offset, _ = route.place(front - vehicle.length)
        return {
            "type": "position",
            "at": at,
            "train": vehicle.id,
            "front": {"track": track, "offset": _down(offset)},
            "rear": {"track": rear_track, "offset": _down(rear_offset)},
            "direction": "up" if up else "down",
            "speed": round(abs(velocity), 2),
            "ahead": self._margin(high - best, velocity, vehicle.max_speed),
            "behind": self._margin(best - low, -velocity, vehicle.max_reverse_speed),
            "axles": vehicle.axles,
            "intact": intact,
        } | ({"doubtful": True} if self.adrift else {})

    def _ways_in(self, block: str, previous: str | None) -> Iterator[float]:
        """The chainages at which the route, run the way that the train is moving, comes into that block."""
        graph = self._route.graph
        if block not in graph.blocks:
            return
        if previous is None and not section.way_in(graph, graph.neighbours[block], block):
            return  # the twin could not tell from which side it was entered
        route = self._route.turned() if self._setting_back else self._route
        boundaries = list(route.boundaries())
        for index, (chainage, before, after) in enumerate(boundaries, 1):
            end = boundaries[index][0] if index < len(boundaries) else route.end
            # A block shorter than the train can fall vacant between two bogies, and be entered again by the second.
            if after == block and previous in (None, before) and end - chainage >= self._vehicle.length:
                yield -chainage if self._setting_back else chainage

    def _nearest(self, places: Sequence[tuple[str, float]]) -> float | None:
        found = [leg.chainage(offset) for track, offset in places for leg in self._route.legs if leg.track == track]
        return min(found, key=lambda place: abs(place - self._front.best), default=None)

    def _margin(self, error: float, speed: float, top: float) -> float:
        """The location error plus the furthest that the train can move that way in one cycle."""
        cycle = self._rules.cycle
        run = min(max(speed, 0.0) * cycle + self._vehicle.acceleration * cycle**2 / 2, top * cycle)
        return math.ceil((error + run) * 100 + 1) / 100  # the extra centimetre is the offsets' rounding


def _down(offset: float) -> float:
    """To the centimetre, and never past the end of the track."""
    return math.floor(offset * 100) / 100
