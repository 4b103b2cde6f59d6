"""Carrying a beam of hypotheses along the track from one GNSS fix to the next."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from msgspec.structs import replace

from twin.features.positioning import matching_errors as errors
from twin.features.positioning.matching_state import Beam, Fix, Hypothesis
from twin.features.trains.motion import furthest, furthest_back
from twin.track.geography import Spot, left_of, metres_between
from twin.track.graph import Graph
from twin.track.network import Vehicle
from twin.track.walk import Lie, about_turn, any_lie, distance_to

_WIDTH = 12  # hypotheses

# Costs, as minus the log of the odds.
_HOP = 12.0  # of being on a track that no path leads to: the only way back from a wrong choice
_AGAINST_SWITCH = 9.0  # of having taken a leg that the switch was not set for
_DETOUR = 4.0  # at most, of a run that is much longer or shorter than the straight line
_HOPELESS = 30.0

_GAP = 10.0  # seconds without a fix that end a spell
_TIME_TO_SHUNT = 45.0  # seconds in which a train can have reversed on to another track
_STAMP_ERROR = 1.0  # many trackers give whole seconds
_NOISE = 6.0  # deviations that the fixes of a standing train may spread over


class Setting(NamedTuple):
    """What a train's fixes are matched against."""

    graph: Graph
    vehicle: Vehicle
    lie_since: Callable[[float], Lie]


class _Limits(NamedTuple):
    """How far the antenna can seem to have moved between two fixes."""

    forwards: float
    backwards: float
    chord: float  # the straight line between them
    noise: float


def begin(graph: Graph, fix: Fix, spots: list[Spot]) -> Beam:
    """A beam that knows nothing but this fix."""
    variance = errors.bias_variance(fix)
    hypotheses = [_afresh(graph, fix, spot, variance) for spot in spots]
    return Beam(_best(hypotheses), [fix], fix.at, 1, variance, variance / 2)


def advance(setting: Setting, beam: Beam, fix: Fix, spots: list[Spot]) -> Beam | None:
    """The beam after one more fix, or None if the train cannot have got to any of its spots."""
    gap, pace = max(fix.at - beam.last.at, 0.0), errors.pace(beam, setting.vehicle)
    limits, lie = _limits(setting.vehicle, beam, fix, gap, pace), setting.lie_since(beam.last.at)
    step = errors.filter_for(beam, fix, standing=pace.likely < 1 and limits.chord < limits.noise)

    followed: list[tuple[Hypothesis, float]] = []  # each with how far the fixes have moved sideways from its path
    hops: list[Hypothesis] = []
    for spot in spots:
        left = left_of(setting.graph, spot, fix.point[1], fix.point[0])
        hop = _afresh(setting.graph, fix, spot, beam.jitter)
        hops.append(replace(hop, cost=hop.cost + _HOP, turned=beam.hypotheses[0].turned))
        for old in beam.hypotheses:
            for run, up, cost in _runs(setting.graph, old, spot, limits, lie):
                aside = left if up else -left
                surprise = aside - step.kept * old.bias
                total = old.cost + cost + errors.misfit(surprise / step.spread)
                bias = step.kept * old.bias + step.gain * surprise
                new = replace(old, front=(spot.track, spot.offset, up), cost=total, bias=bias, aside=aside)
                followed.append((_moved(new, run, limits.noise), aside - old.aside))
    if not followed and (gap < _TIME_TO_SHUNT or limits.chord > limits.forwards):
        return None

    jitter = beam.jitter
    if followed:
        jitter = errors.next_jitter(beam, min(followed, key=lambda found: found[0].cost)[1])
    hypotheses = _best([*(new for new, _ in followed), *hops])
    since = fix.at if gap > _GAP else beam.since
    return Beam(hypotheses, errors.next_trail(beam.trail, fix), since, beam.fixes + 1, jitter, step.variance, gap)


def _limits(vehicle: Vehicle, beam: Beam, fix: Fix, gap: float, pace: errors.Pace) -> _Limits:
    noise = _NOISE * max(errors.deviation(fix, beam.jitter), errors.deviation(beam.last, beam.jitter))
    seconds, chord = gap + _STAMP_ERROR, metres_between(beam.last.point, fix.point)
    forwards = furthest(vehicle, max(pace.highest, fix.speed or 0.0), seconds)
    backwards = 0.0
    if pace.lowest <= vehicle.braking * seconds:
        # It may have stopped, and the fixes may now be coming from the other cab.
        backwards = furthest_back(vehicle, pace.lowest, seconds) + pace.highest * _STAMP_ERROR + vehicle.length
    searched = 3 * chord + 500  # however long the gap, the search stays near the fixes
    return _Limits(min(forwards, searched) + noise, min(backwards, searched) + noise, chord, noise)


def _runs(graph: Graph, old: Hypothesis, spot: Spot, limits: _Limits, lie: Lie) -> Iterator[tuple[float, bool, float]]:
    """Each way to a spot: the metres run (negative if backwards), the way it then faces, and the cost."""
    backwards = limits.backwards if old.directed else max(limits.forwards, limits.backwards)
    for sign, start, within in ((1, old.front, limits.forwards), (-1, about_turn(old.front), backwards)):
        if found := distance_to(graph, start, spot.track, spot.offset, within, any_lie):
            as_set = distance_to(graph, start, spot.track, spot.offset, within, lie)
            run, up = as_set or found
            detour = min(errors.misfit((run - limits.chord) / (limits.noise + limits.chord / 4)), _DETOUR)
            yield sign * run, up == (sign > 0), detour + (0.0 if as_set else _AGAINST_SWITCH)


def _moved(new: Hypothesis, run: float, noise: float) -> Hypothesis:
    """Settle which way it faces. Only a move that noise cannot explain changes that."""
    lag = new.lag - run
    if lag > (noise if new.directed else noise / 2):
        new = replace(new, front=about_turn(new.front), bias=-new.bias, aside=-new.aside)
        new, lag = replace(new, turned=new.turned or new.directed), -lag
    directed = new.directed or lag < -noise
    return replace(new, lag=max(lag, 0.0) if directed else lag, directed=directed)


def _afresh(graph: Graph, fix: Fix, spot: Spot, jitter: float) -> Hypothesis:
    left, variance = left_of(graph, spot, fix.point[1], fix.point[0]), errors.bias_variance(fix)
    cost = errors.misfit(spot.distance / errors.deviation(fix, jitter))
    return Hypothesis((spot.track, spot.offset, True), cost, left * variance / (variance + jitter), left)


def _best(hypotheses: list[Hypothesis]) -> list[Hypothesis]:
    """The cheapest for each place, cheapest first, with costs counted from the best."""
    kept: dict[tuple[str, float], Hypothesis] = {}
    for one in sorted(hypotheses, key=lambda one: one.cost):
        kept.setdefault(one.front[:2], one)
    ranked = list(kept.values())[:_WIDTH]
    least = ranked[0].cost
    return [
        replace(one, cost=round(one.cost - least, 5), bias=round(one.bias, 4), lag=round(one.lag, 3))
        for one in ranked
        if one.cost - least < _HOPELESS
    ]
