"""Putting a timetable in force."""

import time
from datetime import date
from typing import IO

import msgspec
from django.db import transaction

from ops.journal.models import Record
from ops.timetable import changes
from ops.timetable.days import local_day, services_on
from ops.timetable.files import LARGEST_FILE, read_timetable
from ops.timetable.matching import match_stops, unmatched_names
from ops.timetable.models import Timetable
from ops.timetable.schedule import DAY, Calendar, Schedule, Stop, TimetableError, Trip
from ops.track.models import Area
from ops.track.store import live_graph
from twin.kernel.texts import in_a_row, say
from twin.simulator.world.timetable import made_up_timetable


def import_timetable(area: Area, file: IO[bytes], name: str, by: str) -> tuple[str, list[str]]:
    """A summary and warnings. Raises TimetableError, and then nothing has changed."""
    warnings: list[str] = []
    schedule = read_timetable(file.read(LARGEST_FILE + 1), warnings.append)
    matches = match_stops(schedule, live_graph(area))
    unmatched = unmatched_names(schedule, matches)
    here = sum(len({matches[stop] for stop, _, _ in trip.times} - {None}) > 1 for trip in schedule.trips)
    if unmatched:
        warnings.append(say("Stops that match no station, and are left out: {stops}.", stops=", ".join(unmatched)))
    if not here:
        if Timetable.objects.filter(area=area).exists():
            kept = say(
                "none of its trips calls at two stations of area {area}, so the timetable in force is kept.",
                area=area.slug,
            )
            raise TimetableError(say("{problem} {more}", problem=kept, more=in_a_row(*warnings)))
        idle = say("It gives no services yet: none of its trips calls at two stations of area {area}.", area=area.slug)
        warnings.append(in_a_row(idle, say("Add them to the track data.")))
    _store(area, schedule, name, by)
    today = local_day(area, time.time())
    return say(
        "Imported {file} as the timetable of area {area} (trips: {trips}, in this area: {here}, today: {today}).",
        file=name,
        area=area.slug,
        trips=len(schedule.trips),
        here=here,
        today=len(services_on(area, today)),
    ), warnings


def make_up_timetable(area: Area) -> None:
    """For a simulated area."""
    graph = live_graph(area)
    trips = [Trip(working.service, working.service, "daily", working.calls) for working in made_up_timetable(graph)]
    if trips:
        stops = {station.id: Stop(station.id) for station in graph.network.stations}
        _store(area, Schedule(stops, {"daily": Calendar(list(range(7)))}, trips), say("a made-up timetable"), "demo")


@transaction.atomic
def _store(area: Area, schedule: Schedule, name: str, by: str) -> None:
    changes.lock(area)
    assigned = _lately_assigned(area)
    days = sorted({day for day, _ in assigned})
    before = {(day, service.id): service for day in days for service in services_on(area, day)}
    fields = {"name": name, "by": by, "schedule": msgspec.json.encode(schedule).decode()}
    Timetable.objects.update_or_create(area=area, defaults=fields)
    for day in days:  # a train whose service has gone from the timetable keeps its plan: it may be under way
        for service in services_on(area, day):
            if (day, service.id) in assigned and service != before.get((day, service.id)):
                changes.tell_twin(area, service.id, day, service, by)


def _lately_assigned(area: Area) -> set[tuple[date, str]]:
    now = time.time()
    days = {str(day): day for day in (local_day(area, now + n * DAY) for n in range(-2, 8))}
    records = Record.objects.filter(area=area, kind="service", at__gte=now - 3 * DAY, data__step="assigned")
    return {(days[data["day"]], name) for name, data in records.values_list("subject", "data") if data["day"] in days}
