"""Events about stabled trains and their sensors."""

from collections.abc import Container
from typing import Annotated, Literal

from msgspec import Meta

from twin.kernel.texts import say
from twin.railway.events import Command, Event, Note, Seq, need
from twin.track.graph import Graph
from twin.track.network import Amount, Direction, Id

SensorMode = Literal["push", "query"]


class Stable(Event, tag="stable"):
    """The train is being shut down where it stands."""

    sender = "either"

    train: Id


class Wake(Event, tag="wake"):
    """The train is being started, and asks where it is."""

    sender = "either"

    train: Id


class BeaconPassed(Event, tag="beacon"):
    """The train's front has passed a beacon."""

    train: Id
    beacon: Id

    def check_names(self, graph: Graph, vehicles: Container[str]) -> None:
        need("vehicle", (self.train,), vehicles)
        need("beacon", (self.beacon,), graph.beacons)


class Scan(Event, tag="scan"):
    """A yard sensor's range profile (`start`, `step`, `samples`), or its `image`: a PNG or JPEG in base64."""

    sensor: Id
    start: Amount = 0.0
    step: Annotated[float, Meta(gt=0, le=10)] | None = None
    samples: Annotated[list[Annotated[float, Meta(ge=-1e12, le=1e12)]], Meta(min_length=8, max_length=8192)] | None = (
        None
    )
    image: Annotated[str, Meta(min_length=1, max_length=400_000)] | None = None

    def __post_init__(self) -> None:
        if (self.image is None) == (self.samples is None) or (self.samples is not None and self.step is None):
            raise ValueError(say("needs either `step` and `samples`, or `image`"))

    def check_names(self, graph: Graph, vehicles: Container[str]) -> None:
        need("yard sensor", (self.sensor,), graph.sensors)


class Displacement(Event, tag="displacement"):
    """A verdict on a stabled train. `distance` is away from the sensor; `direction` is the way that the train faces."""

    times = ("watched_since",)

    sensor: Id
    moved: bool
    distance: Annotated[float, Meta(ge=-1e7, le=1e7)] | None = None
    direction: Direction | None = None
    watched_since: float | None = None
    watching: bool = True  # False if the sensor is blinded or frozen, or cannot find the vehicle
    suspect: bool = False  # it looks like a movement, which the next scan will settle
    watch: Seq | None = None  # as given in `sensor_on`

    def check_names(self, graph: Graph, vehicles: Container[str]) -> None:
        need("yard sensor", (self.sensor,), graph.sensors)


class Conditions(Event, tag="conditions"):
    """The weather in the yard: how many metres one can see."""

    sender = "either"

    visibility: Amount


class SetSensorMode(Command, tag="sensor.mode"):
    """Whether a sensor reports as it goes, or keeps its verdict until asked."""

    sensor: Id
    mode: SensorMode
    note: Note = ""

    def check_names(self, graph: Graph, vehicles: Container[str]) -> None:
        need("yard sensor", (self.sensor,), graph.sensors)
