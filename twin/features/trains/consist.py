"""A train's figures, with all that is coupled to it."""

from twin.kernel.outcome import Refusal
from twin.kernel.texts import say
from twin.railway import Railway
from twin.track.network import Vehicle


def members(railway: Railway, train: str) -> list[str]:
    return [train, *railway.memory.coupled.get(train, ())]


def consist(railway: Railway, train: str) -> Vehicle:
    """The whole train as if it were one vehicle, with the worst case of its members' figures."""
    if train not in railway.consists:
        units = [railway.vehicles[name] for name in members(railway, train)]
        railway.consists[train] = Vehicle(
            id=train,
            length=sum(unit.length for unit in units),
            axles=sum(unit.axles for unit in units),
            front_overhang=units[0].front_overhang,
            rear_overhang=units[-1].rear_overhang,
            max_speed=max(unit.max_speed for unit in units),
            max_reverse_speed=max(unit.max_reverse_speed for unit in units),
            acceleration=max(unit.acceleration for unit in units),
            braking=min(unit.braking for unit in units),
        )
    return railway.consists[train]


def need_train(railway: Railway, name: str) -> None:
    if leader := railway.coupled_to.get(name):
        raise Refusal(
            "conflict",
            say("Vehicle {vehicle} is coupled to train {train}, which reports for it.", vehicle=name, train=leader),
            trains=[leader],
        )


def set_coupled(railway: Railway, train: str, vehicles: list[str]) -> None:
    for name in railway.memory.coupled.pop(train, ()):
        del railway.coupled_to[name]
    if vehicles:
        railway.memory.coupled[train] = vehicles
        railway.coupled_to.update(dict.fromkeys(vehicles, train))
    railway.consists.pop(train, None)
    railway.changed("coupled", train)
    railway.decide("trains", train)
