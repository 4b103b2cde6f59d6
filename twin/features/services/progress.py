"""Following a train through its calls. A place on a service is counted in calls: 2.5 is halfway from the third."""

import math
from collections.abc import Iterable

from twin.features import alarms
from twin.features.services.sites import Site, Spot, sites
from twin.features.services.state import Run, Services
from twin.kernel.texts import say
from twin.railway import Railway
from twin.railway.state import Report

_DELAY_STEP = 10.0  # seconds between updates of a delay that is growing
_MOVED = 200.0  # metres; less may be the error in a position
_STRAYED = 1000.0  # metres away from a first call at which it is overdue; less may be shunting


def follow(railway: Railway, name: str) -> None:
    """After anything has happened to a train. One that has not moved costs a comparison."""
    run, train = railway.parts[Services].services.get(name), railway.trains.get(name)
    if run is None:
        return
    if train is None:
        run.seen = []
    elif train.report.body != run.seen:
        run.seen = list(train.report.body)
        known = sites(railway.graph)
        route = [known.get(call.station) or Site(railway.graph, []) for call in run.calls]
        if run.seen:
            (_advance if run.started else _approach)(railway, name, route, train.report)
        update_delay(railway, name)


def refresh(railway: Railway, name: str) -> None:
    """After the plan has changed."""
    railway.parts[Services].services[name].seen = []
    follow(railway, name)
    update_delay(railway, name)


def update_delay(railway: Railway, name: str) -> None:
    """The delay last seen, or the time by which the next arrival or departure is overdue if that is more."""
    run = railway.parts[Services].services.get(name)
    if run is None:
        return
    delay = _last_seen_delay(run)
    if not run.finished:
        call = run.calls[run.next]
        due = call.departure if run.standing or run.next == 0 else call.arrival
        delay = max(delay, (railway.now - due) // _DELAY_STEP * _DELAY_STEP)
        railway.timers.wake_by("service", name, max(due + (delay // _DELAY_STEP + 1) * _DELAY_STEP, railway.now + 1))
    if round(delay) != run.delay:
        run.delay = round(delay)
        railway.changed("services", name)


def note(railway: Railway, name: str, step: str, **facts: object) -> None:
    run = railway.parts[Services].services[name]
    railway.changed("services", name)
    railway.record("service", run.service, step=step, train=name, day=run.day, **facts)


def _last_seen_delay(run: Run) -> float:
    for index in range(run.next, -1, -1):
        call = run.calls[index]
        if call.departed is not None and index < run.next:
            return call.departed - call.departure
        if call.arrived is not None and index:  # to be early at the first call is not to run early
            return call.arrived - call.arrival
    if run.joined:
        place, at = run.joined
        left, due = run.calls[int(place)].departure, run.calls[math.ceil(place)].arrival
        return at - (left + (due - left) * (place % 1))
    return 0.0


def _approach(railway: Railway, name: str, route: list[Site], report: Report) -> None:
    """Before its first call a train may be anywhere, even on its own route the other way, coming to start it."""
    run = railway.parts[Services].services[name]
    place = _find(route, report, range(len(route)))
    run.met_at = place if place is None or run.met_at is None else min(run.met_at, place)
    overdue = railway.now >= run.calls[0].departure
    if place is None:
        distance = min(map(route[0].distance, _spots(report)))
        if math.isfinite(distance):
            run.nearest = distance if run.nearest is None or not overdue else min(run.nearest, distance)
            strayed = distance > run.nearest + _STRAYED
            if strayed:
                _off_service(
                    railway,
                    name,
                    say(
                        "Train {train} is moving away from {station}, the start of service {service}.",
                        train=name,
                        station=_station(railway, run, 0),
                        service=run.service,
                    ),
                )
            else:
                alarms.clear_alarm(railway, "off_service", name)
        return
    alarms.clear_alarm(railway, "off_service", name)
    if place == 0:
        _move(railway, name, place, report.at)
    elif overdue and (_heads_on(run, route, place, report) or _has_moved_on(run, route, place)):
        run.next, run.joined = math.ceil(place), (place, report.at)  # nothing is known of the calls before
        railway.changed("services", name)
        _move(railway, name, place, report.at)


def _has_moved_on(run: Run, route: list[Site], place: float) -> bool:
    towards = math.ceil(place)
    return (place - (run.met_at or place)) * route[towards - 1].gap_to(route[towards]) > _MOVED


def _heads_on(run: Run, route: list[Site], place: float, report: Report) -> bool:
    """Whether it faces its next call, at a time when it should have got this far."""
    last = int(place)
    if not report.exact or last + 1 == len(route) or report.at < run.calls[last].arrival:
        return False
    return route[last + 1].ahead_of(report.front[:2], report.front[2]) <= route[last + 1].distance(report.front[:2])


def _advance(railway: Railway, name: str, route: list[Site], report: Report) -> None:
    run = railway.parts[Services].services[name]
    here, reached = run.next, run.next + run.standing
    near = range(reached, min(here + 2, len(route)))
    # A service may pass a place twice, so the nearest reading comes first, and setting back before skipping ahead.
    place = here if run.standing and route[here].holds(report.body) else _find(route, report, near)
    if place is None:
        place = _find(route, report, (*range(reached), *range(here + 2, len(route))))
    if place is not None:
        alarms.clear_alarm(railway, "off_service", name)
        if place > here - (not run.standing):
            _move(railway, name, place, report.at)
    elif run.finished:
        _off_service(
            railway,
            name,
            say(
                "Train {train} has run past {station}, the last call of service {service}.",
                train=name,
                station=_station(railway, run, -1),
                service=run.service,
            ),
        )
    elif math.isfinite(route[reached - 1].gap_to(route[reached])):  # with a reversal on the way, its route is unknown
        _off_service(
            railway,
            name,
            say(
                "Train {train} is not on the way to {station}, the next call of service {service}.",
                train=name,
                station=_station(railway, run, reached),
                service=run.service,
            ),
        )


def _find(route: list[Site], report: Report, calls: Iterable[int]) -> float | None:
    """The first of these calls that the train is at, or on the way to."""
    spots = _spots(report)
    for index in calls:
        if route[index].holds(report.body):
            return index
        for spot in spots if index else ():
            if (share := route[index - 1].share_towards(route[index], spot)) is not None:
                return index - 1 + min(max(share, 0.001), 0.999)
    return None


def _spots(report: Report) -> list[Spot]:
    if report.exact:
        return [one.front[:2] for one in (report, *report.others)]
    return [(track, (start + end) / 2) for track, start, end in report.body]


def _move(railway: Railway, name: str, place: float, at: float) -> None:
    run, index = railway.parts[Services].services[name], math.ceil(place)
    if index > run.next:
        if run.standing and index == run.next + 1:  # seen any further on, it left nobody knows when
            call = run.calls[run.next]
            call.departed = at
            note(railway, name, "departed", station=call.station, planned=call.departure, actual=at)
        run.next, run.standing = index, False
        railway.changed("services", name)
    if place == index and not run.standing:
        call = run.calls[index]
        run.standing, call.arrived = True, at
        note(railway, name, "arrived", station=call.station, planned=call.arrival, actual=at)


def _off_service(railway: Railway, name: str, detail: str) -> None:
    alarms.raise_alarm(railway, "off_service", name, detail)


def _station(railway: Railway, run: Run, index: int) -> str:
    wanted = run.calls[index].station
    return next((s.name for s in railway.graph.network.stations if s.id == wanted and s.name), wanted)
