"""What the dispatcher does with an alarm, and what time does."""

from twin.features.alarms import causes, conditions, events, life
from twin.features.alarms.state import Alarm, Alarms, Shelf
from twin.kernel.outcome import Refusal
from twin.kernel.texts import in_a_row, say, word
from twin.railway import Railway


def acknowledge(railway: Railway, event: events.AcknowledgeAlarm) -> None:
    _acknowledge(railway, _need(railway, event.kind, event.subject))


def acknowledge_all(railway: Railway, event: events.AcknowledgeAlarms) -> None:
    """Only those named, so that one raised a moment ago is not acknowledged unseen. Some may have gone meanwhile."""
    for named in event.alarms:
        if alarm := life.find(railway, named.kind, named.subject):
            _acknowledge(railway, alarm)


def shelve(railway: Railway, event: events.ShelveAlarm) -> None:
    alarm, note = _need(railway, event.kind, event.subject), event.note.strip()
    if railway.features.alarms[alarm.kind].collision:
        raise Refusal(
            "invalid", say("The alarm {kind} warns of a collision, so it cannot be shelved.", kind=word(alarm.kind))
        )
    if not note:
        raise Refusal("invalid", say("Shelving an alarm needs a `note` that gives the reason."))
    followers = causes.followers(railway, alarm)
    if not life.take(railway, alarm, "shelve"):
        raise Refusal(
            "sequence",
            say(
                "The alarm {kind} for {subject} is shelved already. Unshelve it first.",
                kind=word(alarm.kind),
                subject=alarm.subject,
            ),
        )
    alarm.shelf, alarm.with_group = Shelf(railway.now + event.minutes * 60, note, railway.by), False
    life.wake(railway, alarm, alarm.shelf.until)
    for other in followers:
        causes.acknowledge_with_group(railway, other)
    detail = in_a_row(alarm.detail, say("Shelved for {minutes} min: {note}", minutes=event.minutes, note=note))
    life.record(railway, alarm, "shelved", by=railway.by, detail=detail, minutes=event.minutes)


def unshelve(railway: Railway, event: events.UnshelveAlarm) -> None:
    alarm = _need(railway, event.kind, event.subject)
    if alarm.shelf is None:
        raise Refusal(
            "sequence",
            say("The alarm {kind} for {subject} is not shelved.", kind=word(alarm.kind), subject=alarm.subject),
        )
    _unshelve(railway, alarm, railway.by, alarm.detail)


def check(railway: Railway, key: str) -> None:
    """One of this alarm's times may be up."""
    alarm = railway.parts[Alarms].alarms.get(key)
    if alarm is None:
        return
    steady_at = life.steady_at(railway, alarm)
    if alarm.alone_at is not None and alarm.alone_at <= railway.now:
        causes.part(railway, alarm)
    if steady_at <= railway.now:
        conditions.end_flicker(railway, alarm)
        life.take(railway, alarm, "settle")
    if alarm.shelf and alarm.shelf.until <= railway.now:
        _unshelve(railway, alarm, None, in_a_row(alarm.detail, say("Its time on the shelf is up.")))
    for when in (steady_at, alarm.alone_at, alarm.shelf.until if alarm.shelf else None):
        if when is not None and when > railway.now:
            life.wake(railway, alarm, when)


def _need(railway: Railway, kind: str, subject: str) -> Alarm:
    alarm = life.find(railway, kind, subject)
    if alarm is None or life.state(alarm) == "settling":
        raise Refusal(
            "not_found",
            say(
                "There is no alarm {kind} for {subject}.",
                kind=word(kind) if kind in railway.features.alarms else kind,
                subject=subject,
            ),
        )
    return alarm


def _acknowledge(railway: Railway, alarm: Alarm) -> None:
    unseen = [other for other in causes.followers(railway, alarm) if not other.acknowledged]
    for other in unseen:
        causes.acknowledge_with_group(railway, other)
    if life.take(railway, alarm, "acknowledge") or unseen:
        also = {"also": [life.key(other.kind, other.subject) for other in unseen]} if unseen else {}
        life.record(railway, alarm, "acknowledged", by=railway.by, detail=alarm.detail, **also)
    if railway.features.alarms[alarm.kind].about == "area":  # news of something past, with no condition that could end
        conditions.clear_alarm(railway, alarm.kind, alarm.subject)


def _unshelve(railway: Railway, alarm: Alarm, by: str | None, detail: str) -> None:
    if not alarm.active:
        conditions.end_flicker(railway, alarm)  # it is about to be forgotten
    life.take(railway, alarm, "unshelve")
    life.record(railway, alarm, "unshelved", by=by, detail=detail)
