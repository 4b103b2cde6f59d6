"""What this feature sends, and whether that is still true after waiting."""

from typing import Any, Literal, NotRequired, TypedDict

from twin.features.radio_block.events import Mode
from twin.kernel.outcome import Json
from twin.railway import Railway
from twin.railway.railway import Message
from twin.railway.state import Occupation
from twin.track.interval import SpanView

_Sender = TypedDict("_Sender", {"from": str})


class ReservationView(TypedDict):
    train: str
    entry: str
    exit: str
    share: list[str]
    authorised: bool
    slot: NotRequired[list[float]]


class TableView(TypedDict):
    """A block's reservations, in the order that they were made."""

    version: int
    reservations: list[ReservationView]


class ObstacleView(TypedDict):
    train: str | None
    s2: list[SpanView]


class Result(TypedDict):
    request: str
    ref: int | None
    ok: bool
    reason: NotRequired[str]
    detail: NotRequired[str]
    about: NotRequired[Json]


class Table(Message, TableView, Result):
    """The answer to a request: the table, and all that a train needs to work out its authority in the block."""

    type: Literal["table"]
    block: str
    state: Occupation
    obstacles: list[ObstacleView]
    closed: list[str]
    as_of: float
    holds: list[str]
    discriminated: bool
    mode: Mode


class Relay(Message, _Sender):
    """What another train's controller says."""

    type: Literal["relay"]
    body: Any
    sent_at: float


class ReservationsRevoked(Message):
    """The dispatcher has freed all that the train held."""

    type: Literal["reservations_revoked"]
    blocks: list[str]


def is_recent(railway: Railway, time: float) -> bool:
    return 0 <= railway.now - time <= railway.rules.report_timeout
