"""What the train graph shows for one line and one period. Distances are metres from the line's first end."""

from collections.abc import Iterator
from typing import Any

from django.db.models import F, Max
from django.db.models.functions import Floor
from django.utils.translation import pgettext

from ops.history.models import Position
from ops.history.positions import trains_with_history
from ops.journal.models import Record
from ops.timetable.days import services_between
from ops.timetable.eras import Eras
from ops.timetable.schedule import DAY
from ops.track.models import Area
from twin.features.services.lines import Line, lines
from twin.features.services.sites import spots_of
from twin.features.services.state import Call
from twin.track.graph import Graph
from twin.track.kilometres import km_at

Json = dict[str, Any]
_POINTS = 720  # for each train, at most
_CLOSED = ("warrant completed", "warrant superseded", "warrant cancelled", "possession given up")


def line_names(graph: Graph) -> list[str]:
    names = {station.id: station.name or station.id for station in graph.network.stations}
    to = pgettext("between the ends of a line", "to")
    return [f" {to} ".join(names.get(end, end) for end in line.ends) for line in lines(graph)]


def train_graph(area: Area, graph: Graph, line: Line, start: float, end: float) -> Json:
    plans = [
        {"service": service.id, "day": service.day, "points": points}
        for service in services_between(area, start, end)
        if service.status != "cancelled" and len(points := list(_planned(line, service.calls))) > 2
    ]
    eras = Eras(area, graph, line)
    runs = {train: _run(area, eras, train, start, end) for train in sorted(trains_with_history(area))}
    return {
        "length": line.length,
        "stations": list(_stations(graph, line)),
        "plans": plans,
        "runs": [{"train": train, "points": points} for train, points in runs.items() if points],
        "holds": _holds(area, eras, start, end),
    }


def _stations(graph: Graph, line: Line) -> Iterator[Json]:
    for station in graph.network.stations:
        if station.id in line.stations:
            track, offset = spots_of(station)[0]
            km = km_at(graph.tracks[track], offset)
            yield {"name": station.name or station.id, "distance": line.stations[station.id], "km": km}


def _planned(line: Line, calls: list[Call]) -> Iterator[tuple[float, float | None]]:
    """A distance of None breaks the line, where the service is on another."""
    if not any(call.station in line.stations for call in calls):
        return
    for call in calls:
        distance = line.stations.get(call.station)
        yield from ((call.arrival, distance), (call.departure, distance))


def _run(area: Area, eras: Eras, train: str, start: float, end: float) -> list[tuple[float, float | None]]:
    rows, step = Position.objects.filter(area=area, train=train), max(1.0, (end - start) / _POINTS)
    slots = rows.filter(at__gte=start, at__lt=end).annotate(slot=Floor(F("at") / step)).values("slot")
    thinned = Position.objects.filter(id__in=slots.annotate(last=Max("id")).values("last")).order_by("at")
    points: list[tuple[float, float | None]] = []
    for at, received, track, offset, block in thinned.values_list("at", "received", "track", "offset", "block"):
        era = eras.at(received)
        if track in era.graph.tracks and offset is not None:
            distance = era.distance(track, offset)
        else:
            extent = era.extent([block])
            distance = sum(extent) / 2 if extent else None
        if distance is not None or (points and points[-1][1] is not None):
            points.append((round(at, 1), None if distance is None else round(distance)))
    return points


def _holds(area: Area, eras: Eras, start: float, end: float) -> list[Json]:
    """Possessions, and warrants from their proposal, since they hold track from then. `until` is null while open."""
    records = Record.objects.filter(area=area, kind="register").order_by("at", "id")
    # A possession can last for months, a warrant hardly a day.
    warrants = records.filter(at__gte=start - DAY, data__step__startswith="warrant ")
    possessions = records.filter(data__step__startswith="possession ")
    found: dict[tuple[str, str], Json] = {}
    for kind, rows in (("warrant", warrants.filter(at__lt=end)), ("possession", possessions.filter(at__lt=end))):
        for name, at, data in rows.values_list("subject", "at", "data"):
            hold = found.setdefault((kind, name), {"kind": kind, "id": name, "since": at, "until": None, "blocks": []})
            hold["blocks"] += data.get("blocks", ())
            hold |= {"train": data.get("train"), "to": data.get("to"), "state": data["step"].partition(" ")[2]}
            if data["step"] in _CLOSED:
                hold["until"] = at
    return [
        hold | {"extent": extent}
        for hold in found.values()
        if (hold["until"] or end) >= start and (extent := eras.at(hold["since"]).extent(set(hold.pop("blocks"))))
    ]
