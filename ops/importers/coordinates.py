"""Longitude and latitude from coordinates in a named reference system."""

import math
import re
from collections.abc import Callable, Hashable, Mapping
from functools import lru_cache
from itertools import pairwise
from typing import TypeVar

from ops.importers.findings import Notes
from twin.kernel.texts import say

Point = tuple[float, float]
Course = list[tuple[float, Point]]  # by offset along the track
Key = TypeVar("Key", bound=Hashable)

_IN_DEGREES = {"4326", "4979", "4258", "4937", "84"}  # WGS 84, and ETRS89, which is within a metre of it
_METRES_PER_DEGREE = 111_195.0


def epsg_code(text: str) -> str:
    """From `25832`, `EPSG:25832`, a URN or an address."""
    return "".join(re.findall(r"\d+", text)[-1:])


def in_degrees(code: str) -> bool:
    return code in _IN_DEGREES


@lru_cache(maxsize=16)
def projection(code: str, east_first: bool = False) -> Callable[[float, float], Point | None] | None:
    """Turns a system's coordinates into longitude and latitude; None if the system is not known.

    Exports disagree on the order of the axes, so the other order is taken if only that lies in the system's region.
    """
    import pyproj  # slow to load, and seldom needed

    try:
        system = pyproj.CRS.from_epsg(code)
        transformer = pyproj.Transformer.from_crs(system, 4326, always_xy=True)
    except pyproj.exceptions.ProjError:
        return None
    if not (system.is_projected or system.is_geographic):
        return None
    west, south, east, north = system.area_of_use.bounds if system.area_of_use else (-180, -90, 180, 90)
    swap = not east_first and system.axis_info[0].direction == "north"

    def project(first: float, second: float) -> Point | None:
        for pair in ((first, second), (second, first))[:: -1 if swap else 1]:
            lon, lat = transformer.transform(*pair)
            # Railways keep one zone well beyond its edge.
            if south - 2 <= lat <= north + 2 and abs(lon) <= 180 and (west > east or west - 6 <= lon <= east + 6):
                return round(lon, 8), round(lat, 8)
        return None

    return project


def fit_courses(
    written: Mapping[Key, Course], tracks: Mapping[Key, tuple[str, float]], lon_first: bool, notes: Notes
) -> dict[Key, Course]:
    """Courses in degrees, longitude first, for the tracks (id, length) whose length they fit.

    `lon_first` is the order expected. Many exports use the other; only the right one gives the tracks their lengths.
    """
    swapped = {key: [(at, (second, first)) for at, (first, second) in course] for key, course in written.items()}
    expected, other = (written, swapped) if lon_first else (swapped, written)

    def misfit(courses: Mapping[Key, Course]) -> float:
        return sum(min(1.0, abs(ground_length(course) / tracks[key][1] - 1)) for key, course in courses.items())

    turned = misfit(other) < misfit(expected) / 2
    kept = {}
    for key, course in (other if turned else expected).items():
        name, length = tracks[key]
        if length * 0.7 - 10 <= ground_length(course) <= length * 1.1 + 10:
            kept[key] = course
        else:
            notes.add(say("Coordinates left out, because as degrees they do not fit the track's length"), name)
    if kept and turned:
        notes.add(
            say("Coordinates were read as latitude then longitude, because that fits the tracks' lengths")
            if lon_first
            else say("Coordinates were read as longitude then latitude, because that fits the tracks' lengths")
        )
    return kept


def ground_length(course: Course) -> float:
    if not all(abs(lon) <= 180 and abs(lat) <= 90 for _, (lon, lat) in course):
        return math.inf
    return _METRES_PER_DEGREE * sum(
        math.hypot((b[0] - a[0]) * math.cos(math.radians(a[1])), b[1] - a[1]) for (_, a), (_, b) in pairwise(course)
    )
