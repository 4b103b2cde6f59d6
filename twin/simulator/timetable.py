"""A made-up timetable for any network: trains shuttle along its lines all day, and cross only at loops."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from twin.services.lines import Line, lines
from twin.services.sites import sites
from twin.simulator.fleet import trains_of
from twin.track.graph import Graph
from twin.track.network import Vehicle

DAY = 86_400
_DWELL, _TURNROUND, _MARGIN = 60, 600, 60
_STAGGER = 1200  # between the first departures from one end
_PACE, _STARTING_AND_STOPPING = 0.7, 60  # a share of top speed, and seconds; slack enough to give warrants in
_LONGEST_WAIT = 600


class Working(NamedTuple):
    service: str
    train: str
    calls: list[tuple[str, int, int]]  # station, arrival and departure in seconds after midnight

    def assignment(self, midnight: float) -> dict[str, object]:
        """The command that gives it to its train, without `at`."""
        calls = [{"station": s, "arrival": midnight + a, "departure": midnight + d} for s, a, d in self.calls]
        return {"type": "service.assign", "train": self.train, "service": self.service, "calls": calls}


@dataclass
class _Bookings:
    """When each block of the open line, and each station, is taken."""

    taken: dict[tuple[str, str], list[tuple[int, int]]] = field(default_factory=lambda: defaultdict(list))

    def free(self, what: tuple[str, str], start: int, end: int, room: int = 1) -> bool:
        return sum(start - _MARGIN < until and since < end + _MARGIN for since, until in self.taken[what]) < room


def made_up_timetable(graph: Graph, start: int = 0, end: int = DAY) -> list[Working]:
    """In order of departure. Each train ends the day where it began it, so the next day follows on."""
    usable = [line for line in lines(graph) if len(line.stations) > 1]
    usable = [line for line in usable if line.length >= usable[0].length / 3]
    trains, bookings = trains_of(graph.network), _Bookings()
    if not usable:
        return []
    shuttles = []
    for index, train in enumerate(trains):
        # The last trains take a branch each. The others share the longest line, from either end in turn.
        branch = len(trains) - index
        line = usable[branch] if branch < min(len(usable), len(trains) // 2) else usable[0]
        stations = list(line.stations)[:: -1 if index % 2 else 1]
        shuttles.append((start + index // 2 * _STAGGER + index % 2 * 300, index, train, line, stations))
    found = []
    while shuttles:
        shuttles.sort(key=lambda shuttle: shuttle[:2])
        ready, index, train, line, stations = shuttles.pop(0)
        out = _path(graph, bookings, train, line, stations, ready, end)
        back = out and _path(graph, bookings, train, line, stations[::-1], out[-1][1] + _TURNROUND, end)
        if out and back:
            for calls in (out, back):
                _book(graph, bookings, calls)
                found.append((train.id, calls, calls[0][0] == line.ends[0]))
            shuttles.append((back[-1][1] + _TURNROUND, index, train, line, stations))
    numbers = {True: 1001, False: 1002}  # odd one way, even the other
    workings = []
    for name, calls, outward in sorted(found, key=lambda item: (item[1][0][2], item[0])):
        workings.append(Working(str(numbers[outward]), name, calls))
        numbers[outward] += 2
    return workings


def _path(
    graph: Graph, bookings: _Bookings, train: Vehicle, line: Line, stations: list[str], ready: int, end: int
) -> list[tuple[str, int, int]] | None:
    """The earliest run that meets no other, waiting only at loops."""
    speed = min(train.max_speed, max(track.speed_limit or train.max_speed for track in graph.tracks.values()))
    runs = [
        60 * math.ceil((abs(line.stations[b] - line.stations[a]) / (speed * _PACE) + _STARTING_AND_STOPPING) / 60)
        for a, b in pairwise(stations)
    ]
    sections = [_section(graph, a, b) for a, b in pairwise(stations)]
    hopeless: set[tuple[int, int]] = set()

    def onward(index: int, arrival: int) -> list[tuple[str, int, int]] | None:
        here, roads = stations[index], len(sites(graph)[stations[index]].marks)
        if index == len(runs):
            fits = arrival <= end and bookings.free(("station", here), arrival, arrival + _TURNROUND, roads)
            return [(here, arrival, arrival)] if fits else None
        earliest = arrival + _DWELL if index else arrival
        for departure in range(earliest, earliest + (_LONGEST_WAIT if index and roads > 1 else 0) + 1, 60):
            if not bookings.free(("station", here), arrival, departure, roads):
                break
            if (index, departure) in hopeless:
                continue
            until = departure + runs[index]
            clear = all(bookings.free(part, departure, until) for part in sections[index])
            if clear and (rest := onward(index + 1, until)):
                return [(here, arrival, departure), *rest]
            hopeless.add((index, departure))
        return None

    return next(filter(None, (onward(0, at) for at in range(ready, end - sum(runs), 60))), None)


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


def _book(graph: Graph, bookings: _Bookings, calls: list[tuple[str, int, int]]) -> None:
    for (one, _, departure), (other, arrival, _) in pairwise(calls):
        for part in _section(graph, one, other):
            bookings.taken[part].append((departure, arrival))
    for index, (station, arrival, departure) in enumerate(calls, 1):
        bookings.taken["station", station].append((arrival, departure + _TURNROUND * (index == len(calls))))
