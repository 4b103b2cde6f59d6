"""Which of the area's stations each stop of a timetable is."""

import math
from collections import defaultdict

from ops.tables import fold
from ops.timetable.schedule import Schedule, Stop
from twin.features.services.sites import spots_of
from twin.track.geography import lonlat_at
from twin.track.graph import Graph

NEAR = 200.0  # metres within which coordinates alone make a match
FAR = 3000.0  # beyond this, the same id or name is a coincidence
_FILLERS = {"station", "halt", "railway", "estacion", "apeadero", "bahnhof", "gare", "stasjon"}
_METRES_PER_DEGREE = 111_195.0


def match_stops(schedule: Schedule, graph: Graph) -> dict[str, str | None]:
    """For each stop at which something calls. A name that several stations share matches none of them."""
    known: dict[tuple[str, str], set[str]] = defaultdict(set)
    points = {}
    for station in graph.network.stations:
        for key in _keys(Stop(station.id, station.name, station.id), schedule.operator):
            known[key].add(station.id)
        points[station.id] = [p for track, at in spots_of(station) if (p := lonlat_at(graph.tracks[track], at))]

    def gap(stop: Stop, station: str) -> float | None:
        if stop.lat is None or stop.lon is None or not (stop.lat or stop.lon) or not points[station]:
            return None
        lat, lon, narrowing = stop.lat, stop.lon, math.cos(math.radians(stop.lat))
        return min(math.hypot((x - lon) * narrowing, y - lat) for x, y in points[station]) * _METRES_PER_DEGREE

    def match(stop: Stop) -> str | None:
        family = [stop, *filter(None, [schedule.stops.get(stop.parent)])]
        for keys in zip(*(_keys(one, schedule.operator) for one in family), strict=True):
            for key in keys:
                fitting = [station for station in known.get(key, ()) if (gap(stop, station) or 0) <= FAR]
                if key[1] and len(fitting) == 1:
                    return fitting[0]
        near = [(d, s) for one in family for s in points if (d := gap(one, s)) is not None and d <= NEAR]
        return min(near)[1] if near else None

    used = dict.fromkeys(stop for trip in schedule.trips for stop, _, _ in trip.times)
    return {name: match(schedule.stops[name]) for name in used}


def unmatched_names(schedule: Schedule, matches: dict[str, str | None]) -> list[str]:
    stops = (schedule.stops[name] for name, station in matches.items() if station is None)
    return sorted({(whole := schedule.stops.get(stop.parent, stop)).name or whole.id for stop in stops})


def _keys(stop: Stop, operator: str) -> list[tuple[str, str]]:
    """Surest first."""
    words = f" {fold(stop.name)} ".replace(f" {fold(operator)} ", " ").split()
    bare = " ".join(word for word in words if word not in _FILLERS)
    ids = [("id", stop.id), ("id", stop.code), ("folded id", fold(stop.id)), ("folded id", fold(stop.code))]
    return [*ids, ("name", fold(stop.name)), ("bare name", bare)]
