"""The tables behind a network file. All but Revision and Change are the area's draft."""

from ops.track.models.area import Area, Revision
from ops.track.models.change import Change
from ops.track.models.lineside import Beacon, Block, Platform, Signal, Span, Station, YardSensor
from ops.track.models.topology import BufferStop, Flank, KilometreBreak, Link, Switch, SwitchPath, Track
from ops.track.models.vehicle import Vehicle

__all__ = [
    "Area",
    "Beacon",
    "Block",
    "BufferStop",
    "Change",
    "Flank",
    "KilometreBreak",
    "Link",
    "Platform",
    "Revision",
    "Signal",
    "Span",
    "Station",
    "Switch",
    "SwitchPath",
    "Track",
    "Vehicle",
    "YardSensor",
]
