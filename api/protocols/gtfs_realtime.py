"""Where the trains are, as a GTFS-Realtime feed."""

import math
import re
from datetime import date
from functools import cache
from typing import Any

from django.http import HttpRequest, HttpResponse
from google.transit import gtfs_realtime_pb2 as gtfs
from ninja import Router

from api.refusals import Refused
from api.rest.openapi import operation
from api.rest.routes import published_area, token
from ops.journal import live
from ops.people.guard import needs
from ops.timetable import days
from ops.timetable.schedule import Trip
from ops.track.models import Area
from ops.track.store import live_graph
from twin.track.geography import lonlat_at
from twin.track.graph import Graph

router = Router(auth=token, tags=["outputs"])

_PROTOBUF = "application/x-protobuf"
_DESCRIBED = operation({}, 404, 409)
_DESCRIBED["responses"][200] = {"description": "A FeedMessage", "content": {_PROTOBUF: {}}}
_RUN = re.compile(r"(.+)@(\d\d+:\d\d)(:\d\d)?")  # how the timetable names one run of a trip in frequencies.txt


@router.get("/areas/{area}/gtfs-rt/vehicle-positions", openapi_extra=_DESCRIBED)
@needs("watch")
def read_vehicle_positions(request: HttpRequest, area: str) -> HttpResponse:
    """GTFS-Realtime 2.0, the full dataset. A train whose place is not known has no `position`."""
    found = published_area(request, area)
    current = live.current_state(found)
    if current is None:
        raise Refused(503, "stale", "The twin is not up to date: its worker is down or behind.")
    body = feed(found, current[1]).SerializeToString()
    return HttpResponse(body, _PROTOBUF, headers={"Cache-Control": "no-store"})


def feed(area: Area, state: dict[str, Any]) -> gtfs.FeedMessage:
    graph, timetable, now = live_graph(area), days.in_force(area), int(state["at"])
    trips_on = cache(timetable.schedule.trips_on) if timetable else None
    header = gtfs.FeedHeader(gtfs_realtime_version="2.0", incrementality="FULL_DATASET", timestamp=now)
    message = gtfs.FeedMessage(header=header)
    for name, train in state["trains"].items():
        trip, position = None, _position(graph, train)
        if (service := state["services"].get(name)) and service["state"] != "finished":
            day = _service_day(area, service)
            trip = _trip(service["id"], day, trips_on(day) if trips_on else None)
        if area.simulated:  # no journey planner may take it for a real train, or match it to a real trip
            name, trip = f"TRAINING {name}", None
        if trip is not None or position is not None:
            vehicle = gtfs.VehiclePosition(
                vehicle=gtfs.VehicleDescriptor(id=name, label=name),
                trip=trip,
                position=position,
                timestamp=min(max(int(train["reported_at"]), 0), now),
            )
            message.entity.add(id=name, vehicle=vehicle)
    return message


def _position(graph: Graph, train: dict[str, Any]) -> gtfs.Position | None:
    """The last reported front, unless something says that the train is elsewhere. Nothing is extrapolated."""
    front = train["front"]
    track = graph.tracks.get(front["track"]) if front else None
    if track is None or train["dispute"] or train["moved"] or not (point := lonlat_at(track, front["offset"])):
        return None
    position = gtfs.Position(longitude=point[0], latitude=point[1])
    step = 1 if train["direction"] == "up" else -1
    behind, ahead = lonlat_at(track, front["offset"] - step), lonlat_at(track, front["offset"] + step)
    if behind and ahead and behind != ahead:
        east = math.remainder(ahead[0] - behind[0], 360) * math.cos(math.radians(point[1]))
        position.bearing = round(math.degrees(math.atan2(east, ahead[1] - behind[1])), 1) % 360
    if train["speed"] is not None and not train["stale"] and train["source"] != "manual":
        position.speed = train["speed"]
    return position


def _service_day(area: Area, service: dict[str, Any]) -> date:
    try:
        return date.fromisoformat(service["day"] or "")
    except ValueError:
        return days.local_day(area, service["calls"][0]["departure"])


def _trip(service: str, day: date, timetabled: dict[str, Trip] | None) -> gtfs.TripDescriptor:
    """Dispatchers know a service by its short name, but readers of the feed match on the timetable's `trip_id`."""
    trip = gtfs.TripDescriptor(trip_id=service, start_date=day.strftime("%Y%m%d"))
    if timetabled is None:
        return trip
    planned = timetabled.get(service) or next((each for each in timetabled.values() if each.id == service), None)
    trip.schedule_relationship = gtfs.TripDescriptor.SCHEDULED if planned else gtfs.TripDescriptor.ADDED
    if planned and (run := _RUN.fullmatch(planned.id)):
        trip.trip_id, trip.start_time = run[1], run[2] + (run[3] or ":00")
    elif planned:
        trip.trip_id = planned.id
    return trip
