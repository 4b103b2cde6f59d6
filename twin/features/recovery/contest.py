"""Something that was granted, and that the rules now installed would have refused."""

from twin.features import alarms
from twin.features.recovery import events
from twin.kernel.texts import say, word
from twin.railway import Railway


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


def in_words(subject: str) -> str:
    kind, _, name = subject.partition(" ")
    return say("{kind} {name}", kind=word(kind, "grant"), name=name)
