"""A timetable as it is stored, whatever file it came from."""

from collections import Counter
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from msgspec import Struct

DAY = 86_400
LATEST = 7 * DAY  # after the start of its service day
StopTime = tuple[str, int, int]  # stop, arrival and departure


class TimetableError(Exception):
    """Its text is a sentence for the user."""


class Stop(Struct, omit_defaults=True):
    id: str
    name: str = ""
    code: str = ""
    lat: float | None = None
    lon: float | None = None
    parent: str = ""


class Calendar(Struct, omit_defaults=True):
    weekdays: list[int] = []  # Monday is 0
    start: date = date.min
    end: date = date.max
    exceptions: dict[date, bool] = {}

    def runs_on(self, day: date) -> bool:
        return self.exceptions.get(day, day.weekday() in self.weekdays and self.start <= day <= self.end)


class Trip(Struct, omit_defaults=True):
    id: str
    name: str
    calendar: str
    times: list[StopTime]


class Schedule(Struct, omit_defaults=True):
    stops: dict[str, Stop]
    calendars: dict[str, Calendar]
    trips: list[Trip]
    timezone: str | None = None  # None: the area's
    operator: str = ""  # some feeds put its name in every stop's
    from_noon: bool = False  # times count from noon less 12 h, as in GTFS, and are not read off the clock

    def trips_on(self, day: date) -> dict[str, Trip]:
        """By the name that a dispatcher knows, or by id where two share one."""
        running = {name for name, calendar in self.calendars.items() if calendar.runs_on(day)}
        trips = [trip for trip in self.trips if trip.calendar in running]
        uses = Counter(name for trip in trips for name in {trip.name, trip.id})
        return {trip.name if uses[trip.name] == 1 else trip.id: trip for trip in trips}

    def instant(self, day: date, seconds: int, area_zone: str) -> float:
        zone = ZoneInfo(self.timezone or area_zone)
        if self.from_noon:
            return datetime.combine(day, time(12), zone).timestamp() - DAY / 2 + seconds
        return on_the_clock(day, seconds, zone)


def on_the_clock(day: date, seconds: int, zone: ZoneInfo) -> float:
    """A time that the clocks show twice is the first; one that they skip comes an hour later."""
    return (datetime.combine(day, time(), zone) + timedelta(seconds=seconds)).timestamp()
