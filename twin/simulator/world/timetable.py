"""A made-up timetable for any network: trains shuttle along its lines all day, and cross only at loops."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from twin.features.services.lines import Line, lines
from twin.features.services.sites import sites
from twin.simulator.world.fleet import trains_of
from twin.track.graph import Graph
from twin.track.network import Vehicle

DAY = 86_400
_DWELL, TURNROUND, _MARGIN = 60, 600, 60
_STAGGER = 1200  # between the first departures from one end
_PACE, _STARTING_AND_STOPPING = 0.7, 60  # a share of top speed, and seconds; slack enough to give warrants in
_LONGEST_WAIT = 600

Calls = list[tuple[str, int, int]]  # station, arrival and departure in seconds after midnight


class Working(NamedTuple):
    service: str
    train: str
    calls: Calls

    def assignment(self, midnight: float) -> dict[str, object]:
        """The command that gives it to its train, without `at`."""
        calls = [{"station": s, "arrival": midnight + a, "departure": midnight + d} for s, a, d in self.calls]
        return {"type": "service.assign", "train": self.train, "service": self.service, "calls": calls}


@dataclass
class _Bookings:
    """When each track of the open line, and each station, is taken."""

    taken: dict[tuple[str, str], list[tuple[int, int]]] = field(default_factory=lambda: defaultdict(list))

    def free(self, what: tuple[str, str], start: int, end: int, room: int = 1) -> bool:
        others = [span for span in self.taken[what] if start - _MARGIN < span[1] and span[0] < end + _MARGIN]
        return all(sum(since <= at <= until + _MARGIN for since, until in others) < room for at, _ in others)


def made_up_timetable(graph: Graph, start: int = 0, end: int = DAY) -> list[Working]:
    """In order of departure. Each train ends the day where it began it, so the next day follows on."""
    bookings, found = _Bookings(), []
    homes = list(
        zip(trains_of(graph.network), _homes(graph), strict=False)
    )  # one with no road to stand on gets no work
    for number, (train, (line, stations)) in enumerate(homes):
        ready = start + number // 2 * _STAGGER + number % 2 * 300
        day = _day(graph, bookings, train, line, stations, (start, ready, end))
        _book(graph, bookings, day)
        legs = len(stations) - 1
        for first in range(0, len(day) - 1, legs):
            (origin, _, leaves), *between, (terminus, arrives, _) = day[first : first + legs + 1]
            calls = [(origin, leaves, leaves), *between, (terminus, arrives, arrives)]
            found.append((leaves, train.id, calls, origin == line.ends[0]))
    numbers = {True: 1001, False: 1002}  # odd one way, even the other
    workings = []
    for _, name, calls, outward in sorted(found):
        workings.append(Working(str(numbers[outward]), name, calls))
        numbers[outward] += 2
    return workings


def _homes(graph: Graph) -> Iterator[tuple[Line, list[str]]]:
    """A line, and its stations from home outwards, for each road of each terminus."""
    usable = [line for line in lines(graph) if len(line.stations) > 1]
    used: set[tuple[str, int]] = set()
    for line in (line for line in usable if line.length >= usable[0].length / 3):
        for road in range(2):
            for stations in (list(line.stations), list(line.stations)[::-1]):
                if road < len(sites(graph)[stations[0]].marks) and (stations[0], road) not in used:
                    used.add((stations[0], road))
                    yield line, stations


def _day(
    graph: Graph, bookings: _Bookings, train: Vehicle, line: Line, stations: list[str], times: tuple[int, int, int]
) -> Calls:
    """Every stop of one train from `start` to `end`, layovers too: as early as it can run and meet no other."""
    start, ready, end = times
    speed = min(train.max_speed, max(track.speed_limit or train.max_speed for track in graph.tracks.values()))
    round_trip = [*stations, *stations[-2::-1]]
    runs = [
        60 * math.ceil((abs(line.stations[b] - line.stations[a]) / (speed * _PACE) + _STARTING_AND_STOPPING) / 60)
        for a, b in pairwise(round_trip)
    ]
    sections = [_section(graph, a, b) for a, b in pairwise(round_trip)]
    hopeless: set[tuple[int, int]] = set()

    def onward(index: int, arrival: int) -> Calls | None:
        here, roads = round_trip[index], len(sites(graph)[round_trip[index]].marks)
        earliest, latest = arrival + _DWELL, end - sum(runs[index:])
        if here in (stations[0], stations[-1]):
            earliest = ready if arrival == start else arrival + TURNROUND
        else:
            latest = min(latest, earliest + (_LONGEST_WAIT if roads > 1 else 0))
        for departure in range(earliest, latest + 1, 60):
            if (index, departure) in hopeless:
                continue
            if not bookings.free(("station", here), arrival, departure, roads):
                break
            until = departure + runs[index]
            clear = all(bookings.free(part, departure, until) for part in sections[index])
            if clear and (rest := onward((index + 1) % len(runs), until)):
                return [(here, arrival, departure), *rest]
            hopeless.add((index, departure))
        return [(here, arrival, end)] if index == 0 and bookings.free(("station", here), arrival, end, roads) else None

    return onward(0, start) or []


@lru_cache(maxsize=1024)
def _section(graph: Graph, one: str, other: str) -> list[tuple[str, str]]:
    """The tracks between two stations, which branches may share."""
    a, b = sites(graph)[one], sites(graph)[other]
    between = [
        ("track", track.id)
        for track in graph.tracks.values()
        if track.id not in a.marks | b.marks and a.share_towards(b, (track.id, track.length / 2)) is not None
    ]
    return (
        between or [("track", track) for track in a.marks if track in b.marks] or [(min(one, other), max(one, other))]
    )


def _book(graph: Graph, bookings: _Bookings, calls: Calls) -> None:
    for (one, _, departure), (other, arrival, _) in pairwise(calls):
        for part in _section(graph, one, other):
            bookings.taken[part].append((departure, arrival))
    for station, arrival, departure in calls:
        bookings.taken["station", station].append((arrival, departure))
