"""Events about blocks and switches."""

from collections.abc import Container
from typing import Annotated

from msgspec import Meta, field

from twin.kernel.holds import lying
from twin.kernel.outcome import Refusal
from twin.kernel.texts import joined, say
from twin.railway.events import Command, Count, Event, Note, need
from twin.track.graph import Graph
from twin.track.network import Id


class Axles(Event, tag="axles"):
    """The axles that a counter has in a block."""

    block: Id
    count: Annotated[int, Meta(ge=-100_000, le=100_000)] | None = None
    disturbed: bool = False

    def __post_init__(self) -> None:
        if self.count is None and not self.disturbed:
            raise ValueError(say("needs `count`, or `disturbed: true`"))

    def check_names(self, graph: Graph, vehicles: Container[str]) -> None:
        need("block", (self.block,), graph.blocks)
        if graph.blocks[self.block].detection != "axle_counter":
            raise Refusal("invalid", say("Block {block} has no axle counter.", block=self.block))


class AxlesPassed(Event, tag="axles_passed"):
    """A raw wheel sensor: axles that crossed from one block into another. Null stands for a border."""

    count: Count
    origin: Id | None = field(default=None, name="from")
    to: Id | None = None

    def __post_init__(self) -> None:
        if self.origin == self.to:
            raise ValueError(say("`from` and `to` must be different blocks, or a block and null"))

    def check_names(self, graph: Graph, vehicles: Container[str]) -> None:
        need("block", (self.origin, self.to), graph.blocks)


class Occupancy(Event, tag="occupancy"):
    """A track circuit, or the CTC's view of a block."""

    block: Id
    occupied: bool
    train: Id | None = None

    def check_names(self, graph: Graph, vehicles: Container[str]) -> None:
        # A train that the register lacks must not hide the occupancy, so its name is not checked.
        need("block", (self.block,), graph.blocks)
        if graph.blocks[self.block].detection == "none":
            raise Refusal("invalid", say("Block {block} has no detection in the track data.", block=self.block))


class SwitchReport(Event, tag="switch"):
    """How a switch lies; null when it is not detected."""

    switch: Id
    position: Id | None
    locked: bool = False
    failed: bool = False

    def check_names(self, graph: Graph, vehicles: Container[str]) -> None:
        _need_position(graph, self.switch, self.position)


class ClearBlock(Command, tag="block.clear"):
    """The dispatcher's word that a block is empty."""

    block: Id
    note: Note = ""

    def check_names(self, graph: Graph, vehicles: Container[str]) -> None:
        need("block", (self.block,), graph.blocks)


class CommandSwitch(Event, tag="switch.command"):
    """Throws a switch, for a train or, with no `train`, for the dispatcher."""

    asks = True

    sender = "either"

    switch: Id
    position: Id
    train: Id | None = None

    def check_names(self, graph: Graph, vehicles: Container[str]) -> None:
        need("vehicle", (self.train,), vehicles)
        _need_position(graph, self.switch, self.position)


def _need_position(graph: Graph, switch: str, position: str | None) -> None:
    need("switch", (switch,), graph.switches)
    positions = graph.switches[switch].positions
    if position is not None and position not in positions:
        known = joined(", ", map(lying, sorted(positions)))
        raise Refusal(
            "not_found",
            say(
                "Switch {switch} has no position {position}; it has {positions}.",
                switch=switch,
                position=position,
                positions=known,
            ),
        )
