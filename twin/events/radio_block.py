"""Events of the mode, warrants, possessions and notices."""

from typing import Annotated, Literal

from msgspec import Meta, Struct

from twin.events.base import Command, Event, Ids, Language, Note
from twin.track.network import Id


class Template(Struct, frozen=True):
    """One piece of the operator's wording, with blanks such as {train}."""

    kind: Literal["warrant", "notice"]
    name: Id
    language: Language
    text: Note
    title: Note = ""


class SetMode(Command, tag="mode"):
    """Emergency mode adds warrants."""

    mode: Literal["normal", "emergency"]
    note: Note = ""


class ProposeWarrant(Command, tag="warrant.propose"):
    """Holds the track from a train to a signal or track end. `note` is the reason for passing a deadlock warning."""

    warrant: Id
    train: Id
    to: Id
    via: Annotated[tuple[Id, ...], Meta(max_length=200)] = ()
    accept_unknown: bool = False
    on_sight: bool = False
    note: Note = ""


class SendWarrant(Command, tag="warrant.send"):
    """Sends it to the cab or, with `voice`, says that it has been dictated."""

    warrant: Id
    voice: bool = False


class WarrantReceived(Event, tag="warrant.received"):
    """The cab's device has it."""

    asks = True

    warrant: Id
    train: Id


class WarrantRead(Event, tag="warrant.read"):
    """The driver has read it."""

    asks = True

    warrant: Id
    train: Id


class ReadBack(Command, tag="warrant.read_back"):
    """What the driver repeated. If it is right, the warrant comes into force."""

    warrant: Id
    train: Id
    to: Id


class CompleteWarrant(Command, tag="warrant.complete"):
    """The train has arrived."""

    warrant: Id


class CancelWarrant(Command, tag="warrant.cancel"):
    """Once sent, it holds its blocks until the driver confirms having stopped."""

    warrant: Id


class ConfirmCancel(Command, tag="warrant.cancel_confirmed"):
    """The driver has confirmed having stopped."""

    warrant: Id


class TakePossession(Command, tag="possession.take"):
    """Closes blocks for work."""

    possession: Id
    blocks: Ids
    note: Note = ""


class GiveUpPossession(Command, tag="possession.give_up"):
    """Opens them again."""

    possession: Id
    note: Note = ""


class SendNotice(Command, tag="notice.send"):
    """A written order or information, to the `trains` named or to `everyone`."""

    notice: Id
    template: Id
    trains: Annotated[tuple[Id, ...], Meta(max_length=10_000)] = ()
    fields: dict[Id, Note | Annotated[float, Meta(ge=-1e9, le=1e9)]] = {}
    everyone: bool = False

    def __post_init__(self) -> None:
        if not self.trains and not self.everyone:
            raise ValueError("needs `trains`, or `everyone: true`")


class NoticeReceived(Event, tag="notice.received"):
    """The cab's device has it."""

    asks = True

    notice: Id
    train: Id


class NoticeRead(Event, tag="notice.read"):
    """The driver has read it."""

    asks = True

    notice: Id
    train: Id


class NoticeDictated(Command, tag="notice.dictated"):
    """It was given by voice, and the driver repeated it."""

    notice: Id
    train: Id


class SetTemplates(Command, tag="templates.set"):
    """The language of warrants and notices, and all of the operator's own wording."""

    language: Language
    templates: Annotated[tuple[Template, ...], Meta(max_length=500)] = ()
