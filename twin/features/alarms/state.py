"""The alarms that are not normal."""

from twin.kernel.parts import NEVER, Part
from twin.kernel.texts import Sentence


class Shelf(Part):
    until: float
    note: str
    by: str | None

    aged = ("until",)


class Alarm(Part):
    kind: str
    subject: str
    detail: Sentence
    since: float
    active: bool = True
    acknowledged: bool = False
    shelf: Shelf | None = None
    place: str | None = None
    count: int = 1  # how often it has been raised since it was last normal
    changed_at: float = NEVER  # when its condition last came or went
    flickering: bool = False
    silent: str | None = None  # the gateway whose silence explains it
    with_group: bool = False  # it was acknowledged only as a consequence of that
    came_back: bool = False  # it was acknowledged or shelved the last time, and nobody has looked at it this time
    alone_at: float | None = None  # the gateway is back, and explains it until then
    warrants: tuple[str, ...] = ()  # those that it makes unsafe to run on

    aged = ("changed_at", "alone_at")
    written = ("since",)


class Alarms(Part):
    alarms: dict[str, Alarm] = {}
