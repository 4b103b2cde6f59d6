"""What this feature sends."""

from typing import Literal

from twin.features.trains.view import SpotView
from twin.features.yard import events
from twin.railway.railway import Message
from twin.track.network import Direction


class RestorePosition(Message):
    """The waking train stands where it was stabled, to within `error` metres."""

    type: Literal["restore_position"]
    front: SpotView
    direction: Direction
    error: float


class Relocalise(Message):
    """The waking train must pass two beacons, or be placed."""

    type: Literal["relocalise"]
    reason: Literal["moved", "unmonitored"]


class SensorOn(Message):
    """The sensor is to watch a train that stands from `near` to `far` metres away."""

    type: Literal["sensor_on"]
    train: str
    watch: int
    mode: events.SensorMode
    near: float
    far: float
    error: float


class SensorQuery(Message):
    """The sensor is to give the verdict that it has kept."""

    type: Literal["sensor_query"]
    train: str
    watch: int


class SensorOff(Message):
    """The sensor has nothing to watch."""

    type: Literal["sensor_off"]


class SensorMode(Message):
    """Whether the sensor is to report as it goes, or keep its verdict until asked."""

    type: Literal["sensor_mode"]
    mode: events.SensorMode
