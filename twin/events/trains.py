"""Events about where trains are, and what they are made of."""

from typing import Annotated

from msgspec import Meta, Struct

from twin.events.base import Command, Count, Event, Ids, Note, Speed
from twin.track.network import Amount, Direction, Id, Kilometre, Latitude, Longitude, Vehicle


class Place(Struct, frozen=True):
    """A location as a sender gives it: `track` and `offset`, `line` and `km`, or `lat` and `lon`."""

    track: Id | None = None
    offset: Annotated[float, Meta(ge=-1e9, le=1e9)] | None = None
    line: Id | None = None
    km: Kilometre | Id | None = None
    lat: Latitude | None = None
    lon: Longitude | None = None

    def __post_init__(self) -> None:
        if self.km is None and None in (self.track, self.offset) and None in (self.lat, self.lon):
            raise ValueError("A location needs `track` and `offset`, `line` and `km`, or `lat` and `lon`")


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


class Odometry(Event, tag="odometry"):
    """From a train that knows only its speed, and perhaps where GNSS has its front."""

    train: Id
    speed: Speed
    gnss: Place | None = None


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
    """The train stands at this spot."""

    train: Id
    front: Place
    direction: Direction


class Couple(Command, tag="couple"):
    """Vehicles are added behind the train."""

    train: Id
    vehicles: Ids


class Uncouple(Command, tag="uncouple"):
    """Vehicles are taken off the end of the train."""

    train: Id
    vehicles: Ids


class RemoveTrain(Command, tag="train.remove"):
    """The train is off the line."""

    train: Id
    note: Note = ""


class RegisterVehicle(Command, tag="vehicle.register"):
    """Adds a vehicle that the network file lacks."""

    vehicle: Vehicle
