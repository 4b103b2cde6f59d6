"""A single-track line from a list of its stations, with axle counters, signals and beacons in the usual places."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from twin.track.layout import Layout
from twin.track.network import Location, Platform, Station, Track, TrackEnd

THROAT = 50.0  # from a switch to the axle counters around it
HEADSHUNT = 200.0  # from the last switch of a line to its buffer stop
LONGEST_BLOCK = 2000.0
PLATFORM = 120.0
HALT = 160.0  # the block round a halt's platform
SHORTEST_ROAD = 100.0  # in a station, clear of its switches
SHORTEST_SECTION = 60.0  # of open line, likewise
LOOP_SPEED = 11.0
YARD_SPEED = 5.0


@dataclass(frozen=True)
class CrossingStation:
    code: str
    name: str
    km: float  # of its middle
    loop: float = 400.0  # from switch to switch
    roads: int = 2  # the main track and its loops
    speed: float | None = None  # from here to the next place, if not the line's


@dataclass(frozen=True)
class Halt:
    """A platform on the single track."""

    code: str
    name: str
    km: float  # of its middle
    speed: float | None = None


@dataclass(frozen=True)
class Junction:
    """A switch on the open line. Its branch leaves in the direction in which the line is listed."""

    code: str
    km: float


Place = CrossingStation | Halt | Junction
Ends = tuple[TrackEnd, TrackEnd]


def shortest_loop(roads: int) -> float:
    return SHORTEST_ROAD + 2 * THROAT * (roads - 1)


def room_needed(place: Place) -> float:
    """Metres of line that a place takes on each side of its middle. Two places need the sum of theirs between them."""
    return _extent(place) / 2 + (0 if isinstance(place, Halt) else THROAT) + SHORTEST_SECTION / 2


def _extent(place: Place) -> float:
    return place.loop if isinstance(place, CrossingStation) else HALT if isinstance(place, Halt) else 0


def lay_line(layout: Layout, line: str, places: Sequence[Place], speed: float) -> None:
    """Lay a line through places in running order; kilometres may rise or fall.

    A line that begins at a junction is that junction's branch, and is laid after the line that it leaves.
    Any other end of the line has a buffer stop: beyond a headshunt, or at the end of a halt.
    """
    sense = 1 if places[-1].km > places[0].km else -1

    def edges(place: Place) -> tuple[float, float]:
        half = sense * _extent(place) / 2000
        return place.km - half, place.km + half

    def lay(track: str, start: float, end: float, limit: float) -> tuple[TrackEnd, TrackEnd]:
        km = (round(start, 3), round(end, 3))
        return layout.lay(Track(track, float(round(abs(end - start) * 1000)), line=line, km=km, speed_limit=limit))

    def speed_from(place: Place) -> float:
        return speed if isinstance(place, Junction) else place.speed or speed

    # Between stations called A and B, "A-B" would be the id of A's second throat too.
    dash = "-" if all(re.fullmatch(r"[^\W\d_]{3}[^\W_]*", place.code) for place in places) else "_"
    before: dict[str, TrackEnd] = {}  # the track end that meets each place, on either side of it
    after: dict[str, TrackEnd] = {}
    first, last = places[0], places[-1]
    if isinstance(first, CrossingStation):
        km = edges(first)[0]
        buffer, before[first.code] = lay(f"{first.code}-H", km - sense * HEADSHUNT / 1000, km, LOOP_SPEED)
        _buffer_stop(layout, f"{first.code}-Z", buffer)
    for one, other in pairwise(places):
        section = f"{one.code}{dash}{other.code}"
        after[one.code], before[other.code] = lay(section, edges(one)[1], edges(other)[0], speed_from(one))
    if not isinstance(last, Halt):
        km = edges(last)[1]
        after[last.code], buffer = lay(f"{last.code}-H", km, km + sense * HEADSHUNT / 1000, LOOP_SPEED)
        _buffer_stop(layout, f"{last.code}-Z", buffer)

    for previous, place in pairwise([first, *places]):
        through = min(speed_from(previous), speed_from(place))
        if isinstance(place, CrossingStation):
            low, high = edges(place)
            roads = [lay(f"{place.code}-1", low, high, through)]
            leads = []
            for number in range(2, place.roads + 1):
                if number < place.roads:  # a ladder: each further loop leaves the one before it
                    step = sense * THROAT / 1000
                    near = lay(f"{place.code}-A{number}", low, low + step, min(through, LOOP_SPEED))
                    far = lay(f"{place.code}-B{number}", high - step, high, min(through, LOOP_SPEED))
                    leads.append((near, far[::-1]))
                    low, high = low + step, high - step
                roads.append(lay(f"{place.code}-{number}", low, high, min(through, LOOP_SPEED)))
            _equip_station(layout, place, (before[place.code], after[place.code]), roads, leads)
        elif isinstance(place, Halt):
            road = lay(f"{place.code}-1", *edges(place), through)
            _equip_halt(layout, place, (before.get(place.code), after.get(place.code)), road)
        elif place is first:
            _branch_off(layout, place.code, after[place.code])
        else:
            # Plain line until a branch is laid from here, but the signals and the block's limits are settled now.
            layout.links.append((before[place.code], after[place.code]))
            layout.throat(place.code, (before[place.code], after[place.code]), THROAT)
            layout.guard(f"{place.code}-EU", before[place.code])
            layout.guard(f"{place.code}-ED", after[place.code])

    for track in dict.fromkeys(end.rpartition(":")[0] for end in (*before.values(), *after.values())):
        low, high = layout.clear_part(track)
        count = -int(-(high - low) // LONGEST_BLOCK)
        layout.divide(track, {f"{track}{n + 1}" if count > 1 else track: 1 for n in range(count)})
        layout.mark(track)


def lay_depot(layout: Layout, junction: str, name: str, sidings: int) -> None:
    """A fan of two or more dead-end sidings off a junction, each watched from its buffer stop."""

    def lay(track: str, length: float) -> tuple[TrackEnd, TrackEnd]:
        return layout.lay(Track(f"{junction}-{track}", length, speed_limit=YARD_SPEED))

    entry, toe = lay("IN", 200.0)
    _branch_off(layout, junction, entry)
    roads = [lay(str(number), 260.0 if number == 1 else 200.0) for number in range(1, sidings + 1)]
    for number in range(1, sidings):
        last = number == sidings - 1
        onward, next_toe = roads[-1] if last else lay(f"L{number}", 60.0)
        layout.turnout(f"{junction}-P{number + 1}", toe, roads[number - 1][0], onward)
        # Half of a ladder track goes to the switch at each end of it.
        layout.throat(f"{junction}-{chr(ord('A') + number - 1)}", (toe, roads[number - 1][0], onward), 30.0)
        toe = next_toe
    layout.guard(f"{junction}-INU", f"{junction}-IN:end")
    layout.divide(f"{junction}-IN", {f"{junction}-IN": 1})
    layout.mark(f"{junction}-IN")
    for number, (mouth, buffer) in enumerate(roads, 1):
        track = f"{junction}-{number}"
        layout.guard(f"{track}D", mouth)
        _buffer_stop(layout, f"{track}Z", buffer)
        layout.watch(f"{junction}-R{number}", buffer, "query" if number == sidings else "push")
        layout.divide(track, {track: 1})
        layout.mark(track, 100.0)
    layout.stations.append(Station(junction, name, location=Location(f"{junction}-1", 150.0)))


def _equip_station(
    layout: Layout, station: CrossingStation, line: Ends, roads: Sequence[Ends], leads: Sequence[tuple[Ends, Ends]]
) -> None:
    """Pairs are (near, far). A lead joins two switches of a ladder, and has its outer end first."""
    code = station.code
    for side in (0, 1):
        toe, ladder = line[side], [lead[side] for lead in leads]
        for step, (outer, inner) in enumerate([*ladder, (roads[-1][side], "")]):
            layout.turnout(f"{code}-P{2 * step + side + 1}", toe, roads[step][side], outer)
            toe = inner
        ends = (line[side], *(road[side] for road in roads), *(outer for outer, _ in ladder))
        layout.throat(f"{code}-{'AB'[side]}", ends, THROAT)
        layout.guard(f"{code}-E{'UD'[side]}", line[side])
        for number, road in enumerate(roads, 1):
            layout.guard(f"{code}-{number}{'DU'[side]}", road[side])
    _platforms(layout, station, len(roads))


def _equip_halt(layout: Layout, halt: Halt, line: tuple[TrackEnd | None, TrackEnd | None], road: Ends) -> None:
    for side, (outside, end) in enumerate(zip(line, road, strict=True)):
        if outside is None:
            _buffer_stop(layout, f"{halt.code}-Z", end)
        else:
            layout.links.append((outside, end))
            layout.guard(f"{halt.code}-1{'DU'[side]}", end)
    _platforms(layout, halt, 1)


def _platforms(layout: Layout, station: CrossingStation | Halt, roads: int) -> None:
    platforms = []
    for number in range(1, roads + 1):
        track = f"{station.code}-{number}"
        low, high = layout.clear_part(track)
        middle, half = (low + high) / 2, min(PLATFORM, high - low) / 2
        platforms.append(Platform(str(number), track, middle - half, middle + half))
        layout.divide(track, {track: 1})
        layout.mark(track, 150.0)
    layout.stations.append(Station(station.code, station.name, tuple(platforms)))


def _branch_off(layout: Layout, junction: str, branch: TrackEnd) -> None:
    """Turn the plain joint at a junction into a switch."""
    block = next(block for block in layout.blocks if block.id == junction)
    toe, onward = f"{block.spans[0].track}:end", f"{block.spans[1].track}:start"
    layout.blocks.remove(block)
    layout.links.remove((toe, onward))
    layout.turnout(f"{junction}-P1", toe, onward, branch)
    layout.throat(junction, (toe, onward, branch), THROAT)
    layout.guard(f"{junction}-EB", branch)


def _buffer_stop(layout: Layout, board: str, end: TrackEnd) -> None:
    layout.buffer_stops.append(end)
    layout.guard(board, end)
