"""Events about where trains are."""

from collections.abc import Container
from typing import Annotated

from msgspec import Meta

from twin.railway.events import Command, Count, Event, Speed, Time, need
from twin.track.graph import Graph
from twin.track.network import Amount, Direction, Id, Latitude, Longitude
from twin.track.places import Place, candidates


class Position(Event, tag="position"):
    """A train's own report of where it is, with the margins that hold for one cycle."""

    train: Id
    front: Place
    direction: Direction
    speed: Speed
    ahead: Amount
    behind: Amount
    rear: Place | None = None
    axles: Count | None = None
    intact: bool | None = None
    doubtful: bool = False  # its instruments are known to be wrong, so the margins may not hold

    def check_names(self, graph: Graph, vehicles: Container[str]) -> None:
        need("vehicle", (self.train,), vehicles)
        candidates(graph, self.front)
        if self.rear is not None:
            candidates(graph, self.rear)


class Odometry(Event, tag="odometry"):
    """From a train that knows only its speed, and perhaps where GNSS has its front."""

    train: Id
    speed: Speed
    gnss: Place | None = None

    def check_names(self, graph: Graph, vehicles: Container[str]) -> None:
        need("vehicle", (self.train,), vehicles)
        if self.gnss is not None and self.gnss.lat is None:
            candidates(graph, self.gnss)


class Gnss(Event, tag="gnss"):
    """All that a phone or tracker knows. `accuracy` is in metres."""

    train: Id
    lat: Latitude
    lon: Longitude
    accuracy: Amount | None = None
    speed: Speed | None = None


class OfferPosition(Event, tag="position.offer"):
    """Where the driver says that the train stands, for the dispatcher to accept."""

    train: Id
    front: Place
    direction: Direction

    def check_names(self, graph: Graph, vehicles: Container[str]) -> None:
        need("vehicle", (self.train,), vehicles)
        candidates(graph, self.front)


class DeclineOffer(Command, tag="position.decline"):
    """The driver's offer is not taken."""

    train: Id


class RequestPosition(Command, tag="position.request"):
    """Asks the train to report now."""

    train: Id


class SetReporting(Command, tag="reporting.set"):
    """Tells the train when to report: every `period` seconds, at marked points, both, or only when asked."""

    train: Id
    period: Annotated[float, Meta(ge=0.1, le=86_400)] | None
    at_points: bool = False


class PlaceTrain(Command, tag="place"):
    """The train stands at this spot. It was seen there at `observed_at`, or when its driver offered it, or now."""

    times = ("observed_at",)

    train: Id
    front: Place
    direction: Direction
    observed_at: Time | None = None

    def check_names(self, graph: Graph, vehicles: Container[str]) -> None:
        need("vehicle", (self.train,), vehicles)
        candidates(graph, self.front)
