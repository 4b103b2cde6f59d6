"""Events of dispatchers on duty and drivers signed on."""

from twin.events.base import Command, Event, Note
from twin.track.network import Id


class TakeShift(Command, tag="shift.take"):
    """Accepts the list that the question `shift.handover` gave with `seen`. Relieves those on duty, unless `join`."""

    seen: Id
    join: bool = False


class NoteShift(Command, tag="shift.note"):
    """A note for the next dispatcher, in place of the sender's last."""

    note: Note


class EndShift(Command, tag="shift.end"):
    """The sender goes off duty, perhaps with a note."""

    note: Note | None = None


class SignOn(Event, tag="sign_on"):
    """A cab takes the messages for this train from now on."""

    train: Id


class SignOff(Event, tag="sign_off"):
    """The driver has left the cab page."""

    sender = "server"

    train: Id


class CabLink(Event, tag="cab.link"):
    """A cab page's socket is still open, or has closed."""

    sender = "server"

    train: Id
    link: Id
    connected: bool
