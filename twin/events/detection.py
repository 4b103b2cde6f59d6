"""Events about blocks and switches."""

from typing import Annotated

from msgspec import Meta, field

from twin.events.base import Command, Count, Event, Note
from twin.track.network import Id


class Axles(Event, tag="axles"):
    """The axles that a counter has in a block."""

    block: Id
    count: Annotated[int, Meta(ge=-100_000, le=100_000)] | None = None
    disturbed: bool = False

    def __post_init__(self) -> None:
        if self.count is None and not self.disturbed:
            raise ValueError("needs `count`, or `disturbed: true`")


class AxlesPassed(Event, tag="axles_passed"):
    """A raw wheel sensor: axles that crossed from one block into another. Null stands for a border."""

    count: Count
    origin: Id | None = field(default=None, name="from")
    to: Id | None = None

    def __post_init__(self) -> None:
        if self.origin == self.to:
            raise ValueError("`from` and `to` must be different blocks, or a block and null")


class Occupancy(Event, tag="occupancy"):
    """A track circuit, or the CTC's view of a block."""

    block: Id
    occupied: bool
    train: Id | None = None


class SwitchReport(Event, tag="switch"):
    """How a switch lies; null when it is not detected."""

    switch: Id
    position: Id | None
    locked: bool = False
    failed: bool = False


class ClearBlock(Command, tag="block.clear"):
    """The dispatcher's word that a block is empty."""

    block: Id
    note: Note = ""


class CommandSwitch(Event, tag="switch.command"):
    """Throws a switch, for a train or, with no `train`, for the dispatcher."""

    asks = True

    sender = "either"

    switch: Id
    position: Id
    train: Id | None = None
