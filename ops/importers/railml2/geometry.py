"""Longitude and latitude from `geoCoord`, kept only where the figures really are places on the earth."""

from itertools import pairwise

from ops.importers.coordinates import Course, Point, epsg_code, fit_courses, in_degrees, projection
from ops.importers.findings import Notes
from ops.importers.railml2.tracks import Piece, SourceTrack
from twin.kernel.texts import say


def read_courses(tracks: list[SourceTrack], notes: Notes) -> dict[SourceTrack, Course]:
    written = {track: course for track in tracks if (course := _as_written(track, notes))}
    return fit_courses(written, {track: (track.id, track.length) for track in tracks}, False, notes)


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
        try:
            first, second = map(float, coordinate.get("coord").split()[:2])
        except ValueError:
            notes.add(say("Coordinates left out, because they are not two numbers"), str(coordinate))
            continue
        if not (first or second):  # "0 0" is how a height is given alone
            continue
        if (code := epsg_code(coordinate.get("epsgCode"))) and not in_degrees(code):
            if not (project := projection(code)) or not (place := project(first, second)):
                notes.add(say("Coordinates left out, because no known EPSG system puts them on the earth"), track.id)
                return []
            second, first = place
        points[offset] = (first, second)
    if points and not (0.0 in points and track.length in points):
        notes.add(say("Coordinates left out, because an end of the track has none"), track.id)
        return []
    return sorted(points.items())


def _point_at(offset: float, course: Course) -> Point:
    (low, a), (high, b) = next(pair for pair in pairwise(course) if offset <= pair[1][0])
    share = (offset - low) / (high - low)
    return round(a[0] + (b[0] - a[0]) * share, 8), round(a[1] + (b[1] - a[1]) * share, 8)
