"""What happened in a stretch, as it was decided at the time: from the register and the alarm records."""

from typing import Literal, NamedTuple

from django.db.models import QuerySet

from ops.journal.models import Record
from ops.language.stored import recall
from ops.playback.moments import Stretch
from ops.register.models import Entry
from ops.register.words import plain, subject_in_words
from twin.kernel.texts import joined, say

MOST_MARKS = 500  # of each kind, so that a flood of alarms cannot hide a change of mode
_MODES = ("emergency mode", "normal mode")


class Mark(NamedTuple):
    at: float
    kind: Literal["alarm", "warrant", "mode"]
    text: str


class Happening(NamedTuple):
    at: float
    position: int
    step: str
    subject: str
    train: str
    by: str
    text: str
    entry: Entry | None  # None: alarms are raised and cleared outside the register


def marks(area_id: int, stretch: Stretch) -> tuple[list[Mark], bool]:
    """In order of time, and whether the oldest of some kind were left out."""
    entries = _entries(area_id, stretch).reverse()
    raised = _alarms(area_id, stretch).filter(data__step="raised").reverse()
    warrants, modes = entries.filter(step__startswith="warrant "), entries.filter(step__in=_MODES)
    most = MOST_MARKS + 1
    kinds = [
        [
            Mark(
                each.at,
                "alarm",
                joined(": ", (plain(each.data["alarm"]), subject_in_words(each.data["alarm"], each.subject))),
            )
            for each in raised[:most]
        ],
        [
            Mark(each.at, "warrant", joined(": ", (plain(each.step), f"{each.warrant}, {each.train}")))
            for each in warrants[:most]
        ],
        [
            Mark(each.at, "mode", say("{step}, by {person}", step=plain(each.step), person=each.by))
            for each in modes[:most]
        ],
    ]
    return sorted(mark for kind in kinds for mark in kind[:MOST_MARKS]), most in map(len, kinds)


def happenings(area_id: int, stretch: Stretch, most: int) -> list[Happening]:
    """The first `most`, in the order of the journal."""
    found = [
        Happening(each.at, each.position, plain(each.step), each.about, each.train, each.by, each.text, each)
        for each in _entries(area_id, stretch)[:most]
    ]
    registered = {(each.position, each.step, each.subject) for each in found}
    for alarm in _alarms(area_id, stretch)[: 2 * most]:
        facts, step = alarm.data, plain(f"alarm {alarm.data['step']}")
        if (alarm.position, step, alarm.subject) not in registered:
            text = joined(
                ": ", filter(None, [plain(facts["alarm"]), recall(facts, "detail") if "detail" in facts else ""])
            )
            subject = subject_in_words(facts["alarm"], alarm.subject)
            found.append(Happening(alarm.at, alarm.position, step, subject, "", facts.get("by") or "", text, None))
    return sorted(found, key=lambda each: each.position)[:most]


def _entries(area_id: int, stretch: Stretch) -> QuerySet[Entry]:
    return Entry.objects.filter(area_id=area_id, at__range=stretch).order_by("at", "number")


def _alarms(area_id: int, stretch: Stretch) -> QuerySet[Record]:
    return Record.objects.filter(area_id=area_id, kind="alarm", at__range=stretch).order_by("at", "pk")
