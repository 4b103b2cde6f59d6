"""Where stations are, and how far any place is from them. Searched once for each station, then looked up."""

import math
from collections.abc import Iterable
from functools import cached_property, lru_cache
from heapq import heappop, heappush

from twin.track.graph import Graph
from twin.track.interval import Interval, merge
from twin.track.kilometres import km_at, places_at
from twin.track.network import Station
from twin.track.walk import walk

Spot = tuple[str, float]

_BEYOND_PLATFORM = 100.0  # metres past a platform's end that still count as the station
_LONGEST_ROAD = 1000.0  # a longer block is open line, even with a platform in it
_LONGEST_LOOP = 2000.0
_DETOUR, _DETOUR_METRES = 1.2, 1000.0  # a way this much longer than the shortest is still the same route


class Site:
    """A station as marks on the track: one at each platform, and one abreast of it on each track alongside."""

    def __init__(self, graph: Graph, spots: list[Spot], reach: float = _BEYOND_PLATFORM) -> None:
        self._graph = graph
        self._reach = reach
        self._gaps: dict[Site, float] = {}
        self.marks: dict[str, float] = dict(spots)
        for spot in spots:
            for track, offset in _abreast(graph, spot):
                self.marks.setdefault(track, offset)

    def holds(self, body: Interval) -> bool:
        return any(
            track == other and start <= high and low <= end
            for track, start, end in body
            for other, low, high in self._zone
        )

    def ahead_of(self, spot: Spot, up: bool) -> float:
        """The run to here without reversing; infinite if there is none."""
        track, offset = spot
        if track in self.marks and (gap := (self.marks[track] - offset) * (1 if up else -1)) >= 0:
            return gap
        return self._from_ends.get((track, up), math.inf) + (
            self._graph.tracks[track].length - offset if up else offset
        )

    def distance(self, spot: Spot) -> float:
        return min(self.ahead_of(spot, True), self.ahead_of(spot, False))

    def gap_to(self, other: "Site") -> float:
        if other not in self._gaps:
            self._gaps[other] = min(map(self.distance, other.marks.items()), default=math.inf)
        return self._gaps[other]

    def share_towards(self, other: "Site", spot: Spot) -> float | None:
        """How far a place is along the way from here to there, from 0 to 1. None if it is not on that way."""
        ways = ((self.ahead_of(spot, not up), other.ahead_of(spot, up)) for up in (True, False))
        behind, ahead = min(ways, key=sum)
        if math.isinf(behind + ahead) or behind + ahead > self.gap_to(other) * _DETOUR + _DETOUR_METRES:
            return None
        return behind / (behind + ahead) if behind else 0.0

    @cached_property
    def _zone(self) -> Interval:
        graph, zone = self._graph, []
        for track, offset in self.marks.items():
            zone += walk(graph, [(track, offset, True), (track, offset, False)], self._reach).stretches
            road = graph.piece_at(track, offset, False)
            if road.end - road.start <= _LONGEST_ROAD and graph.blocks[road.block].detection != "none":
                zone.append((track, road.start, road.end))
        return merge(zone)

    @cached_property
    def _from_ends(self) -> dict[tuple[str, bool], float]:
        """The run to here for a train that leaves each track in each direction."""
        tracks = self._graph.tracks
        found: dict[tuple[str, bool], float] = {}
        queue = sorted(
            (tracks[track].length - offset if up else offset, track, up)
            for track, offset in self.marks.items()
            for up in (True, False)
        )
        while queue:
            gone, track, up = heappop(queue)
            for way in self._graph.ways[track, up]:
                if (way.track, not way.up) not in found:
                    found[way.track, not way.up] = gone
                    heappush(queue, (gone + tracks[way.track].length, way.track, way.up))
        return found


@lru_cache(maxsize=128)
def sites(graph: Graph) -> dict[str, Site]:
    return {station.id: Site(graph, spots_of(station), _reach(station)) for station in graph.network.stations}


def spots_of(station: Station) -> list[Spot]:
    spots = [(platform.track, (platform.start + platform.end) / 2) for platform in station.platforms]
    return spots or ([(station.location.track, station.location.offset)] if station.location else [])


def _reach(station: Station) -> float:
    return _BEYOND_PLATFORM + max((abs(p.end - p.start) / 2 for p in station.platforms), default=50.0)


def _abreast(graph: Graph, spot: Spot) -> list[Spot]:
    """The same place on the other tracks of a loop, or of a double line."""
    one_side, other_side = (dict(_round_the_switches(graph, spot, up)) for up in (True, False))
    found = [(track, (offset + other_side[track]) / 2) for track, offset in one_side.items() if track in other_side]
    track = graph.tracks[spot[0]]
    if track.line is not None and (km := km_at(track, spot[1])) is not None:
        found += [place for place in places_at(graph, track.line, km) if not _in_line(graph, spot, place)]
    return found


def _in_line(graph: Graph, spot: Spot, other: Spot) -> bool:
    """Overlapping mileage gives one kilometre twice along a single track."""
    ahead = walk(graph, [(*spot, True), (*spot, False)], _LONGEST_LOOP)
    return any(track == other[0] and start <= other[1] <= end for track, start, end in ahead.stretches)


def _round_the_switches(graph: Graph, spot: Spot, up: bool) -> Iterable[Spot]:
    """Where a train gets to by running over a trailing switch and setting back as far along its other leg."""
    queue = [(graph.tracks[spot[0]].length - spot[1] if up else spot[1], spot[0], up)]
    done = set()
    while queue and queue[0][0] <= _LONGEST_LOOP:
        gone, track, up = heappop(queue)
        for way in graph.ways[track, up]:
            if (way.track, way.up) in done:
                continue
            done.add((way.track, way.up))
            heappush(queue, (gone + graph.tracks[way.track].length, way.track, way.up))
            for back in graph.ways[way.track, not way.up]:
                if back.track != track:
                    start = (back.track, 0.0 if back.up else graph.tracks[back.track].length, back.up)
                    yield from (tip[:2] for tip in walk(graph, [start], gone).tips)
