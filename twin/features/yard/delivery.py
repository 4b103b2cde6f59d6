"""Whether the yard's messages are still true after waiting."""

from twin.features.trains import envelope
from twin.features.yard import messages, sensors
from twin.features.yard.state import Yard
from twin.railway import Railway
from twin.railway.feature import Addressee

SENSOR = Addressee("sensor", lambda railway, to: railway.parts[Yard].sensor_routes.get(to))


def is_restored(railway: Railway, message: messages.RestorePosition) -> bool:
    train = railway.trains.get(message["to"])
    return train is not None and train.report.source == "stabled" and not (train.watch or train.stale)


def is_lost(railway: Railway, message: messages.Relocalise) -> bool:
    train = railway.trains.get(message["to"])
    return train is None or (not train.watch and (train.moved or not envelope.is_fresh(train)))


def watch_goes_on(railway: Railway, message: messages.SensorOn | messages.SensorQuery) -> bool:
    train = railway.trains.get(message["train"])
    return train is not None and train.watch is not None and train.watch.id == message["watch"]


def is_idle(railway: Railway, message: messages.SensorOff) -> bool:
    return not sensors.watched_by(railway, message["to"])


def is_the_mode(railway: Railway, message: messages.SensorMode) -> bool:
    return message["to"] in railway.graph.sensors and sensors.mode_of(railway, message["to"]) == message["mode"]
