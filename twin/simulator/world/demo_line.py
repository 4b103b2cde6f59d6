"""The made-up line that `blockpost demo` runs. deploy/demo_line.json is this, written out."""

import math
from itertools import pairwise

from msgspec.structs import replace

from twin.track.builder import CrossingStation, Junction, Place, lay_depot, lay_line
from twin.track.layout import Layout
from twin.track.network import Network, Track, Vehicle

MAIN: tuple[Place, ...] = (
    CrossingStation("ALD", "Aldavera", 0.4),
    Junction("DEP", 1.3),
    CrossingStation("BRE", "Brezalejo", 4.6),
    CrossingStation("CAS", "Castrolmo", 9.3),
    CrossingStation("FUE", "Fuentelirio", 13.2),
    CrossingStation("HOZ", "Hoz del Tejar", 18.4),
    CrossingStation("MON", "Montalbar", 22.7, loop=500),
    Junction("EMP", 23.6),
    CrossingStation("NAV", "Navalcierzo", 27.5),
    CrossingStation("OLM", "Olmedal", 31.4),
    CrossingStation("PEN", "Peñarrosa", 36.5),
    CrossingStation("RIO", "Riosalce", 40.6),
    CrossingStation("TOR", "Torrelumbre", 45.3),
    CrossingStation("VAL", "Valdeazor", 49.6),
)
BRANCH: tuple[Place, ...] = (Junction("EMP", 6.0), CrossingStation("SAL", "Salinar", 0.4))
VEHICLES = (
    *(Vehicle(f"90{n}", 38.0, 4, 2.5, 2.5, 22.0, 5.0, 0.8, 0.9) for n in (1, 2, 3)),
    *(Vehicle(f"90{n}", 56.0, 8, 3.0, 3.0, 25.0, 5.0, 0.9, 1.0) for n in (4, 5, 6)),
    Vehicle("trolley", 4.0, 2, 1.0, 1.0, 10.0, 10.0, 0.8, 1.0),
)

ORIGIN = (-2.95, 39.42)  # open country in La Mancha
METRES_PER_DEGREE = 111_195.0
TRACK_SPACING = 4.5
STEP = 10.0
Point = tuple[float, float, float]  # metres east, metres north, heading in radians from east


def demo_line() -> Network:
    layout = Layout()
    lay_line(layout, "L1", MAIN, speed=25.0)
    lay_line(layout, "L2", BRANCH, speed=19.0)
    lay_depot(layout, "DEP", "Aldavera depot", sidings=3)
    network = layout.network("demo", "Aldavera to Valdeazor (made up)", "Europe/Madrid")
    first, second, *others = network.yard_sensors
    sensors = (first, replace(second, kind="optical", region=(16, 22, 160, 52), scale=0.015), *others)
    return replace(network, tracks=_with_geometry(network.tracks), vehicles=VEHICLES, yard_sensors=sensors)


def _with_geometry(tracks: tuple[Track, ...]) -> tuple[Track, ...]:
    main = _course((0.0, 0.0, 0.0), [0.3 + 0.45 * math.sin(n / 420) + 0.2 * math.sin(n / 130) for n in range(5001)])
    fork = main[round(23_600 / STEP)]
    branch = _course(fork, [fork[2] - 1.1 * (1 - math.exp(-n / 90)) for n in range(601)])
    depot = 1300.0
    # For each depot track: where along the main line it starts, and how many track spacings off it starts and ends.
    yard = {
        "DEP-IN": (depot, 0, 2),
        "DEP-1": (depot + 200, 2, 2),
        "DEP-L1": (depot + 200, 2, 3),
        "DEP-2": (depot + 260, 3, 3),
        "DEP-3": (depot + 260, 3, 4),
    }
    drawn = []
    for track in tracks:
        if track.km is None:
            start, near, far = yard[track.id]
            course, sides = main, [(0.0, near), (50.0, far), (track.length, far)]
        else:
            course, start = (main, track.km[0] * 1000) if track.line == "L1" else (branch, 6000 - track.km[0] * 1000)
            aside = 1 if track.id.endswith("-2") else 0
            sides = [(0.0, 0), (40.0, aside), (track.length - 40, aside), (track.length, 0)]
        marks = [sides[0]]
        for (low, _), (high, side) in pairwise(sides):
            count = math.ceil((high - low) / 150)
            marks += [(low + (high - low) * n / count, side) for n in range(1, count + 1)]
        geometry = tuple(_lon_lat(course[round((start + at) / STEP)], side * TRACK_SPACING) for at, side in marks)
        drawn.append(replace(track, geometry=geometry))
    return tuple(drawn)


def _course(start: Point, headings: list[float]) -> list[Point]:
    x, y, _ = start
    points = []
    for heading in headings:
        points.append((x, y, heading))
        x, y = x + STEP * math.cos(heading), y + STEP * math.sin(heading)
    return points


def _lon_lat(point: Point, to_the_right: float) -> tuple[float, float]:
    x, y, heading = point
    x, y = x + to_the_right * math.sin(heading), y - to_the_right * math.cos(heading)
    lat = ORIGIN[1] + y / METRES_PER_DEGREE
    return round(ORIGIN[0] + x / (METRES_PER_DEGREE * math.cos(math.radians(lat))), 6), round(lat, 6)
