"""Stored data that is not as it was written."""

import zlib
from collections.abc import Callable
from typing import NamedTuple

import msgspec

from twin.kernel.texts import say, say_n


class Damage(NamedTuple):
    place: str  # the start of a sentence
    mend: Callable[[], object] | None = None  # None: only a backup has it
    loses_events: bool = False


class Damaged(Exception):
    """An area cannot go on, or a moment be rebuilt. The text is a `Damage.place`."""


def checksum(data: bytes, *numbers: int) -> int:
    """Of a row's data, and of the numbers that say where it belongs."""
    return zlib.crc32(data, zlib.crc32(repr(numbers).encode()))


def network_checksum(network: object) -> int:
    """Of the network as the database gives it back, which may be in another order."""
    return checksum(msgspec.json.encode(network, order="sorted"))


def events_damaged(first: int, last: int) -> str:
    last = max(first, last)  # either may be what is damaged
    return say_n(
        "event {first} of its journal is damaged",
        "events {first} to {last} of its journal are damaged",
        last - first + 1,
        first=first,
        last=last,
    )


def events_missing(first: int, last: int) -> str:
    return say_n(
        "event {first} of its journal is missing",
        "events {first} to {last} of its journal are missing",
        last - first + 1,
        first=first,
        last=last,
    )


def snapshot_damaged(position: int) -> str:
    return say("its snapshot at event {position} is damaged", position=position)


def decisions_damaged(position: int) -> str:
    return say("the record of what was decided up to event {position} is damaged", position=position)


def message_damaged(to: str) -> str:
    return say("a message that was waiting for {to} is damaged", to=to)


def revision_damaged(number: int) -> str:
    return say("its track revision {number} is damaged", number=number)
