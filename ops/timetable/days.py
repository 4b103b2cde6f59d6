"""The services of a day: the timetable's, with the day's changes on top."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import Literal
from zoneinfo import ZoneInfo

import msgspec

from ops.timetable.matching import match_stops
from ops.timetable.models import Change, Timetable
from ops.timetable.schedule import DAY, Schedule, Trip
from ops.track.models import Area
from ops.track.store import live_graph
from twin.features.services.state import Call
from twin.track.graph import Graph


class Service(msgspec.Struct):
    id: str
    day: date
    calls: list[Call]
    status: Literal["planned", "added", "retimed", "cancelled"] = "planned"
    note: str = ""
    by: str = ""


@dataclass(frozen=True)
class InForce:
    name: str
    imported: datetime
    schedule: Schedule
    matches: dict[str, str | None]
    days_long: int  # how many midnights its longest trip runs past


def in_force(area: Area) -> InForce | None:
    found = Timetable.objects.filter(area=area).values_list("pk", "imported").first()
    return _load(*found, live_graph(area)) if found else None


@lru_cache(maxsize=8)
def _load(pk: int, imported: datetime, graph: Graph) -> InForce:
    row = Timetable.objects.get(pk=pk)
    schedule = msgspec.json.decode(row.schedule, type=Schedule)
    latest = max(trip.times[-1][2] for trip in schedule.trips)
    return InForce(row.name, imported, schedule, match_stops(schedule, graph), latest // DAY)


def local_day(area: Area, at: float) -> date:
    return datetime.fromtimestamp(at, ZoneInfo(area.timezone)).date()


def timetabled(area: Area, day: date) -> dict[str, list[Call]]:
    """Each trip of that service day, with those of its calls that are in the area. There may be none."""
    found = in_force(area)
    if found is None:
        return {}
    return {name: _calls(found, trip, day, area.timezone) for name, trip in found.schedule.trips_on(day).items()}


def services_on(area: Area, day: date) -> list[Service]:
    """In order of departure, the cancelled ones too."""
    found = {name: Service(name, day, calls) for name, calls in timetabled(area, day).items() if len(calls) > 1}
    for change in Change.objects.filter(area=area, day=day):
        planned = found.get(change.service)
        calls = msgspec.convert(change.calls, list[Call]) if change.calls else planned and planned.calls
        if calls:
            moved = [Call(c.station, c.arrival + change.shift, c.departure + change.shift) for c in calls]
            service = found[change.service] = Service(change.service, day, moved, note=change.note, by=change.by)
            service.status = "cancelled" if change.cancelled else "retimed" if planned else "added"
    return sorted(found.values(), key=lambda service: (service.calls[0].departure, service.id))


def services_between(area: Area, start: float, end: float) -> list[Service]:
    """Those that run at some time in a period, whichever service day they belong to."""
    timetable = in_force(area)
    first = local_day(area, start) - timedelta(max(1, timetable.days_long if timetable else 0))
    # One day more, since the feed's zone may be ahead of the area's.
    days = (first + timedelta(n) for n in range((local_day(area, end) - first).days + 2))
    return [
        s for day in days for s in services_on(area, day) if s.calls[0].arrival < end and s.calls[-1].arrival >= start
    ]


def _calls(timetable: InForce, trip: Trip, day: date, zone: str) -> list[Call]:
    calls: list[Call] = []
    for stop, *times in trip.times:
        if (station := timetable.matches[stop]) is None:
            continue
        arrival, departure = (timetable.schedule.instant(day, time, zone) for time in times)
        arrival = max(arrival, calls[-1].departure) if calls else arrival  # the hour that the clocks skip
        if calls and calls[-1].station == station:
            arrival = calls.pop().arrival
        calls.append(Call(station, arrival, max(arrival, departure)))
    return calls
