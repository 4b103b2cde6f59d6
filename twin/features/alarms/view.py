"""The alarms as the state shows them."""

from typing import Literal, TypedDict

from twin.features.alarms import causes, life
from twin.features.alarms.life import AlarmState
from twin.features.alarms.state import Alarm
from twin.kernel.texts import SentenceJson, english, shown
from twin.railway import Railway


class ShelfView(TypedDict):
    until: float
    note: str
    by: str | None


class CauseView(TypedDict):
    kind: str
    subject: str


class AlarmScreen(TypedDict):
    detail: SentenceJson
    advice: SentenceJson


class AlarmView(TypedDict):
    """`place` is where to look. `caused_by` is the alarm that speaks for all that follow from a gateway's silence."""

    kind: str
    subject: str
    active: bool
    acknowledged: bool
    state: AlarmState
    detail: str
    since: float
    about: Literal["block", "train", "gateway", "switch", "area"]
    place: str
    warrants: list[str]
    priority: Literal["high", "medium", "low"]
    advice: str
    count: int
    flickering: bool
    shelvable: bool
    shelved: ShelfView | None
    silent_gateway: str | None
    caused_by: CauseView | None
    screen: AlarmScreen


def alarms(railway: Railway) -> list[AlarmView]:
    """The alarms, most urgent first."""
    leaders = {gateway: group[0] for gateway, group in causes.groups(railway).items()}
    listed = sorted(
        life.listed(railway),
        key=lambda a: (not a.active, life.RANK[railway.features.alarms[a.kind].priority], -a.since, a.kind, a.subject),
    )
    return [_entry(railway, alarm, leaders[alarm.silent] if alarm.silent else alarm) for alarm in listed]


def _entry(railway: Railway, alarm: Alarm, leader: Alarm) -> AlarmView:
    kind, shelf = railway.features.alarms[alarm.kind], alarm.shelf
    return {
        "kind": alarm.kind,
        "subject": alarm.subject,
        "active": alarm.active,
        "acknowledged": alarm.acknowledged,
        "state": life.state(alarm),
        "detail": english(alarm.detail),
        "since": alarm.since,
        "about": kind.about,
        "place": alarm.place or alarm.subject,
        "warrants": list(alarm.warrants),
        "priority": kind.priority,
        "advice": english(kind.advice),
        "count": alarm.count,
        "flickering": alarm.flickering,
        "shelvable": not kind.collision,
        "shelved": {"until": shelf.until, "note": shelf.note, "by": shelf.by} if shelf else None,
        "silent_gateway": alarm.silent,
        "caused_by": None if leader is alarm else {"kind": leader.kind, "subject": leader.subject},
        "screen": {"detail": shown(alarm.detail), "advice": shown(kind.advice)},
    }
