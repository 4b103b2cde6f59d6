"""Where opposing trains should cross: the station at which the first to arrive waits least."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

from twin.features.trains.consist import consist
from twin.planning.journey import Stop
from twin.planning.search import Budget, Stand, solve
from twin.planning.traffic import Runner, Traffic

_STOPPING = 30.0  # seconds lost in braking for a station and getting away again


class Crossing(NamedTuple):
    trains: tuple[int, int]
    stops: tuple[Stop, Stop]
    station: str
    at: float  # when both should be there


@dataclass(slots=True)
class _Visit:
    arrives: float
    leaves: float  # at the earliest
    behind: int  # the blocks that it may use on its way here
    ahead: int = 0  # and from here on


def crossings(traffic: Traffic, stands: list[Stand], budget: Budget) -> list[Crossing]:
    """One for each pair that has yet to meet, soonest first. Each pair is judged without the other moving trains."""
    visits = [_visits(traffic, runner) for runner in traffic.runners]
    fixed = [stand for stand in stands if not stand.moves and stand.finished]
    found = []
    for one, other in combinations(range(len(visits)), 2):
        meetings = sorted(_meetings(visits[one], visits[other]), key=lambda meeting: meeting[:2])
        apart = min(_wait_for(visits[one], visits[other]), _wait_for(visits[other], visits[one])) if meetings else 0.0
        for wait, at, station, stops in meetings:
            if wait > apart:
                break
            if any(stop.blocks & stand.blocks for stop in stops for stand in fixed if stand is not stop):
                continue
            if solve(stops, budget).verdict == "clear":
                found.append(Crossing((one, other), stops, station, at))
                break
    return sorted(found, key=lambda crossing: crossing.at)


_Visits = dict[str, list[tuple[Stop, _Visit]]]  # by station


def _wait_for(first: _Visits, second: _Visits) -> float:
    """How long the second would wait for the first to turn off its route altogether, so that they never meet."""
    own, their = ([visit for visits in train.values() for visit in visits] for train in (first, second))
    own_track = their_track = 0
    for stop, visit in own:
        own_track |= stop.blocks | visit.behind
    for stop, visit in their:
        their_track |= stop.blocks | visit.behind
    gone = min((v.arrives for stop, v in own if not (stop.blocks | v.ahead) & their_track), default=math.inf)
    held = max((v.leaves for stop, v in their if not (stop.blocks | v.behind) & own_track), default=-math.inf)
    return max(0.0, gone - held)


def _meetings(one: _Visits, other: _Visits) -> Iterator[tuple[float, float, str, tuple[Stop, Stop]]]:
    for station, visits in one.items():
        for stop, own in visits:
            for their_stop, their in other.get(station, ()):
                opposed = own.ahead & their.behind or their.ahead & own.behind
                if opposed and not stop.blocks & their_stop.blocks:
                    waits = (
                        their.arrives - own.leaves if own.ahead & their.behind else 0.0,
                        own.arrives - their.leaves if their.ahead & own.behind else 0.0,
                    )
                    yield max(*waits, 0.0), max(own.arrives, their.arrives), station, (stop, their_stop)


def _visits(traffic: Traffic, runner: Runner) -> _Visits:
    """The earliest that the train can be at each station, with the line to itself."""
    atlas, speed = traffic.atlas, consist(traffic.railway, runner.name).max_speed
    arrives = traffic.railway.now + atlas.seconds(runner.to_run, speed)
    visits = {runner.start: _Visit(arrives, arrives, atlas.under(runner.to_run))}
    for stop in runner.stops:
        visit = visits[stop]
        visit.leaves = max(visit.arrives, runner.departure(stop) or visit.arrives)
        for move in stop.ways_on:
            arrives = visit.leaves + atlas.seconds(move.runs, speed) + _STOPPING * move.stop.calling
            following = visits.setdefault(move.stop, _Visit(arrives, arrives, 0))
            following.arrives = min(following.arrives, arrives)
            following.behind |= visit.behind | move.hop.blocks
    found: _Visits = {}
    for stop in reversed(runner.stops):
        visit = visits[stop]
        for need, after in stop.moves:
            assert isinstance(after, Stop)
            visit.ahead |= need | visits[after].ahead
    for stop in runner.stops:
        station = atlas.station_in.get(stop.body[-1].piece.block)
        if station and not any(move.hop.blocks == stop.blocks for move in stop.ways_on if not move.turns):
            found.setdefault(station, []).append((stop, visits[stop]))
    return found
