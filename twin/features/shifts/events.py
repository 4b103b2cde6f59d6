"""Events of dispatchers coming on duty and going off."""

from twin.railway.events import Command, Note
from twin.track.network import Id


class TakeShift(Command, tag="shift.take"):
    """Accepts the list that the question `shift.handover` gave with `seen`. Relieves those on duty, unless `join`."""

    seen: Id
    join: bool = False

    is_an_order = False


class NoteShift(Command, tag="shift.note"):
    """A note for the next dispatcher, in place of the sender's last."""

    note: Note


class EndShift(Command, tag="shift.end"):
    """The sender goes off duty, perhaps with a note."""

    note: Note | None = None
