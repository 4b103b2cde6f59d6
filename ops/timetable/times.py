"""Times of day, dates and days of the week, as timetables write them. Each raises ValueError with a sentence."""

import re
from collections.abc import Iterable, Sequence
from datetime import date

from ops.tables import fold
from ops.timetable.schedule import LATEST
from twin.kernel.texts import say

_TIME = re.compile(r"(\d{1,3})[:h]([0-5]\d)(?::([0-5]\d)(?:[.,]0+)?)?\s*(?:([ap])\.?\s?m\.?)?", re.IGNORECASE)
_DATE = re.compile(r"(\d{4})[-/.]?(\d\d|\d(?=\D))[-/.]?(\d\d?)(?:[ T]0?0:00(?::00)?)?")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4})")
_NAMED_MONTH = re.compile(r"(\d\d?)[-/. ]+(?:de )?([^\W\d]{3,})[-/., ]+(?:de )?(\d{4})")
_MONTHS = (
    ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"),
    ("ene", "feb", "mar", "abr", "may", "jun", "jul", "ago", "sep", "oct", "nov", "dic"),
)
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_DAYS = (WEEKDAYS, ("lunes", "martes", "miercoles", "jueves", "viernes", "sabados", "domingos"))
_GROUPS = {
    **dict.fromkeys(("daily", "diario"), range(7)),
    **dict.fromkeys(("weekdays", "laborables"), range(5)),
    **dict.fromkeys(("weekends", "weekend"), range(5, 7)),
}


def read_time(text: str) -> int:
    """Seconds after midnight."""
    if not (found := _TIME.fullmatch(text)) or (found[4] and int(found[1]) > 12):
        raise ValueError(
            say("{cell!r} is not a time. Write it as 08:05, 08:05:30 or, after midnight, 24:10.", cell=text[:40])
        )
    hours = int(found[1]) % 12 + 12 * (found[4].lower() == "p") if found[4] else int(found[1])
    if hours * 3600 >= LATEST:
        raise ValueError(say("{cell!r} is more than a week after the start of its day.", cell=text))
    return hours * 3600 + int(found[2]) * 60 + int(found[3] or 0)


def read_date(text: str) -> date:
    """The year may come last where that leaves no doubt: 01/02/2027 means two things."""
    try:
        if found := _DATE.fullmatch(text):
            return date(*map(int, found.groups()))
        if (found := _NAMED_MONTH.fullmatch(text)) and (month := _named(fold(found[2])[:3], _MONTHS)) is not None:
            return date(int(found[3]), month + 1, int(found[1]))
        if found := _YEAR_LAST.fullmatch(text):
            one, other, year = int(found[1]), int(found[3]), int(found[4])
            if found[2] == "." or one > 12 or one == other:
                return date(year, other, one)
            if other > 12:
                return date(year, one, other)
    except ValueError:
        pass
    raise ValueError(
        say("{cell!r} is not a date, or could be two. Write it with the year first, as 2027-01-31.", cell=text[:40])
    )


def _named(start: str, languages: Iterable[Sequence[str]]) -> int | None:
    """The place of the name that begins so."""
    return next((n for names in languages for n, name in enumerate(names) if name.startswith(start)), None)


def read_day(text: str) -> date:
    """A service day to be worked with: the calendar's first and last years leave no room for that."""
    day = read_date(text)
    if not 1971 <= day.year <= 9000:
        raise ValueError(say("{cell!r} is out of range.", cell=text))
    return day


def read_weekdays(text: str) -> list[int]:
    found: set[int] = set()
    for part in re.split(r"[\s,;/+]+", re.sub(r"\s*[-\u2013]\s*", "-", text.strip(" ,;"))):
        if fold(part) in _GROUPS:
            found.update(_GROUPS[fold(part)])
            continue
        ends = [fold(word) for word in part.split("-")]
        days = [day for word in ends if len(word) > 1 and (day := _named(word, _DAYS)) is not None]
        if len(days) != len(ends) or len(ends) > 2:
            raise ValueError(say("{cell!r} names no days. Write daily, Mon-Fri or Sat Sun.", cell=text[:40]))
        found.update((days[0] + step) % 7 for step in range((days[-1] - days[0]) % 7 + 1))
    return sorted(found)
