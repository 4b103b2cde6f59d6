"""The yard sensors: which one can see a train, and how each reports."""

from typing import cast

from twin.features import alarms
from twin.features.trains.consist import consist
from twin.features.yard import events, messages
from twin.features.yard.events import SensorMode
from twin.features.yard.state import Yard
from twin.railway import Railway
from twin.railway.state import Sight, TrainState, Watch
from twin.track.network import YardSensor
from twin.track.walk import about_turn, distance_to


def mode_of(railway: Railway, sensor: str) -> SensorMode:
    return cast(SensorMode, railway.parts[Yard].sensor_modes.get(sensor) or railway.graph.sensors[sensor].mode)


def watched_by(railway: Railway, sensor: str) -> list[tuple[TrainState, Watch, Sight]]:
    """The trains that a sensor is watching, nearest first."""
    found = [
        (train, train.watch, train.watch.sight)
        for train in map(railway.trains.__getitem__, sorted(railway.asleep))
        if train.watch and train.watch.sight and train.watch.sight.sensor == sensor
    ]
    return sorted(found, key=lambda entry: entry[2].near)


def gateway_watching(railway: Railway, train: str) -> str | None:
    watch = railway.trains[train].watch
    return railway.parts[Yard].sensor_routes.get(watch.sight.sensor) if watch and watch.sight else None


def best_sight(railway: Railway, train: TrainState) -> Sight | None:
    """The sensor that is nearest to the train, of those that have any part of it in range."""
    sights = [sight for sensor in railway.graph.sensors.values() if (sight := _sight(railway, sensor, train))]
    return min(sights, key=lambda sight: (sight.near, sight.sensor), default=None)


def end_watch(railway: Railway, train: TrainState, result: str) -> None:
    watch, train.watch = train.watch, None
    if watch is None:
        return
    railway.asleep.discard(train.id)
    railway.train_changed(train.id)
    railway.record("yard", train.id, step="woken", watch=watch.id, result=result)
    alarms.clear_alarm(railway, "not_watched", train.id)
    if watch.sight:
        railway.changed("sensors", watch.sight.sensor)
        if not watched_by(railway, watch.sight.sensor):
            railway.send(messages.SensorOff(type="sensor_off", to=watch.sight.sensor))


def set_mode(railway: Railway, event: events.SetSensorMode) -> None:
    if mode_of(railway, event.sensor) == event.mode:
        return
    railway.parts[Yard].sensor_modes[event.sensor] = event.mode
    railway.decide("sensor_modes", event.sensor)
    railway.send(messages.SensorMode(type="sensor_mode", to=event.sensor, mode=event.mode))
    railway.record("register", event.sensor, step=f"sensor set to {event.mode}", by=railway.by, text=event.note)
    railway.changed("sensors", event.sensor)
    for train, watch, _ in watched_by(railway, event.sensor):
        watch.kept_quiet = watch.kept_quiet or event.mode == "query"
        railway.train_changed(train.id)


def note_conditions(railway: Railway, event: events.Conditions) -> None:
    if event.at >= railway.parts[Yard].visibility_at:
        railway.parts[Yard].visibility, railway.parts[Yard].visibility_at = event.visibility, event.at


def _sight(railway: Railway, sensor: YardSensor, train: TrainState) -> Sight | None:
    graph, report, length = railway.graph, train.report, consist(railway, train.id).length
    eye = (sensor.track, min(sensor.offset, graph.tracks[sensor.track].length), sensor.direction == "up")
    seen = [
        (found[0], found[1] == facing[2])
        for facing in (report.front, *map(about_turn, report.rears))
        if (found := distance_to(graph, eye, facing[0], facing[1], sensor.range + length))
    ]
    beside = any(track == eye[0] and start <= eye[1] <= end for track, start, end in report.body)
    if not seen or (min(seen)[0] > sensor.range and not beside):
        return None
    near, faces_away = 0.0 if beside else min(seen)[0], min(seen)[1]
    faces = "up" if faces_away == eye[2] else "down"
    far = max(seen)[0] if beside else near + length
    return Sight(sensor.id, round(near, 3), round(far, 3), max(report.ahead, report.behind), faces)
