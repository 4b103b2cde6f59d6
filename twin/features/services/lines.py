"""The network as a few lines from end to end, each with a distance for every place along it. Needs no mileage."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

from twin.features.services.sites import Site, Spot, sites
from twin.track.graph import Graph, end_name

_HEADSHUNT = 1000.0  # metres beyond an end of the line within which a place counts as that end
_SAME = 200.0  # metres by which the ways through a station's tracks may differ


@dataclass(frozen=True)
class Line:
    ends: tuple[str, str]  # stations, or track ends in an area with fewer than two
    first: Site
    last: Site
    stations: dict[str, float]  # metres from the first end, in order

    @property
    def length(self) -> float:
        return self.first.gap_to(self.last)

    def distance(self, spot: Spot) -> float | None:
        if (share := self.first.share_towards(self.last, spot)) is not None:
            return share * self.length
        to_first, to_last = self.first.distance(spot), self.last.distance(spot)
        if min(to_first, to_last) <= _HEADSHUNT and abs(abs(to_first - to_last) - self.length) <= _SAME:
            return 0.0 if to_first < to_last else self.length
        return None


@lru_cache(maxsize=32)
def lines(graph: Graph) -> list[Line]:
    """Longest first. Every station from which another can be reached is on at least one."""
    found = _covering(sites(graph)) or [replace(line, stations={}) for line in _covering(_track_ends(graph))]
    return sorted(found, key=lambda line: -line.length)


def _covering(places: dict[str, Site]) -> list[Line]:
    found: list[Line] = []
    covered: set[str] = set()
    for name, site in places.items():
        if name in covered or not (ends := _longest_through(site, places)):
            continue
        line = Line(ends, places[ends[0]], places[ends[1]], {})
        along = {other: at for other, place in places.items() if (at := _first_on(line, place)) is not None}
        covered.update(along)
        line.stations.update((s, along[s]) for s in sorted(along, key=along.__getitem__))
        if all(ends != other.ends for other in found):
            found.append(line)
    return found


def _longest_through(site: Site, places: dict[str, Site]) -> tuple[str, str] | None:
    gaps = {name: gap for name, other in places.items() if math.isfinite(gap := site.gap_to(other))}
    if not any(gaps.values()):
        return None
    far = max(gaps, key=gaps.__getitem__)
    beyond = [name for name, gap in gaps.items() if abs(places[far].gap_to(places[name]) - gaps[far] - gap) <= _SAME]
    other = max((name for name in beyond if name != far), key=gaps.__getitem__, default=None)
    if other is None:
        return None
    return (far, other) if list(places).index(far) < list(places).index(other) else (other, far)


def _first_on(line: Line, site: Site) -> float | None:
    shares = (line.first.share_towards(line.last, spot) for spot in site.marks.items())
    return next((share * line.length for share in shares if share is not None), None)


def _track_ends(graph: Graph) -> dict[str, Site]:
    return {
        end_name(track, up): Site(graph, [(track, graph.tracks[track].length if up else 0.0)])
        for track in graph.tracks
        for up in (False, True)
        if not graph.ways[track, up]
    }
