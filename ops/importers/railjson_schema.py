"""The parts of OSRD's RailJSON that are read. Metres, and metres a second."""

from typing import Annotated, Any, Literal

from msgspec import Meta, Struct, field

from twin.track.network import Positive

Metres = Annotated[float, Meta(ge=-1e8, le=1e8)]


class Extended(Struct, kw_only=True):
    id: str = ""
    extensions: dict[str, Any] | None = None

    def extra(self, key: str, extension: str = "sncf") -> str:
        values = (self.extensions or {}).get(extension)
        value = values.get(key) if isinstance(values, dict) else None
        return "" if value is None else str(value).strip()[:200]


class LineString(Struct):
    coordinates: list[Annotated[list[float], Meta(min_length=2)]]


class TrackSection(Extended):
    length: Positive
    geo: LineString | None = None


class Port(Struct):
    track: str
    endpoint: Literal["BEGIN", "END"]


class Node(Extended):
    ports: dict[str, Port]
    switch_type: str = ""
    track_node_type: str = ""  # its name in some releases


class Connection(Struct):
    src: str
    dst: str


class NodeType(Struct):
    id: str
    groups: dict[str, list[Connection]]


class Link(Struct):
    src: Port
    dst: Port
    id: str = ""


class Placed(Extended):
    track: str
    position: Metres


class LogicalSignal(Struct):
    settings: dict[str, Any] = {}


class Signal(Placed):
    direction: Literal["START_TO_STOP", "STOP_TO_START"]
    logical_signals: list[LogicalSignal] | None = None


class OperationalPoint(Extended):
    parts: list[Placed] = []
    name: str | None = None


class TrackRange(Struct):
    track: str
    begin: Metres
    end: Metres
    applicable_directions: str = "BOTH"


class SpeedSection(Extended):
    speed_limit: Metres | None = None
    speed_limit_by_tag: dict[str, Any] | None = None
    track_ranges: list[TrackRange] = []
    on_routes: list[str] | None = None


class Infrastructure(Struct):
    track_sections: list[TrackSection]
    switches: list[Node] = []
    track_nodes: list[Node] = []
    links: list[Link] = field(name="track_section_links", default_factory=list)  # before links were switches
    switch_types: list[NodeType] = []
    extended_switch_types: list[NodeType] = []
    extended_track_node_types: list[NodeType] = []
    detectors: list[Placed] = []
    buffer_stops: list[Placed] = []
    signals: list[Signal] = []
    operational_points: list[OperationalPoint] = []
    speed_sections: list[SpeedSection] = []
