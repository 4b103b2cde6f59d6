"""What this feature sends, and whether that is still true after waiting."""

from collections.abc import Callable
from typing import Literal, NotRequired, TypedDict

from twin.features.radio_block import events
from twin.features.radio_block.state import RadioBlock, WarrantState
from twin.railway import Railway
from twin.railway.railway import Message
from twin.track.network import Direction

LegView = TypedDict("LegView", {"track": str, "from": float, "to": float, "direction": Direction})


class Mode(Message):
    """The area's mode has changed."""

    type: Literal["mode"]
    mode: events.Mode


class Warrant(Message):
    """A warrant to read. With `cab`, a cab page shows it too, and will answer."""

    type: Literal["warrant"]
    warrant: str
    text: str
    limit: str
    cab: NotRequired[bool]


class WarrantInForce(Message):
    """The read-back was right. `caution` is the blocks, and `check` the switches, that the text warns of."""

    type: Literal["warrant_in_force"]
    warrant: str
    limit: str
    path: list[LegView]
    caution: list[str]
    check: dict[str, str]


class WarrantCancel(Message):
    """The train is to stop."""

    type: Literal["warrant_cancel"]
    warrant: str
    text: str


class WarrantEnded(Message):
    """The warrant holds nothing any more."""

    type: Literal["warrant_ended"]
    warrant: str
    state: WarrantState


class Notice(Message):
    """A notice to read. With `cab`, a cab page shows it too, and will answer."""

    type: Literal["notice"]
    notice: str
    text: str
    template: str
    cab: NotRequired[bool]


def is_the_mode(railway: Railway, message: Mode) -> bool:
    return railway.parts[RadioBlock].mode == message["mode"]


def warrant_is(*states: WarrantState) -> Callable[[Railway, Warrant | WarrantInForce], bool]:
    def still_true(railway: Railway, message: Warrant | WarrantInForce) -> bool:
        warrant = railway.parts[RadioBlock].warrants.get(message["warrant"])
        return warrant is not None and warrant.state in states

    return still_true


def lifts_no_later_stop(railway: Railway, message: Notice) -> bool:
    return message["template"] != "resume" or message["to"] not in railway.parts[RadioBlock].stopped
