"""Where the track is on the ground.

Only +, -, *, / and square roots are used. They give the same bits on every machine, which a library's cosine does not.
"""

import math
from bisect import bisect_right
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple
from weakref import WeakKeyDictionary

from twin.track.graph import Graph
from twin.track.network import Track

Point = tuple[float, float]  # longitude, latitude

_ROUND_THE_WORLD = 360_000  # cells of the index; each is about 110 m from north to south
_CELL = 360 / _ROUND_THE_WORLD
_LONGEST_INDEXED = 200  # cells; a segment that is longer is tried for every point instead


class Spot(NamedTuple):
    """The place where a track comes closest to a point."""

    track: str
    offset: float
    distance: float


class _Shape(NamedTuple):
    points: list[Point]
    along: list[float]  # metres on the ground from the first point to each


class _Index:
    """A grid over the segments of every track that has geometry."""

    def __init__(self, graph: Graph) -> None:
        shapes = ((track.id, _shape(track.geometry)) for track in graph.tracks.values())
        self.shapes = {track: shape for track, shape in shapes if len(shape.points) > 1}
        self.cells: dict[tuple[int, int], list[tuple[str, int]]] = {}
        self.long: list[tuple[str, int]] = []
        for track, shape in self.shapes.items():
            for number, (one, other) in enumerate(pairwise(shape.points)):
                self._add((track, number), one, other)

    def around(self, lon: float, lat: float, radius: float) -> list[tuple[str, int]]:
        east, north = _metres_per_degree(lat)
        wide, high = min(radius / east, 180.0), min(radius / north, 180.0)
        if (2 * wide / _CELL + 1) * (2 * high / _CELL + 1) > len(self.cells) + 16:
            cells = list(self.cells)
        else:
            cells = list(_cells(lon - wide, lon + wide, lat - high, lat + high))
        return sorted({segment for cell in cells for segment in self.cells.get(cell, ())}.union(self.long))

    def _add(self, segment: tuple[str, int], one: Point, other: Point) -> None:
        wide, high = _wrapped(other[0] - one[0]), other[1] - one[1]
        steps = int(max(abs(wide), abs(high)) / _CELL) + 1
        if steps > _LONGEST_INDEXED:
            self.long.append(segment)
            return
        marks = [(one[0] + wide * step / steps, one[1] + high * step / steps) for step in range(steps + 1)]
        for (x, y), (u, v) in pairwise(marks):
            for cell in _cells(min(x, u), max(x, u), min(y, v), max(y, v)):
                self.cells.setdefault(cell, []).append(segment)


_INDEXES: WeakKeyDictionary[Graph, _Index] = WeakKeyDictionary()


def is_mapped(graph: Graph) -> bool:
    """Whether any track has coordinates."""
    return bool(_index(graph).shapes)


def near(graph: Graph, lat: float, lon: float, radius: float) -> list[Spot]:
    """Each separate pass of a track within `radius` metres of a point, nearest first."""
    shapes = _index(graph).shapes

    def same_pass(spot: Spot, other: Spot, offset: float) -> bool:
        """Whether `other` is no further along its track from `offset` than the two distances explain."""
        ground = abs(other.offset - offset) * shapes[other.track].along[-1] / graph.tracks[other.track].length
        return ground <= 1.5 * (spot.distance + other.distance) + 1

    def only_an_end(spot: Spot) -> bool:
        ends = [up for up in (True, False) if spot.offset == (graph.tracks[spot.track].length if up else 0.0)]
        return any(
            other.track == way.track
            and other.distance < spot.distance
            and same_pass(spot, other, 0.0 if way.up else graph.tracks[way.track].length)
            for up in ends
            for way in graph.ways[spot.track, up]
            for other in spots
        )

    spots: list[Spot] = []
    for spot in sorted(_closest_approaches(graph, lat, lon, radius), key=lambda spot: (spot.distance, spot)):
        if not any(other.track == spot.track and same_pass(spot, other, spot.offset) for other in spots):
            spots.append(spot)
    return [spot for spot in spots if not only_an_end(spot)]


def lonlat_at(track: Track, offset: float) -> Point | None:
    """The coordinates of a place, if the track has geometry."""
    points, along = _recent_shape(track.geometry)
    if len(points) < 2:
        return points[0] if points else None
    ground = min(max(offset / track.length, 0.0), 1.0) * along[-1]
    number = min(bisect_right(along, ground), len(points) - 1) - 1
    (lon, lat), (next_lon, next_lat) = points[number : number + 2]
    share = (ground - along[number]) / (along[number + 1] - along[number])
    return round(_wrapped(lon + share * _wrapped(next_lon - lon)), 8), round(lat + share * (next_lat - lat), 8)


def part_between(track: Track, start: float, end: float) -> list[Point]:
    """The coordinates of a stretch; none if the track has no geometry."""
    points, along = _recent_shape(track.geometry)
    inside = [
        p
        for p, ground in zip(points, along, strict=False)
        if start * along[-1] < ground * track.length < end * along[-1]
    ]
    return [point for point in (lonlat_at(track, start), *inside, lonlat_at(track, end)) if point]


def left_of(graph: Graph, spot: Spot, lat: float, lon: float) -> float:
    """The spot's distance from the point: positive if the point is on the left looking up the track."""
    points, along = _index(graph).shapes[spot.track]
    number = min(bisect_right(along, spot.offset / graph.tracks[spot.track].length * along[-1]), len(points) - 1)
    (x, y), (u, v) = points[number - 1 : number + 1]
    return spot.distance if _wrapped(u - x) * (lat - y) >= (v - y) * _wrapped(lon - x) else -spot.distance


def metres_between(one: Point, other: Point) -> float:
    """The distance over the ground, for points no further apart than a railway area is wide."""
    east, north = _metres_per_degree((one[1] + other[1]) / 2)
    x, y = _wrapped(other[0] - one[0]) * east, (other[1] - one[1]) * north
    return math.sqrt(x * x + y * y)


def _closest_approaches(graph: Graph, lat: float, lon: float, radius: float) -> Iterator[Spot]:
    index, (east, north) = _index(graph), _metres_per_degree(lat)
    closing = None  # the segment that follows one which was still getting nearer at its end
    for track, number in index.around(lon, lat, radius):
        points, along = index.shapes[track]
        one, other = points[number], points[number + 1]
        x, y = _wrapped(one[0] - lon) * east, (one[1] - lat) * north
        dx, dy = _wrapped(other[0] - one[0]) * east, (other[1] - one[1]) * north
        share = min(max(-(x * dx + y * dy) / (dx * dx + dy * dy), 0.0), 1.0)
        if share == 1 and number + 2 < len(points):
            closing = (track, number + 1)
        elif share > 0 or number == 0 or closing == (track, number):
            x, y = x + share * dx, y + share * dy
            if (distance := math.sqrt(x * x + y * y)) <= radius:
                length = graph.tracks[track].length
                offset = (along[number] + share * (along[number + 1] - along[number])) / along[-1] * length
                yield Spot(track, length if share == 1 else min(round(offset, 3), length), round(distance, 3))


def _index(graph: Graph) -> _Index:
    if graph not in _INDEXES:
        _INDEXES[graph] = _Index(graph)
    return _INDEXES[graph]


def _shape(geometry: tuple[Point, ...]) -> _Shape:
    shape = _Shape(list(geometry[:1]), [0.0])
    for point in geometry[1:]:
        if (step := metres_between(shape.points[-1], point)) > 1e-3:  # files repeat points
            shape.points.append(point)
            shape.along.append(shape.along[-1] + step)
    return shape


_recent_shape = lru_cache(maxsize=256)(_shape)


def _cells(west: float, east: float, south: float, north: float) -> Iterator[tuple[int, int]]:
    for column in range(math.floor(west / _CELL), math.floor(east / _CELL) + 1):
        for row in range(math.floor(south / _CELL), math.floor(north / _CELL) + 1):
            yield column % _ROUND_THE_WORLD, row


def _wrapped(degrees: float) -> float:
    return degrees - 360 if degrees > 180 else degrees + 360 if degrees < -180 else degrees


def _metres_per_degree(lat: float) -> tuple[float, float]:
    """Eastwards and northwards, on the WGS 84 ellipsoid."""
    angle, cosine = lat * math.pi / 180, 1.0
    for n in (14, 12, 10, 8, 6, 4, 2):
        cosine = 1 - cosine * angle * angle / (n * (n - 1))
    flattened = 1 - 0.00669438 * (1 - cosine * cosine)
    across = 111_319.4908 / math.sqrt(flattened)
    return max(across * cosine, 1.0), across * (1 - 0.00669438) / flattened
