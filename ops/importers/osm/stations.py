"""Stations. The map has several things for each, most of them beside the track, tied only by name and nearness."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise, product

from ops.importers.coordinates import Point
from ops.importers.draft import Draft
from ops.importers.names import Names
from ops.importers.osm.extract import Extract, Node, Tags, is_by_rail, is_out_of_use, text
from ops.importers.osm.lineside import Place
from twin.kernel.texts import say
from twin.track.geography import metres_between, near
from twin.track.graph import Graph
from twin.track.network import Location, Platform, Station

# All in metres.
_SAME_STATION = 800.0  # between things of one name
_NEAREST_STATION = 300.0  # from a platform or a nameless stop to its station
_FROM_TRACK = 150.0  # from a station's node to the track
_EDGE = 8.0  # from the middle of a platform to the middle of its track
_STEP = 10.0
_CELL = 0.02  # degrees


@dataclass(eq=False)
class _Site:
    name: str
    code: str
    point: Point
    location: Location | None = None
    platforms: list[tuple[str, str, float, float]] = field(default_factory=list)


class _Sites:
    def __init__(self) -> None:
        self.every: list[_Site] = []
        self._cells: dict[tuple[int, int], list[_Site]] = defaultdict(list)

    def nearest(self, point: Point, within: float, name: str = "") -> _Site | None:
        x, y = (math.floor(degrees / _CELL) for degrees in point)
        around = (site for cell in product((x - 1, x, x + 1), (y - 1, y, y + 1)) for site in self._cells[cell])
        fitting = [s for s in around if name in ("", s.name) and metres_between(s.point, point) <= within]
        return min(fitting, key=lambda site: metres_between(site.point, point), default=None)

    def at(self, point: Point, tags: Tags) -> _Site:
        name = text(tags, "name")
        if not (site := self.nearest(point, _SAME_STATION if name else _NEAREST_STATION, name)):
            site = _Site(name, text(tags, "railway:ref", "ref:crs", "short_name"), point)
            self.every.append(site)
            self._cells[math.floor(point[0] / _CELL), math.floor(point[1] / _CELL)].append(site)
        return site


def read_stations(extract: Extract, places: dict[Node, list[Place]], graph: Graph, draft: Draft) -> None:
    outlines = [([extract.points[n] for n in way.nodes if n in extract.points], way) for way in extract.ways.values()]
    things = [(extract.points[n], tags, places.get(n)) for n, tags in extract.tags.items() if n in extract.points]
    things += [(_middle(points), way.tags, None) for points, way in outlines if points]
    stops = [thing for thing in things if _rank(thing[1])]
    sites = _Sites()
    for point, tags, on_track in sorted(stops, key=lambda stop: (not stop[1].get("name"), _rank(stop[1]), stop[0])):
        site = sites.at(point, tags)
        if on_track and not site.location:
            site.location = Location(*on_track[0][:2])
    for points, way in outlines:
        if not points or not _is_platform(way.tags):
            continue
        edges, middle = list(_edges(points, graph)), _middle(points)
        owner = sites.nearest(middle, _NEAREST_STATION)
        if edges and (owner or way.tags.get("name")):
            ref = text(way.tags, "ref", "local_ref")
            (owner or sites.at(middle, way.tags)).platforms += [(ref, *edge) for edge in edges]
        else:
            why = (
                say("Platforms left out, because they have no name and no station is near")
                if edges
                else say("Platforms left out, because no track in use runs along them")
            )
            draft.notes.add(why, say("way {name}", name=way.id))

    candidates = [(s.code, s.name, s.name[:24] or f"ST{number}") for number, s in enumerate(sites.every, 1)]
    for site, name in zip(sites.every, Names().choose(candidates), strict=True):
        spots = near(graph, site.point[1], site.point[0], _FROM_TRACK) if not site.location else []
        location = site.location or next((Location(spot.track, spot.offset) for spot in spots), None)
        if platforms := _platforms(site):
            draft.stations.append(Station(name, site.name, platforms))
        elif location:
            draft.stations.append(Station(name, site.name, location=location))
        else:
            draft.notes.add(say("Stations left out, because no track in use is near"), name)
    if not draft.stations:
        draft.notes.add(say("The file has no stations; add them, as timetables and warrants refer to them"))


def _rank(tags: Tags) -> int:
    """1 for a station, 2 for a place where its trains stop, 0 for anything else."""
    role = tags.get("public_transport") if is_by_rail(tags) else ""
    if is_out_of_use(tags):
        return 0
    if tags.get("railway") in ("station", "halt") or role == "station":
        return 1
    return 2 if tags.get("railway") in ("stop", "tram_stop") or role == "stop_position" else 0


def _is_platform(tags: Tags) -> bool:
    kind = tags.get("railway") or (tags["public_transport"] if is_by_rail(tags) else "")
    return kind in ("platform", "platform_edge") and not is_out_of_use(tags)


def _middle(points: list[Point]) -> Point:
    return sum(lon for lon, _ in points) / len(points), sum(lat for _, lat in points) / len(points)


def _edges(points: list[Point], graph: Graph) -> Iterator[tuple[str, float, float]]:
    """The stretches of track that a platform's outline or centre line runs along."""
    beside = defaultdict(list)
    for a, b in pairwise(points):
        count = min(math.ceil(metres_between(a, b) / _STEP), 100) or 1
        for step in range(count + 1):
            lon, lat = (a[axis] + (b[axis] - a[axis]) * step / count for axis in (0, 1))
            spots = near(graph, lat, lon, _EDGE)
            for spot in spots:
                if spot.distance <= spots[0].distance + 1.5:  # an island's two sides, but not the track beyond
                    beside[spot.track].append(spot.offset)
    for track, offsets in beside.items():
        if max(offsets) - min(offsets) >= 1.5 * _STEP:
            yield track, min(offsets), max(offsets)


def _platforms(site: _Site) -> tuple[Platform, ...]:
    merged: list[tuple[str, str, float, float]] = []
    for ref, track, start, end in sorted(site.platforms, key=lambda edge: edge[1:]):
        if merged and merged[-1][1] == track and start <= merged[-1][3]:  # mapped as an area and as an edge
            earlier, _, start, reached = merged.pop()
            ref, end = min(filter(None, (earlier, ref)), key=len, default=""), max(end, reached)
        merged.append((ref, track, start, end))
    # A number of our own making would be mistaken for the one on the platform's sign.
    names = Names()
    return tuple(
        Platform(names.claim(ref.replace(";", "+") or track), track, start, end) for ref, track, start, end in merged
    )
