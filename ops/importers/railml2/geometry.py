"""Longitude and latitude from `geoCoord`, kept only where the figures really are places on the earth."""

import math
import re
from itertools import pairwise

from ops.importers.findings import Notes
from ops.importers.railml2.tracks import Piece, SourceTrack

Point = tuple[float, float]
Course = list[tuple[float, Point]]  # by offset along the track

_IN_DEGREES = {"", "4326", "4979", "4258", "4937", "84"}  # WGS 84, and ETRS89, which is within a metre of it
_METRES_PER_DEGREE = 111_195.0


def read_courses(tracks: list[SourceTrack], notes: Notes) -> dict[SourceTrack, Course]:
    written = {track: course for track in tracks if (course := _as_written(track, notes))}
    # EPSG puts latitude first and many exports do not; only the right order gives the tracks their lengths.
    swapped = {track: [(at, (second, first)) for at, (first, second) in course] for track, course in written.items()}

    def misfit(courses: dict[SourceTrack, Course]) -> float:
        return sum(min(1.0, abs(_length(course) / track.length - 1)) for track, course in courses.items())

    lon_first = misfit(written) < misfit(swapped) / 2
    kept = {}
    for track, course in (written if lon_first else swapped).items():
        if track.length * 0.7 - 10 <= _length(course) <= track.length * 1.1 + 10:
            kept[track] = course
        else:
            notes.add("Coordinates left out, because as degrees they do not fit the track's length", track.id)
    if kept and lon_first:
        notes.add("Coordinates were read as longitude then latitude, because that fits the tracks' lengths")
    return kept


def geometry_of(piece: Piece, course: Course) -> tuple[Point, ...]:
    if not course:
        return ()
    between = (point for at, point in course if piece.start < at < piece.end)
    return (_point_at(piece.start, course), *between, _point_at(piece.end, course))


def _as_written(track: SourceTrack, notes: Notes) -> Course:
    points: dict[float, Point] = {}
    # Signals and the like stand beside the track, so only what lies on its centre line is used.
    on_line = track.element.all("trackTopology/connections/*") + track.element.all("trackElements/geoMappings/*")
    places = [(e, track.offset(e)) for e in on_line if e.first("geoCoord")]
    for element, offset in (*places, (track.begin, 0.0), (track.end, track.length)):
        if offset is None or (coordinate := element.first("geoCoord")) is None:
            continue
        if "".join(re.findall(r"\d+", coordinate.get("epsgCode"))[-1:]) not in _IN_DEGREES:
            notes.add("Coordinates left out, because they are not in WGS 84 or ETRS89 degrees", track.id)
            return []
        try:
            first, second = map(float, coordinate.get("coord").split()[:2])
        except ValueError:
            notes.add("Coordinates left out, because they are not two numbers", str(coordinate))
            continue
        if first or second:  # "0 0" is how a height is given alone
            points[offset] = (first, second)
    if points and not (0.0 in points and track.length in points):
        notes.add("Coordinates left out, because an end of the track has none", track.id)
        return []
    return sorted(points.items())


def _length(course: Course) -> float:
    if not all(abs(lon) <= 180 and abs(lat) <= 90 for _, (lon, lat) in course):
        return math.inf
    return _METRES_PER_DEGREE * sum(
        math.hypot((b[0] - a[0]) * math.cos(math.radians(a[1])), b[1] - a[1]) for (_, a), (_, b) in pairwise(course)
    )


def _point_at(offset: float, course: Course) -> Point:
    (low, a), (high, b) = next(pair for pair in pairwise(course) if offset <= pair[1][0])
    share = (offset - low) / (high - low)
    return round(a[0] + (b[0] - a[0]) * share, 8), round(a[1] + (b[1] - a[1]) * share, 8)
