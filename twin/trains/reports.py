"""Word of where a train is: its own report, or the dispatcher's."""

from twin import alarms, events
from twin.memory import Report, TrainState
from twin.outcome import Refusal
from twin.railway import Railway
from twin.track.walk import Cursor, about_turn, distance_to
from twin.trains import body, presence
from twin.trains.consist import consist, need_train

_TURN_SEARCH = 20_000.0  # metres


def position(railway: Railway, event: events.Position) -> None:
    _need_newest(railway, event.train, event.at)
    graph, vehicle = railway.graph, consist(railway, event.train)
    front, lie = body.cursor(graph, event.front, event.direction), railway.lie_since(event.at)
    if event.rear is None:
        spans, rears = body.behind(graph, front, vehicle.length, lie)
    else:
        spans, rears = body.between(graph, front, event.rear, vehicle.length, lie)
    report = Report("onboard", event.at, railway.received, front, rears, spans, event.speed, event.ahead, event.behind)
    train = _store(railway, event.train, report)
    railway.memory.routes[event.train] = railway.gateway
    if event.axles is not None:
        train.claimed_axles = event.axles
        if event.axles == vehicle.axles:
            alarms.clear_alarm(railway, "axle_mismatch", train.id)
        else:
            detail = f"Train {train.id} reports {event.axles} axles; the register has {vehicle.axles}."
            alarms.raise_alarm(railway, "axle_mismatch", train.id, detail)
    if event.intact is not None:
        train.intact = event.intact
        if event.intact:
            alarms.clear_alarm(railway, "train_parted", train.id)
        else:
            alarms.raise_alarm(railway, "train_parted", train.id, f"Train {train.id} reports that it is not complete.")


def place(railway: Railway, event: events.PlaceTrain) -> None:
    _need_newest(railway, event.train, event.at)
    front = body.cursor(railway.graph, event.front, event.direction)
    _store(railway, event.train, standing(railway, event.train, front, event.at))


def standing(railway: Railway, train: str, front: Cursor, at: float) -> Report:
    spans, rears = body.behind(railway.graph, front, consist(railway, train).length, railway.lie_since(at))
    return Report("manual", at, railway.received, front, rears, spans)


def remove(railway: Railway, event: events.RemoveTrain) -> None:
    need_train(railway, event.train)
    if event.train not in railway.trains:
        raise Refusal("not_found", f"Train {event.train} is not on the line.")
    presence.take_off(railway, event.train, event.note or "removed by the dispatcher")


def _need_newest(railway: Railway, name: str, at: float) -> None:
    need_train(railway, name)
    if (train := railway.trains.get(name)) and at < train.report.at:
        raise Refusal("stale", f"Train {name} has a position that is {train.report.at - at:.3g} s newer.")


def _store(railway: Railway, name: str, report: Report) -> TrainState:
    # Which end the reporting vehicle is at matters only when something is uncoupled.
    if name in railway.memory.coupled and (train := railway.trains.get(name)):
        train.turned ^= _has_turned(railway, train.report.front, report.front)
    return presence.locate(railway, name, report)


def _has_turned(railway: Railway, before: Cursor, after: Cursor) -> bool:
    if before[0] == after[0]:
        return before[2] != after[2]
    ways = [
        (found[0], (found[1] == after[2]) == backwards)
        for backwards, start in ((False, before), (True, about_turn(before)))
        if (found := distance_to(railway.graph, start, after[0], after[1], _TURN_SEARCH))
    ]
    return bool(ways) and min(ways)[1]
