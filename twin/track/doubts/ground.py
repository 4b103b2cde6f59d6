"""Doubts that come from the coordinates: tracks that cross, and shapes that do not fit the track."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate, combinations, pairwise, product
from typing import NamedTuple

from twin.kernel.texts import say
from twin.track.findings import Finding
from twin.track.graph import Graph, end_name, leaving_by
from twin.track.network import Track

Point = tuple[float, float]
Place = tuple[str, float]

_EARTH = 6_371_000.0
APART = 25.0  # metres between ends that are said to be joined
_BESIDE_JOINT = 3.0  # a crossing this near a joint of both tracks is that joint, roughly drawn
_ALONGSIDE = 40.0  # metres either side of a crossing at which its tracks must have parted
_FLATTEST = 60  # no real crossing is as flat as 1 in this


class _Segment(NamedTuple):
    track: str
    a: Point
    b: Point
    start: float  # the offsets of `a` and `b`
    end: float


def _in_space(point: Point) -> tuple[float, float, float]:
    lon, lat = map(math.radians, point)
    return _EARTH * math.cos(lat) * math.cos(lon), _EARTH * math.cos(lat) * math.sin(lon), _EARTH * math.sin(lat)


def end_point(graph: Graph, end: str) -> tuple[float, float, float] | None:
    """Where a track end is, in metres from the centre of the earth."""
    track, up = leaving_by(end)
    geometry = graph.tracks[track].geometry
    return _in_space(geometry[-1 if up else 0]) if len(geometry) > 1 else None


def _along(track: Track) -> list[float]:
    return [0.0, *accumulate(math.dist(a, b) for a, b in pairwise(map(_in_space, track.geometry)))]


def crossings(graph: Graph) -> list[tuple[Place, Place]]:
    """The places where two tracks pass through each other, found cell by cell of a grid."""
    segments = []
    for track in graph.tracks.values():
        along = _along(track)
        for (a, b), (start, end) in zip(pairwise(track.geometry), pairwise(along), strict=True):
            if end > start:
                scale = track.length / along[-1]
                segments.append(_Segment(track.id, a, b, start * scale, end * scale))
    size = max(sum(math.dist(s.a, s.b) for s in segments) / (len(segments) or 1), 1e-4)
    cells: dict[tuple[int, int], list[_Segment]] = defaultdict(list)
    for segment in segments:
        for cell in _cells(segment, size):
            cells[cell].append(segment)
    found: dict[tuple[Place, Place], None] = {}
    for together in cells.values():
        for one, other in combinations(together, 2):
            if one.track != other.track and (places := _meeting(one, other)) and not _joined(graph, *places):
                found[places] = None
    return [places for places in found if not _drawn_as_one(graph, *places)]


def _drawn_as_one(graph: Graph, one: Place, other: Place) -> bool:
    """Whether the tracks share a course here, as when a loop is given the coordinates of the main track."""
    room = min(_ALONGSIDE, *(min(at, graph.tracks[track].length - at) for track, at in (one, other)))
    if room < _ALONGSIDE / 2:
        return False
    here, there = ([_point(graph.tracks[track], at + step) for step in (-room, room)] for track, at in (one, other))
    return any(max(map(math.dist, here, way)) < room / _FLATTEST for way in (there, there[::-1]))


def _point(track: Track, offset: float) -> list[float]:
    along = _along(track)
    at = offset / track.length * along[-1]
    index = min(max(bisect_left(along, at), 1), len(along) - 1)
    share = (at - along[index - 1]) / (along[index] - along[index - 1] or 1)
    return [a + (b - a) * share for a, b in zip(*map(_in_space, track.geometry[index - 1 : index + 1]), strict=True)]


def _cells(segment: _Segment, size: float) -> dict[tuple[int, int], None]:
    steps = int(math.dist(segment.a, segment.b) / size) + 1
    marks = [
        [int((a + (b - a) * step / steps) // size) for a, b in zip(segment.a, segment.b, strict=True)]
        for step in range(steps + 1)
    ]
    return dict.fromkeys(cell for (x0, y0), (x1, y1) in pairwise(marks) for cell in product((x0, x1), (y0, y1)))


def _meeting(one: _Segment, other: _Segment) -> tuple[Place, Place] | None:
    (ax, ay), (bx, by), (cx, cy), (dx, dy) = one.a, one.b, other.a, other.b
    turn = (bx - ax) * (dy - cy) - (by - ay) * (dx - cx)
    if abs(turn) < 1e-18:
        return None
    s = ((cx - ax) * (dy - cy) - (cy - ay) * (dx - cx)) / turn
    t = ((cx - ax) * (by - ay) - (cy - ay) * (bx - ax)) / turn
    if not (-1e-9 <= s <= 1 + 1e-9 and -1e-9 <= t <= 1 + 1e-9):
        return None
    return (
        (one.track, round(one.start + s * (one.end - one.start), 1)),
        (other.track, round(other.start + t * (other.end - other.start), 1)),
    )


def _joined(graph: Graph, one: Place, other: Place) -> bool:
    """Whether the tracks only meet at a link or switch of theirs, or end against each other."""

    def joints(place: Place) -> set[str]:
        track, offset = place
        found: set[str] = set()
        for up, left in ((True, graph.tracks[track].length - offset), (False, offset)):
            if left <= _BESIDE_JOINT:
                ends = [end_name(track, up), *(end_name(way.track, not way.up) for way in graph.ways[track, up])]
                found.update(ends if ends[1:] else [""], (way.switch for way in graph.ways[track, up] if way.switch))
        return found

    return not joints(one).isdisjoint(joints(other))


def unguarded(graph: Graph, found: list[tuple[Place, Place]]) -> Iterator[Finding]:
    told = set()
    for one, other in found:
        first, second = sorted((graph.block_at(*one), graph.block_at(*other)))
        if first != second and (first, second) not in told:
            told.add((first, second))
            text = say(
                "Tracks {one} (at {here:.0f} m) and {other} (at {there:.0f} m) cross in different blocks, {first} and "
                "{second}, so two trains can be sent there at once.",
                one=one[0],
                here=one[1],
                other=other[0],
                there=other[1],
                first=first,
                second=second,
            )
            mend = say("Unless it is a bridge, put both tracks in one block around the crossing.")
            yield Finding(say("Crossings whose tracks share no block"), "tracks", one[0], text, mend, one)


def misfits(graph: Graph) -> Iterator[Finding]:
    for track in graph.tracks.values():
        drawn = _along(track)[-1]
        if track.geometry and abs(drawn - track.length) > APART + track.length / 10:
            text = say(
                "Track {track} is {length:g} m long, but its coordinates run for {drawn:.0f} m.",
                track=track.id,
                length=track.length,
                drawn=drawn,
            )
            mend = say("Correct the length or the coordinates (longitude first): GNSS fixes are placed by them.")
            place = (track.id, track.length / 2)
            yield Finding(say("Coordinates that do not fit the length"), "tracks", track.id, text, mend, place)
    for (name, up), ways in graph.ways.items():
        end = end_name(name, up)
        for other in (end_name(way.track, not way.up) for way in ways):
            here, there = end_point(graph, end), end_point(graph, other)
            if end < other and here and there and (gap := math.dist(here, there)) > APART:
                text = say(
                    "Track ends {one} and {other} are joined, but their coordinates are {gap:.0f} m apart.",
                    one=end,
                    other=other,
                    gap=gap,
                )
                mend = say("Check which ends are joined, and that coordinates run from start to end.")
                place = (name, graph.tracks[name].length * up)
                yield Finding(say("Joined ends that lie apart"), "tracks", name, text, mend, place)
