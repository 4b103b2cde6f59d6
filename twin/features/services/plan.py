"""Giving a train its service, changing the plan, and taking it away."""

from collections.abc import Iterator, Sequence

from twin.features import alarms
from twin.features.services import events, progress
from twin.features.services.sites import sites
from twin.features.services.state import Call, Run, Services
from twin.features.trains.consist import need_train
from twin.kernel.outcome import Refusal
from twin.kernel.texts import say
from twin.kernel.times import parse_time
from twin.railway import Railway
from twin.track.alteration import Alteration
from twin.track.graph import Graph


def remaining_calls(railway: Railway, train: str) -> list[Call]:
    """The calls that the train has yet to reach. The last is its destination."""
    run, known = railway.parts[Services].services.get(train), sites(railway.graph)
    return [call for call in run.calls[run.next + run.standing :] if call.station in known] if run else []


def assign(railway: Railway, event: events.AssignService) -> None:
    need_train(railway, event.train)
    calls, runs = checked_calls(railway.graph, event.calls), railway.parts[Services].services
    holder = _train_running(railway, event.service, event.day)
    if holder == event.train:
        _replan(railway, holder, calls)
        return
    if holder is not None:
        detail = say("Train {train} runs service {service}. Release it first.", train=holder, service=event.service)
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
    if event.train not in railway.parts[Services].services:
        raise Refusal("not_found", say("Train {train} has no service.", train=event.train))
    _drop(railway, event.train)


def checked_calls(graph: Graph, planned: Sequence[events.PlannedCall]) -> list[Call]:
    if len(planned) < 2:
        raise Refusal("invalid", say("A service needs at least two calls."))
    calls: list[Call] = []
    for number, call in enumerate(planned, 1):
        if call.station not in sites(graph):
            raise Refusal("not_found", say("There is no station {name} in this area.", name=call.station))
        try:
            times = [parse_time(time) for time in (call.arrival, call.departure) if time is not None]
        except ValueError as error:
            raise Refusal(
                "invalid",
                say("A time of call {n}, at {station}, {problem}.", n=number, station=call.station, problem=error),
            ) from None
        if not times:
            raise Refusal(
                "invalid",
                say("Call {n}, at {station}, needs an `arrival` or a `departure`.", n=number, station=call.station),
            )
        if times[-1] < times[0] or (calls and times[0] < calls[-1].departure):
            raise Refusal(
                "invalid", say("The times run backwards at call {n}, at {station}.", n=number, station=call.station)
            )
        calls.append(Call(call.station, times[0], times[-1]))
    return calls


def promised(old: Railway, new: Graph, alteration: Alteration) -> Iterator[Refusal]:
    gone = {station.id for station in old.graph.network.stations} - {station.id for station in new.network.stations}
    for train, run in old.parts[Services].services.items():
        for call in () if run.finished else run.calls[run.next :]:
            if call.station in gone:
                detail = say(
                    "The new track lacks station {station}, where train {train} has still to call.",
                    station=call.station,
                    train=train,
                )
                yield Refusal("conflict", detail, trains=[train])


def _train_running(railway: Railway, service: str, day: str | None) -> str | None:
    """A service given with no day is the same as that of any day."""
    for train, run in sorted(railway.parts[Services].services.items()):
        if run.service == service and (day is None or run.day in (None, day)):
            return train
    return None


def _replan(railway: Railway, train: str, calls: list[Call]) -> None:
    """What the train has done stays done, at the calls that the new plan still has."""
    run, place, standing = railway.parts[Services].services[train], 0, False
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
    del railway.parts[Services].services[train]
    railway.decide("services", train)
    alarms.clear_alarm(railway, "off_service", train)
