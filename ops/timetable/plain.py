"""The plain timetable: a table with one row for each call."""

from collections.abc import Callable
from datetime import date, timedelta
from itertools import combinations

from ops.tables import Row, TableError, has_header, read_table
from ops.timetable.cells import label, needed, optional
from ops.timetable.schedule import DAY, Calendar, Schedule, Stop, Trip
from ops.timetable.times import read_date, read_time, read_weekdays
from twin.kernel.texts import say

_COLUMNS = {
    "service": ("service id", "train", "train number", "trip", "servicio", "tren"),
    "station": ("station id", "station name", "stop", "estación"),
    "arrival": ("arrival time", "arrive", "arr", "llegada"),
    "departure": ("departure time", "depart", "dep", "salida"),
    "days": ("días",),
    "date": ("fecha",),
    "from": ("valid from", "desde"),
    "until": ("valid until", "valid to", "hasta"),
}
_WHEN = ("days", "date", "from", "until")


def is_plain(data: bytes) -> bool:
    return any(has_header(data, _COLUMNS, pair) for pair in combinations(("service", "arrival", "departure"), 2))


def read_plain(data: bytes, warn: Callable[[str], None]) -> Schedule:
    schedule = Schedule({}, {}, [])
    by_name: dict[str, dict[str, Trip]] = {}
    first_rows: dict[str, Row] = {}
    name = ""
    for row in read_table(data, _COLUMNS, ("service", "station", "departure"), warn):
        if row["service"] or not name:  # merged cells leave it blank below its first row
            name = needed(row, "service", label)
        versions, calendar = by_name.setdefault(name, {}), _calendar(row)
        key = repr(calendar) if any(row[column] for column in _WHEN) or not versions else list(versions)[-1]
        if key not in versions:
            if any(_overlap(calendar, schedule.calendars[other]) for other in versions):
                raise row.error("days", say("service {service} already runs on some of these days.", service=name))
            schedule.calendars[key] = calendar
            versions[key] = Trip(f"{name}/{len(versions) + 1}", name, key, [])
            schedule.trips.append(versions[key])
            first_rows[versions[key].id] = row
        stop = needed(row, "station", label)
        schedule.stops[stop] = Stop(stop, stop)
        _add_call(versions[key], stop, row)
    for trip in schedule.trips:
        if len(trip.times) < 2:
            raise first_rows[trip.id].error("service", say("service {service} has only one call.", service=trip.name))
    if not schedule.trips:
        raise TableError(say("there are no rows below the header."))
    return schedule


def _calendar(row: Row) -> Calendar:
    only = optional(row, "date", read_date)
    start, end = optional(row, "from", read_date) or date.min, optional(row, "until", read_date) or date.max
    if end < start:
        raise row.error("until", say("{end} is before {start}.", end=end, start=start))
    return Calendar(optional(row, "days", read_weekdays) or list(range(7)), only or start, only or end)


def _overlap(one: Calendar, other: Calendar) -> bool:
    start, end = max(one.start, other.start), min(one.end, other.end)
    week = (start + timedelta(n) for n in range(min(7, (end - start).days + 1)))
    return any(one.runs_on(day) and other.runs_on(day) for day in week)


def _add_call(trip: Trip, stop: str, row: Row) -> None:
    times = []
    latest = trip.times[-1][2] if trip.times else 0
    for column in ("arrival", "departure"):
        if row[column].strip("-\u2013\u2014"):
            time = needed(row, column, read_time)
            if latest - time > DAY / 2:  # 23:58, then 00:03
                time += DAY
            if time < latest:
                raise row.error(
                    column,
                    say(
                        "{cell} is earlier than the time before it in service {service}.",
                        cell=row[column],
                        service=trip.name,
                    ),
                )
            times.append(latest := time)
    if not times:
        raise row.error("departure", say("a call needs an arrival or a departure."))
    trip.times.append((stop, times[0], times[-1]))
