"""Events of the blocks' tables, and between trains' controllers."""

from collections.abc import Container
from typing import Annotated, Any

import msgspec
from msgspec import Meta, Struct, field

from twin.kernel.outcome import Refusal
from twin.kernel.texts import say
from twin.railway.events import Command, Event, Note, Seq, Time, need
from twin.track import block_ends
from twin.track.graph import Graph
from twin.track.network import Id, Span
from twin.track.places import Place, candidates

BlockEnd = Annotated[str, Meta(max_length=130, pattern=r"^[^\x00-\x1f\ud800-\udfff]+\Z")]


class TableRequest(Event, kw_only=True):
    """Base of what a train asks of a block's table. `ref` comes back in the answer."""

    train: Id
    block: Id
    ref: Seq | None = None

    def check_names(self, graph: Graph, vehicles: Container[str]) -> None:
        need("vehicle", (self.train,), vehicles)
        need("block", (self.block,), graph.blocks)


class ReadTable(TableRequest, tag="table.read"):
    """Asks for a block's table."""


class Reserve(TableRequest, tag="reserve"):
    """Reserves a way through a block. Others may enter by the ends in `share`. `slot` is when it will be there."""

    asks = True

    entry: BlockEnd
    exit: BlockEnd
    version: Seq
    share: Annotated[tuple[BlockEnd, ...], Meta(max_length=100)] = ()
    slot: tuple[Time, Time] | None = None

    def check_names(self, graph: Graph, vehicles: Container[str]) -> None:
        super().check_names(graph, vehicles)
        for end in (self.entry, self.exit, *self.share):
            block_ends.find(graph, self.block, end)


class Authorise(TableRequest, tag="authorise"):
    """Asks whether the reserved way is fit to run over."""

    asks = True


class Release(TableRequest, tag="release"):
    """Gives a reservation up."""

    asks = True

    version: Seq


class Relay(Event, tag="relay"):
    """One controller's question or answer to another: any JSON value of up to 4 kB."""

    train: Id
    to: Id
    body: Any

    def __post_init__(self) -> None:
        try:
            encoded = msgspec.json.encode(self.body)
        except (ValueError, TypeError, OverflowError, RecursionError):
            raise ValueError(say("`body` is not plain JSON")) from None
        if len(encoded) > 4096:
            raise ValueError(say("`body` is over 4 kB"))
        self.body = msgspec.json.decode(encoded)

    def check_names(self, graph: Graph, vehicles: Container[str]) -> None:
        need("vehicle", (self.train, self.to), vehicles)


class Waiting(Struct, frozen=True):
    """Why a train's authority ends where it does, in a word; with the train, switch or block concerned."""

    why: Id
    other: Id | None = field(default=None, name="for")
    block: Id | None = None


class ReportAuthority(Event, tag="authority"):
    """The movement authority that a train has worked out for itself."""

    train: Id
    spans: Annotated[tuple[Span, ...], Meta(max_length=1000)]
    waiting: Waiting | None = None

    def check_names(self, graph: Graph, vehicles: Container[str]) -> None:
        need("vehicle", (self.train,), vehicles)
        for span in self.spans:
            if span.start > span.end:
                raise Refusal("invalid", say("In a span on {track}, `from` is above `to`.", track=span.track))
            candidates(graph, Place(span.track, span.end))


class RevokeReservations(Command, tag="reservation.revoke"):
    """Frees all that a dead train holds, once it has been placed."""

    train: Id
    note: Note = ""
