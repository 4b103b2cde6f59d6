"""Conditions come and go. `active` follows at once; only the record and the call for attention are calmed."""

from twin.features.alarms import causes, life
from twin.features.alarms.state import Alarm
from twin.kernel.texts import verbatim
from twin.railway import Railway


def is_active(railway: Railway, kind: str, subject: str) -> bool:
    alarm = life.find(railway, kind, subject)
    return alarm is not None and alarm.active


def raise_alarm(
    railway: Railway, kind: str, subject: str, detail: str, place: str | None = None, warrants: tuple[str, ...] = ()
) -> None:
    """`place` is where to look, if that is not the subject."""
    detail = verbatim(detail)
    alarm = life.find(railway, kind, subject) or Alarm(kind, subject, detail, railway.now, count=0)
    railway.changes.alarms |= (alarm.detail, alarm.place, alarm.warrants) != (detail, place, warrants)
    worse = not set(warrants) <= set(alarm.warrants)  # another train must now be stopped
    alarm.detail, alarm.place, alarm.warrants = detail, place, warrants
    if life.take(railway, alarm, "raise"):
        _note_raising(railway, alarm)
    if worse and life.take(railway, alarm, "worsen"):
        life.record(railway, alarm, "raised", detail=detail)


def _note_raising(railway: Railway, alarm: Alarm) -> None:
    alarm.count += 1
    if railway.now >= life.steady_at(railway, alarm):
        alarm.since = railway.now
        life.record(railway, alarm, "raised", detail=alarm.detail)
    elif not alarm.flickering:
        alarm.flickering = True
        life.record(railway, alarm, "flickering", detail=alarm.detail)
    _changed(railway, alarm)
    causes.join(railway, alarm)


def clear_alarm(railway: Railway, kind: str, subject: str) -> None:
    alarm = life.find(railway, kind, subject)
    if alarm and alarm.active:
        _changed(railway, alarm)
        life.take(railway, alarm, "clear")
        if not alarm.flickering:
            life.record(railway, alarm, "cleared")


def clear_all_about(railway: Railway, about: str, subject: str) -> None:
    for name, kind in railway.features.alarms.items():
        if kind.about == about:
            clear_alarm(railway, name, subject)


def note_fault(railway: Railway, detail: str) -> None:
    """Nothing can show that a fault's effects are over, so this one is active until it is acknowledged."""
    if (alarm := life.find(railway, "twin_fault", "twin")) and alarm.active:
        alarm.count += 1
        railway.changes.alarms = True
    raise_alarm(railway, "twin_fault", "twin", detail)


def end_flicker(railway: Railway, alarm: Alarm) -> None:
    """One record says how a spell of flickering came out."""
    if alarm.flickering:
        alarm.flickering, railway.changes.alarms = False, True
        step = "raised" if alarm.active else "cleared"
        life.record(railway, alarm, step, detail=alarm.detail, count=alarm.count, steady_since=alarm.changed_at)


def _changed(railway: Railway, alarm: Alarm) -> None:
    alarm.changed_at = railway.now
    if alarm.flickering:
        life.wake(railway, alarm, life.steady_at(railway, alarm))
