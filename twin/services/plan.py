"""Giving a train its service, changing the plan, and taking it away."""

from collections.abc import Sequence

from twin import alarms, events
from twin.outcome import Json, Refusal
from twin.railway import Railway
from twin.services import progress
from twin.services.sites import sites
from twin.services.state import Call, Run
from twin.times import parse_time
from twin.track.graph import Graph
from twin.trains.consist import need_train

__all__ = ["Call", "amend", "assign", "checked_calls", "release", "remaining_calls", "view"]


def remaining_calls(railway: Railway, train: str) -> list[Call]:
    """The calls that the train has yet to reach. The last is its destination."""
    run, known = railway.memory.services.get(train), sites(railway.graph)
    return [call for call in run.calls[run.next + run.standing :] if call.station in known] if run else []


def assign(railway: Railway, event: events.AssignService) -> None:
    need_train(railway, event.train)
    calls, runs = checked_calls(railway.graph, event.calls), railway.memory.services
    holder = _train_running(railway, event.service, event.day)
    if holder == event.train:
        _replan(railway, holder, calls)
        return
    if holder is not None:
        detail = f"Train {holder} runs service {event.service}. Release it first."
        raise Refusal("conflict", detail, trains=[holder])
    if event.train in runs:
        _drop(railway, event.train)
    runs[event.train] = Run(event.service, event.day, calls)
    railway.decide("services", event.train)
    progress.note(railway, event.train, "assigned", by=railway.by)
    progress.refresh(railway, event.train)


def amend(railway: Railway, event: events.AmendService) -> None:
    calls = checked_calls(railway.graph, event.calls) if event.calls else None
    if (train := _train_running(railway, event.service, event.day)) is None:
        return
    if calls:
        _replan(railway, train, calls)
    else:
        _drop(railway, train)


def release(railway: Railway, event: events.ReleaseService) -> None:
    if event.train not in railway.memory.services:
        raise Refusal("not_found", f"Train {event.train} has no service.")
    _drop(railway, event.train)


def checked_calls(graph: Graph, planned: Sequence[events.PlannedCall]) -> list[Call]:
    if len(planned) < 2:
        raise Refusal("invalid", "A service needs at least two calls.")
    calls: list[Call] = []
    for number, call in enumerate(planned, 1):
        if call.station not in sites(graph):
            raise Refusal("not_found", f"There is no station {call.station} in this area.")
        try:
            times = [parse_time(time) for time in (call.arrival, call.departure) if time is not None]
        except ValueError as error:
            raise Refusal("invalid", f"A time of call {number}, at {call.station}, {error}.") from None
        if not times:
            raise Refusal("invalid", f"Call {number}, at {call.station}, needs an `arrival` or a `departure`.")
        if times[-1] < times[0] or (calls and times[0] < calls[-1].departure):
            raise Refusal("invalid", f"The times run backwards at call {number}, at {call.station}.")
        calls.append(Call(call.station, times[0], times[-1]))
    return calls


def view(railway: Railway, train: str) -> Json | None:
    run = railway.memory.services.get(train)
    if run is None:
        return None
    ahead, names = remaining_calls(railway, train), {s.id: s.name or s.id for s in railway.graph.network.stations}
    return {
        "id": run.service,
        "day": run.day,
        "state": "finished" if run.finished else "running" if run.next else "ready" if run.standing else "assigned",
        "destination": run.calls[-1].station,
        "at": run.calls[run.next].station if run.standing else None,
        "next": ahead[0].station if ahead else None,
        "delay": run.delay,
        "calls": [
            {"station": call.station, "name": names.get(call.station, call.station)}
            | {"arrival": call.arrival, "departure": call.departure, "arrived": call.arrived, "departed": call.departed}
            for call in run.calls
        ],
    }


def _train_running(railway: Railway, service: str, day: str | None) -> str | None:
    """A service given with no day is the same as that of any day."""
    for train, run in sorted(railway.memory.services.items()):
        if run.service == service and (day is None or run.day in (None, day)):
            return train
    return None


def _replan(railway: Railway, train: str, calls: list[Call]) -> None:
    """What the train has done stays done, at the calls that the new plan still has."""
    run, place, standing = railway.memory.services[train], 0, False
    stations = [call.station for call in calls]
    for index, old in enumerate(run.calls[: run.next + run.standing]):
        if old.station in stations[place:]:
            found = stations.index(old.station, place)
            # In a plan that starts later, a station's return visit must not pass for the dropped first one.
            if {call.station for call in run.calls[index + 1 :]}.isdisjoint(stations[place:found]):
                calls[found].arrived, calls[found].departed = old.arrived, old.departed
                place, standing = found + 1, index == run.next
    if stations != [call.station for call in run.calls]:
        run.joined = None
    standing = standing or place == len(calls)
    run.calls, run.next, run.standing, run.met_at, run.nearest = calls, place - standing, standing, None, None
    railway.decide("services", train)
    progress.note(railway, train, "replanned", by=railway.by)
    progress.refresh(railway, train)


def _drop(railway: Railway, train: str) -> None:
    progress.note(railway, train, "released", by=railway.by)
    del railway.memory.services[train]
    railway.decide("services", train)
    alarms.clear_alarm(railway, "off_service", train)
