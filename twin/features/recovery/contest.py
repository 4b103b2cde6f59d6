"""Something that was granted, and that the rules now installed would have refused."""

from twin.features import alarms
from twin.features.recovery import events
from twin.kernel.texts import say, word
from twin.railway import Railway

_LOOK_EVERY = 1.0  # seconds


def note(railway: Railway, event: events.Contest) -> None:
    """It stands. The dispatcher ends it, or acknowledges the alarm and so lets it go on."""
    kinds = railway.features.grants
    if event.kind in kinds and event.name in set(kinds[event.kind].open(railway)):
        subject = f"{event.kind} {event.name}"[:64]
        detail = say(
            "This still stands, but the rules now installed would have refused it: {what}. {detail}",
            what=in_words(subject),
            detail=event.detail,
        )
        alarms.raise_alarm(railway, "rules_changed", subject, detail)
        railway.timers.wake_by("contest", subject, railway.now + _LOOK_EVERY)


def check(railway: Railway, subject: str) -> None:
    """Ending it ends the alarm."""
    kind = subject.partition(" ")[0]
    if subject not in {f"{kind} {name}"[:64] for name in railway.features.grants[kind].open(railway)}:
        alarms.clear_alarm(railway, "rules_changed", subject)
    elif alarms.is_active(railway, "rules_changed", subject):
        railway.timers.wake_by("contest", subject, railway.now + _LOOK_EVERY)


def in_words(subject: str) -> str:
    kind, _, name = subject.partition(" ")
    return say("{kind} {name}", kind=word(kind, "grant"), name=name)
