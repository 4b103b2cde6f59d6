"""A single-track line from a list of its stations, with axle counters, signals and beacons in the usual places."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from twin.track.layout import Layout
from twin.track.network import Location, Platform, Station, Track, TrackEnd

THROAT = 50.0  # from a switch to the axle counters around it
HEADSHUNT = 200.0  # from the last switch of a line to its buffer stop
LONGEST_BLOCK = 2000.0
PLATFORM = 120.0
LOOP_SPEED = 11.0
YARD_SPEED = 5.0


@dataclass(frozen=True)
class CrossingStation:
    code: str
    name: str
    km: float  # of its middle
    loop: float = 400.0  # from switch to switch


@dataclass(frozen=True)
class Junction:
    """A switch on the open line. Its branch leaves in the direction in which the line is listed."""

    code: str
    km: float


Place = CrossingStation | Junction


def lay_line(layout: Layout, line: str, places: Sequence[Place], speed: float) -> None:
    """Lay a line through places in running order; kilometres may rise or fall.

    A line that begins at a junction is that junction's branch, and is laid after the line that it leaves.
    Any other end of the line is a station, with a headshunt and a buffer stop.
    """
    sense = 1 if places[-1].km > places[0].km else -1

    def edges(place: Place) -> tuple[float, float]:
        half = sense * place.loop / 2000 if isinstance(place, CrossingStation) else 0
        return place.km - half, place.km + half

    def lay(track: str, start: float, end: float, limit: float) -> tuple[TrackEnd, TrackEnd]:
        km = (round(start, 3), round(end, 3))
        return layout.lay(Track(track, float(round(abs(end - start) * 1000)), line=line, km=km, speed_limit=limit))

    before: dict[str, TrackEnd] = {}  # the track end that meets each place, on either side of it
    after: dict[str, TrackEnd] = {}
    first, last = places[0], places[-1]
    if isinstance(first, CrossingStation):
        km = edges(first)[0]
        buffer, before[first.code] = lay(f"{first.code}-H", km - sense * HEADSHUNT / 1000, km, LOOP_SPEED)
        _buffer_stop(layout, f"{first.code}-Z", buffer)
    for one, other in pairwise(places):
        after[one.code], before[other.code] = lay(f"{one.code}-{other.code}", edges(one)[1], edges(other)[0], speed)
    km = edges(last)[1]
    after[last.code], buffer = lay(f"{last.code}-H", km, km + sense * HEADSHUNT / 1000, LOOP_SPEED)
    _buffer_stop(layout, f"{last.code}-Z", buffer)

    for place in places:
        if isinstance(place, CrossingStation):
            main = lay(f"{place.code}-1", *edges(place), speed)
            loop = lay(f"{place.code}-2", *edges(place), LOOP_SPEED)
            _equip_station(layout, place, (before[place.code], after[place.code]), main, loop)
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


def _equip_station(layout: Layout, station: CrossingStation, *pairs: tuple[TrackEnd, TrackEnd]) -> None:
    """`pairs` are the ends at the near and the far switch of the line, the main track and the loop."""
    code = station.code
    for number, (line, main, loop) in enumerate(zip(*pairs, strict=True)):
        layout.turnout(f"{code}-P{number + 1}", line, main, loop)
        layout.throat(f"{code}-{'AB'[number]}", (line, main, loop), THROAT)
        layout.guard(f"{code}-E{'UD'[number]}", line)
        layout.guard(f"{code}-1{'DU'[number]}", main)
        layout.guard(f"{code}-2{'DU'[number]}", loop)
    middle, half = station.loop / 2, min(PLATFORM, station.loop - 2 * THROAT) / 2
    platforms = tuple(Platform(road, f"{code}-{road}", middle - half, middle + half) for road in "12")
    layout.stations.append(Station(code, station.name, platforms))
    for platform in platforms:
        layout.divide(platform.track, {platform.track: 1})
        layout.mark(platform.track, 150.0)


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
