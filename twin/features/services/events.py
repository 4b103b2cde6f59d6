"""Events that tie a train to a service of the timetable."""

from typing import Annotated

from msgspec import Meta, Struct

from twin.railway.events import Command
from twin.track.network import Id


class PlannedCall(Struct, frozen=True):
    """One time may be left out, and is then the same as the other."""

    station: Id
    arrival: float | str | None = None
    departure: float | str | None = None


class AssignService(Command, tag="service.assign"):
    """The train runs this service. The plan travels with it, so that a replay needs no timetable."""

    train: Id
    service: Id
    calls: Annotated[tuple[PlannedCall, ...], Meta(max_length=500)]
    day: Id | None = None


class AmendService(Command, tag="service.amend"):
    """A new plan for whichever train runs this service, if any does. With no calls it is cancelled."""

    service: Id
    calls: Annotated[tuple[PlannedCall, ...], Meta(max_length=500)]
    day: Id | None = None


class ReleaseService(Command, tag="service.release"):
    """The train has no service any more."""

    train: Id
