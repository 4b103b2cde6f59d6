"""What a dispatcher does about alarms."""

from typing import Annotated

from msgspec import Meta, Struct

from twin.railway.events import Command, Note
from twin.track.network import Id


class AcknowledgeAlarm(Command, tag="alarm.acknowledge"):
    """The dispatcher has seen an alarm."""

    kind: Id
    subject: Id

    is_an_order = False


class AlarmName(Struct, frozen=True):
    """Which alarm is meant."""

    kind: Id
    subject: Id


class AcknowledgeAlarms(Command, tag="alarm.acknowledge_all"):
    """The dispatcher has seen all of these alarms."""

    alarms: Annotated[tuple[AlarmName, ...], Meta(min_length=1, max_length=1000)]

    is_an_order = False


class ShelveAlarm(Command, tag="alarm.shelve"):
    """Puts an alarm aside for at most a shift. The note gives the reason."""

    kind: Id
    subject: Id
    minutes: Annotated[int, Meta(ge=1, le=480)]
    note: Note


class UnshelveAlarm(Command, tag="alarm.unshelve"):
    """Brings a shelved alarm back before its time."""

    kind: Id
    subject: Id
