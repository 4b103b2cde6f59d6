"""Events about which vehicles there are."""

from msgspec import Struct

from twin.railway.events import Command, Note
from twin.track.network import Id, Vehicle


class RemoveTrain(Command, tag="train.remove"):
    """The train is off the line."""

    train: Id
    note: Note = ""


class RegisterVehicle(Command, tag="vehicle.register"):
    """Adds a vehicle that the network file lacks."""

    vehicle: Vehicle


class AboutTrain(Struct):
    """A question that names a train."""

    train: Id
