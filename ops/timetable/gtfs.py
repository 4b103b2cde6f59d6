"""GTFS Schedule feeds: their rail trips."""

import io
import math
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import pairwise
from pathlib import PurePosixPath
from typing import NamedTuple
from zoneinfo import ZoneInfo

from ops.tables import Row, TableError, read_table
from ops.timetable.cells import label, needed, optional, whole
from ops.timetable.schedule import Calendar, Schedule, Stop, StopTime, TimetableError, Trip
from ops.timetable.times import WEEKDAYS, read_date, read_time
from twin.kernel.texts import in_a_row, say

LARGEST_MEMBER = 200 * 2**20  # unpacked
MOST_CALLS = 1_000_000
# Tram, metro, rail, cable tram, funicular and monorail; then the same among the extended types.
_RAIL = {0, 1, 2, 5, 7, 12, *range(100, 200), *range(300, 700), *range(900, 1000), *range(1400, 1500)}


class _Call(NamedTuple):
    sequence: int
    row: int
    stop: str
    arrival: int | None
    departure: int | None
    travelled: float | None


class _Feed:
    def __init__(self, data: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        paths = {PurePosixPath(info.filename.replace("\\", "/").lower()): info for info in self._zip.infolist()}
        folders = [path.parent for path in paths if path.name == "stop_times.txt"]
        if len(folders) != 1:
            problem = (
                say("the zip file holds several feeds.")
                if folders
                else say("the zip file has no stop_times.txt, so it is not a GTFS feed.")
            )
            raise TimetableError(in_a_row(problem, say("Give one GTFS feed, or a sheet saved as CSV.")))
        self.files = {path.name: info for path, info in paths.items() if path.parent == folders[0]}

    @contextmanager
    def table(self, name: str, required: str, others: str = "", *, needed: bool = True) -> Iterator[Iterator[Row]]:
        info = self.files.get(name)
        if info is None and needed:
            raise TimetableError(say("the feed has no {file}.", file=name))
        data = b""
        if info:
            if info.file_size > LARGEST_MEMBER:
                raise TimetableError(
                    say(
                        "{file} unpacks to over {size} MB. Cut the feed down to your lines.",
                        file=name,
                        size=LARGEST_MEMBER >> 20,
                    )
                )
            if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # others unpack without a bound
                raise TimetableError(
                    say("{file} is packed in an unusual way. Make the zip file again, with Deflate.", file=name)
                )
            with self._zip.open(info) as member:
                data = member.read(info.file_size + 1)
        columns = dict.fromkeys(f"{required} {others}".split(), ())
        try:
            yield (
                read_table(data, columns, required.split()) if b"\n" in data.strip().replace(b"\r", b"\n") else iter(())
            )
        except TableError as error:
            raise TimetableError(say("{file}, {problem}", file=name, problem=error)) from None


def read_gtfs(data: bytes, warn: Callable[[str], None]) -> Schedule:
    try:
        feed = _Feed(data)
        stops, calendars = _stops(feed), _calendars(feed)
        trips = _trips(feed, warn)
        _add_times(feed, trips, stops)
        if short := [name for name, trip in trips.items() if len(trip.times) < 2]:
            warn(
                say("Trips left out for having fewer than two calls: {n}, such as {trip}.", n=len(short), trip=short[0])
            )
        if undated := [name for name, trip in trips.items() if trip.calendar not in calendars]:
            warn(
                say(
                    "Trips that never run, since no calendar has their service_id: {n}, such as {trip}.",
                    n=len(undated),
                    trip=undated[0],
                )
            )
        found = _repeated(feed, {name: trip for name, trip in trips.items() if len(trip.times) > 1})
        if not found:
            raise TimetableError(say("the feed has no rail, tram or metro trips with two or more calls."))
        return Schedule(stops, calendars, found, *_agency(feed), from_noon=True)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError) as error:
        raise TimetableError(say("the zip file is damaged or locked ({reason}).", reason=str(error)[:100])) from None


def _agency(feed: _Feed) -> tuple[str, str]:
    """Its time zone and its name."""
    with feed.table("agency.txt", "agency_timezone", "agency_name") as rows:
        for row in rows:
            try:
                return ZoneInfo(row["agency_timezone"]).key, row["agency_name"]
            except (KeyError, ValueError, OSError):
                raise row.error("agency_timezone", say("it is not an IANA zone such as Europe/Madrid.")) from None
    raise TimetableError(say("agency.txt names no agency, so the time zone is not known."))


def _number(text: str) -> float:
    try:
        if math.isfinite(number := float(text)):
            return number
    except ValueError:
        pass
    raise ValueError(say("{cell!r} is not a number.", cell=text[:40]))


def _stops(feed: _Feed) -> dict[str, Stop]:
    with feed.table("stops.txt", "stop_id", "stop_name stop_code stop_lat stop_lon parent_station") as rows:
        return {
            row["stop_id"]: Stop(
                row["stop_id"],
                row["stop_name"],
                row["stop_code"],
                optional(row, "stop_lat", _number),
                optional(row, "stop_lon", _number),
                row["parent_station"],
            )
            for row in rows
        }


def _calendars(feed: _Feed) -> dict[str, Calendar]:
    found: dict[str, Calendar] = {}
    with feed.table("calendar.txt", f"service_id start_date end_date {' '.join(WEEKDAYS)}", needed=False) as rows:
        for row in rows:
            weekdays = [number for number, name in enumerate(WEEKDAYS) if optional(row, name, whole)]
            dates = needed(row, "start_date", read_date), needed(row, "end_date", read_date)
            found[row["service_id"]] = Calendar(weekdays, *dates)
    with feed.table("calendar_dates.txt", "service_id date exception_type", needed=False) as rows:
        for row in rows:
            if row["exception_type"] not in ("1", "2"):
                raise row.error("exception_type", say("it must be 1 (added) or 2 (removed)."))
            exceptions = found.setdefault(row["service_id"], Calendar()).exceptions
            exceptions[needed(row, "date", read_date)] = row["exception_type"] == "1"
    if not found:
        raise TimetableError(say("neither calendar.txt nor calendar_dates.txt says on which days anything runs."))
    return found


def _trips(feed: _Feed, warn: Callable[[str], None]) -> dict[str, Trip]:
    with feed.table("routes.txt", "route_id route_type") as rows:
        types = {row["route_id"]: needed(row, "route_type", whole) for row in rows}
    found, others = {}, 0
    with feed.table("trips.txt", "route_id service_id trip_id", "trip_short_name") as rows:
        for row in rows:
            if row["route_id"] not in types:
                raise row.error("route_id", say("routes.txt has no route {name!r}.", name=row["route_id"]))
            if row["trip_id"] in found:
                raise row.error("trip_id", say("{name!r} is used twice.", name=row["trip_id"]))
            if types[row["route_id"]] in _RAIL:
                name = needed(row, "trip_id", label)
                found[row["trip_id"]] = Trip(
                    name, optional(row, "trip_short_name", label) or name, row["service_id"], []
                )
            else:
                others += 1
    if others:
        warn(say("Trips left out for not being by rail: {n}.", n=others))
    return found


def _add_times(feed: _Feed, trips: dict[str, Trip], stops: dict[str, Stop]) -> None:
    calls: dict[str, list[_Call]] = defaultdict(list)
    others = "arrival_time departure_time shape_dist_traveled"
    with feed.table("stop_times.txt", "trip_id stop_id stop_sequence", others) as rows:
        for count, row in enumerate(row for row in rows if row["trip_id"] in trips):
            _need_room(count)
            if row["stop_id"] not in stops:
                raise row.error("stop_id", say("stops.txt has no stop {name!r}.", name=row["stop_id"]))
            arrival, departure = (optional(row, column, read_time) for column in ("arrival_time", "departure_time"))
            times = departure if arrival is None else arrival, arrival if departure is None else departure
            sequence, travelled = needed(row, "stop_sequence", whole), optional(row, "shape_dist_traveled", _number)
            calls[row["trip_id"]].append(_Call(sequence, row.number, row["stop_id"], *times, travelled))
        for name, unsorted in calls.items():
            trips[name].times = _filled_in(sorted(unsorted))


def _filled_in(calls: list[_Call]) -> list[StopTime]:
    """A blank time is set between its neighbours: by distance if the feed gives that, and otherwise evenly."""
    for call in (calls[0], calls[-1]):
        if call.arrival is None:
            raise Row(call.row, {}).error("arrival_time", say("the first and last calls of a trip need times."))
    timed = [
        (n, c.arrival, c.departure) for n, c in enumerate(calls) if c.arrival is not None and c.departure is not None
    ]
    times = [(calls[0].stop, *timed[0][1:])]
    for (low, came, left), (high, arrival, departure) in pairwise(timed):
        if not came <= left <= arrival <= departure:
            raise Row(calls[high].row, {}).error("arrival_time", say("the trip's times run backwards here."))
        along = [call.travelled for call in calls[low : high + 1] if call.travelled is not None]
        if len(along) <= high - low or along != sorted(along) or along[0] == along[-1]:
            along = list(range(high - low + 1))
        for step in range(1, high - low):
            time = round(left + (arrival - left) * ((along[step] - along[0]) / (along[-1] - along[0])))
            times.append((calls[low + step].stop, time, time))
        times.append((calls[high].stop, arrival, departure))
    return times


def _repeated(feed: _Feed, trips: dict[str, Trip]) -> list[Trip]:
    """A trip in frequencies.txt is only a pattern. Each run of it is named after its start."""
    runs: dict[str, dict[int, Trip]] = defaultdict(dict)
    count = sum(len(trip.times) for trip in trips.values())
    with feed.table("frequencies.txt", "trip_id start_time end_time headway_secs", needed=False) as rows:
        for row in rows:
            if (trip := trips.get(row["trip_id"])) is None:
                continue
            if not (headway := needed(row, "headway_secs", whole)):
                raise row.error("headway_secs", say("it must be above zero."))
            starts = range(needed(row, "start_time", read_time), needed(row, "end_time", read_time), headway)
            _need_room(count := count + len(starts) * len(trip.times))
            for start in starts:
                shift = start - trip.times[0][2]
                clock = f"{start // 3600:02}:{start // 60 % 60:02}:{start % 60:02}".removesuffix(":00")
                times = [(stop, arrival + shift, departure + shift) for stop, arrival, departure in trip.times]
                runs[row["trip_id"]][start] = Trip(f"{trip.id}@{clock}", f"{trip.name}@{clock}", trip.calendar, times)
    return [run for name, trip in trips.items() for run in (runs[name].values() if name in runs else [trip])]


def _need_room(calls: int) -> None:
    if calls > MOST_CALLS:
        raise TimetableError(say("the feed has over {n:,} rail calls. Cut it down to your lines.", n=MOST_CALLS))
