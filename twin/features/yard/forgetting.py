"""Dropping what is known of a train, a sensor or a beacon that has gone."""

from twin.features.yard import sensors
from twin.features.yard.state import Yard
from twin.railway import Railway
from twin.railway.state import TrainState
from twin.track.alteration import Alteration
from twin.track.graph import Graph


def forget_train(railway: Railway, train: TrainState) -> None:
    sensors.end_watch(railway, train, "removed")
    forget_vehicle(railway, train.id)


def forget_vehicle(railway: Railway, name: str) -> None:
    railway.parts[Yard].beacons.pop(name, None)


def forget_track(old: Railway, new: Graph, alteration: Alteration) -> None:
    memory = old.parts[Yard]
    for name in [name for name in memory.sensor_modes if name not in new.sensors]:
        del memory.sensor_modes[name]
    for name, passing in list(memory.beacons.items()):
        if new.beacons.get(passing.beacon) != old.graph.beacons[passing.beacon]:
            del memory.beacons[name]
