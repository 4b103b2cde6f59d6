"""Events of the blocks' tables, and between trains' controllers."""

from typing import Annotated, Any

import msgspec
from msgspec import Meta, Struct, field

from twin.events.base import BlockEnd, Command, Event, Note, Seq, Time
from twin.track.network import Id, Span


class TableRequest(Event, kw_only=True):
    """Base of what a train asks of a block's table. `ref` comes back in the answer."""

    train: Id
    block: Id
    ref: Seq | None = None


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
            raise ValueError("`body` is not plain JSON") from None
        if len(encoded) > 4096:
            raise ValueError("`body` is over 4 kB")
        self.body = msgspec.json.decode(encoded)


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


class RevokeReservations(Command, tag="reservation.revoke"):
    """Frees all that a dead train holds, once it has been placed."""

    train: Id
    note: Note = ""
