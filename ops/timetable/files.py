"""The timetable formats, recognised by content. Needs no database."""

from collections.abc import Callable

from ops.tables import TableError
from ops.timetable.gtfs import read_gtfs
from ops.timetable.plain import is_plain, read_plain
from ops.timetable.schedule import Schedule, TimetableError
from twin.kernel.texts import say

LARGEST_FILE = 100 * 2**20


def is_timetable(start: bytes) -> bool:
    return start.startswith(b"PK\3\4") or (
        start.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")[:1] not in b"{<" and is_plain(start)
    )


def read_timetable(data: bytes, warn: Callable[[str], None] = lambda warning: None) -> Schedule:
    if len(data) > LARGEST_FILE:
        raise TimetableError(say("the file is over {size} MB. Cut it down to your lines.", size=LARGEST_FILE >> 20))
    try:
        return read_gtfs(data, warn) if data.startswith(b"PK\3\4") else read_plain(data, warn)
    except TableError as error:
        raise TimetableError(str(error)) from None
