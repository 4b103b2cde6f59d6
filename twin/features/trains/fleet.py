"""The vehicle register, and taking a train off the line by hand."""

from collections.abc import Callable

from twin.features.trains import events, presence
from twin.features.trains.consist import need_train
from twin.kernel.hook import Hook
from twin.kernel.outcome import Refusal
from twin.kernel.texts import say
from twin.railway import Railway
from twin.track.checks import vehicle_problems

EXPECTED = Hook[Callable[[Railway, str], bool]]()  # whether a train is in use, even if it is not on the line


def register(railway: Railway, event: events.RegisterVehicle) -> None:
    vehicle = event.vehicle
    if railway.vehicles.get(vehicle.id, vehicle) != vehicle:
        raise Refusal("invalid", say("The register already has a different vehicle {vehicle}.", vehicle=vehicle.id))
    for problem in vehicle_problems(vehicle):
        raise Refusal("invalid", problem)
    enter(railway, event)


def enter(railway: Railway, event: events.RegisterVehicle) -> None:
    railway.memory.registered[event.vehicle.id] = event.vehicle
    railway.decide("registered", event.vehicle.id)
    railway.load_fleet()
    for name in sorted(railway.maybe_occupied):
        railway.block_changed(name)  # the CTC may be naming it already
    railway.changes.trains.update(railway.trains)  # the unknown margin may have grown


def remove(railway: Railway, event: events.RemoveTrain) -> None:
    need_train(railway, event.train)
    if event.train not in railway.trains:
        raise Refusal("not_found", say("Train {train} is not on the line.", train=event.train))
    need_no_holds(railway, event.train)
    presence.take_off(railway, event.train, event.note or say("removed by the dispatcher"))


def need_no_holds(railway: Railway, train: str) -> None:
    for holder in railway.holds.of_train(train):
        raise holder.refusal("conflict", say("There is still {holder}.", holder=holder))
