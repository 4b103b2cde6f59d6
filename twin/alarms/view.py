"""The alarms as the state shows them."""

from twin.alarms import causes, life
from twin.alarms.kinds import KINDS, RANK
from twin.memory import Alarm
from twin.outcome import Json
from twin.railway import Railway


def view(railway: Railway) -> list[Json]:
    """The alarms, most urgent first."""
    leaders = {gateway: group[0] for gateway, group in causes.groups(railway).items()}
    alarms = sorted(
        life.listed(railway),
        key=lambda a: (not a.active, RANK[KINDS[a.kind].priority], -a.since, a.kind, a.subject),
    )
    return [_entry(alarm, leaders[alarm.silent] if alarm.silent else alarm) for alarm in alarms]


def _entry(alarm: Alarm, leader: Alarm) -> Json:
    kind, shelf = KINDS[alarm.kind], alarm.shelf
    return {
        "kind": alarm.kind,
        "subject": alarm.subject,
        "active": alarm.active,
        "acknowledged": alarm.acknowledged,
        "state": life.state(alarm),
        "detail": alarm.detail,
        "since": alarm.since,
        "about": kind.about,
        "place": alarm.place or alarm.subject,
        "warrants": list(alarm.warrants),
        "priority": kind.priority,
        "advice": kind.advice,
        "count": alarm.count,
        "flickering": alarm.flickering,
        "shelvable": not kind.collision,
        "shelved": {"until": shelf.until, "note": shelf.note, "by": shelf.by} if shelf else None,
        "silent_gateway": alarm.silent,
        "caused_by": None if leader is alarm else {"kind": leader.kind, "subject": leader.subject},
    }
