"""Events of the mode, warrants, possessions and notices."""

from collections.abc import Container
from typing import Annotated, Literal

from msgspec import Meta, Struct

from twin.kernel.texts import say
from twin.railway.events import Command, Event, Ids, Note, need
from twin.track.graph import Graph
from twin.track.network import Id
from twin.track.places import limit_of

Mode = Literal["normal", "emergency"]
Language = Annotated[str, Meta(pattern=r"^[a-z]{2,3}(-[a-z0-9]{2,8})?\Z")]


class Template(Struct, frozen=True):
    """One piece of the operator's wording, with blanks such as {train}."""

    kind: Literal["warrant", "notice"]
    name: Id
    language: Language
    text: Note
    title: Note = ""


class SetMode(Command, tag="mode"):
    """Emergency mode adds warrants."""

    mode: Mode
    note: Note = ""


class AnswerRollCall(Command, tag="roll_call.answer"):
    """All trains have been told of the emergency, and none of the `absent` vehicles is on the line."""

    absent: Annotated[tuple[Id, ...], Meta(max_length=10_000)] = ()

    def check_names(self, graph: Graph, vehicles: Container[str]) -> None:
        need("vehicle", self.absent, vehicles)


class WarrantWanted(Command, kw_only=True):
    train: Id
    to: Id
    via: Annotated[tuple[Id, ...], Meta(max_length=200)] = ()
    accept_unknown: bool = False
    on_sight: bool = False

    def check_names(self, graph: Graph, vehicles: Container[str]) -> None:
        need("vehicle", (self.train,), vehicles)
        need("block", self.via, graph.blocks)
        limit_of(graph, self.to)


class TryWarrant(WarrantWanted, tag="warrant.try"):
    """Holds nothing, but is refused as the proposal would be, so that the register has the refusal."""

    is_an_order = False


class ProposeWarrant(WarrantWanted, tag="warrant.propose"):
    """Holds the track from a train to a signal or track end. `note` is the reason for passing a deadlock warning."""

    warrant: Id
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

    spoken = True

    warrant: Id
    train: Id
    to: Id

    def check_names(self, graph: Graph, vehicles: Container[str]) -> None:
        """Whatever the driver said is compared with the warrant, not with the area."""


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

    def check_names(self, graph: Graph, vehicles: Container[str]) -> None:
        need("block", self.blocks, graph.blocks)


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
            raise ValueError(say("needs `trains`, or `everyone: true`"))

    def check_names(self, graph: Graph, vehicles: Container[str]) -> None:
        need("vehicle", self.trains, vehicles)

    @property
    def is_an_order(self) -> bool:
        return self.template != "stop"  # whoever sees danger may stop the trains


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

    is_an_order = False  # it is an acknowledgement


class SetTemplates(Command, tag="templates.set"):
    """The language of warrants and notices, and all the wording that is not built in. `terms` go into its blanks."""

    language: Language
    templates: Annotated[tuple[Template, ...], Meta(max_length=500)] = ()
    terms: Annotated[dict[Id, Note], Meta(max_length=100)] = {}

    is_an_order = False  # it is an administrator's
