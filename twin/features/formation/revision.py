"""The vehicles that trains are made of, and a new revision of their register."""

from collections.abc import Iterator

from twin.features.trains.consist import members
from twin.features.trains.fleet import EXPECTED
from twin.kernel.outcome import Refusal
from twin.kernel.texts import say
from twin.railway import Railway
from twin.track.alteration import Alteration
from twin.track.graph import Graph
from twin.track.network import Vehicle


def promised(old: Railway, new: Graph, alteration: Alteration) -> Iterator[Refusal]:
    memory, fleet = old.memory, old.memory.registered | new.vehicles
    on_the_line = dict.fromkeys([*old.trains, *memory.coupled])
    for train in old.vehicles:
        expected = any(expects(old, train) for expects in old.hooks[EXPECTED]) or old.holds.of_train(train)
        for name in members(old, train) if expected or train in on_the_line else ():
            if name not in fleet:
                yield Refusal(
                    "occupied",
                    say("The new register lacks vehicle {vehicle}, which is in use.", vehicle=name),
                    trains=[train],
                )
            elif train in on_the_line and _build(fleet[name]) != _build(old.vehicles[name]):
                detail = say(
                    "The new register changes the length, axles or overhangs of {vehicle}, which is on the line.",
                    vehicle=name,
                )
                yield Refusal("occupied", detail, trains=[train])


def _build(vehicle: Vehicle) -> object:
    return vehicle.length, vehicle.axles, vehicle.front_overhang, vehicle.rear_overhang
