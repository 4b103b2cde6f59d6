"""Matching GNSS fixes to the track as they come: which to believe, and when to think again."""

from twin.features.positioning import matching_errors as errors
from twin.features.positioning.matching_beam import Setting, advance, begin
from twin.features.positioning.matching_state import Beam, Fix, Hypothesis, Matching
from twin.track.geography import Spot, near
from twin.track.graph import Graph

_SEARCH = 60.0  # metres; dead reckoning in a tunnel drifts this far while claiming to be exact
_MOST_SPOTS = 24
_PATIENCE = 15.0  # seconds for which fixes that agree only with each other are set aside
_BURST = 3  # fixes set aside in a row that make the next one like them suspect too
_REGRET = 45.0  # seconds for which a replaced beam is kept


def search_radius(fix: Fix) -> float:
    return max(_SEARCH, 3 * (fix.accuracy or 0.0))


def spots_for(graph: Graph, fix: Fix) -> list[Spot]:
    return near(graph, fix.point[1], fix.point[0], search_radius(fix))[:_MOST_SPOTS]


def known(fix: Fix, hypotheses: list[Hypothesis]) -> Matching:
    """Start from a place that was reported or placed, which has the standing of a long run of fixes."""
    variance = errors.bias_variance(fix)
    return Matching(Beam(hypotheses, [fix], fix.at - _PATIENCE, 1, variance, variance))


def match(setting: Setting, before: Matching | None, fix: Fix, spots: list[Spot]) -> tuple[Matching, bool]:
    """Take a fix that has some track near it. Returns the new state, and whether the fix was believed."""
    if before is None:
        return Matching(begin(setting.graph, fix, spots)), True
    beam, former = before.beam, before.former
    if former and fix.at - former.last.at > _REGRET:
        former = None
    rival = advance(setting, before.rival, fix, spots) if before.rival else None
    # While a burst lasts the train's reach grows, and would soon take the burst in.
    if rival is None or rival.fixes <= _BURST:
        if followed := advance(setting, beam, fix, spots):
            return Matching(followed, None, former), True
        if former and (followed := advance(setting, former, fix, spots)):
            return Matching(followed, None, beam), True
    if rival and _outlasts(rival, beam):
        return Matching(rival, None, beam), True
    return Matching(beam, rival or begin(setting.graph, fix, spots), former), False


def _outlasts(rival: Beam, beam: Beam) -> bool:
    """A first fix, or the first after a tunnel, is soon outvoted; a long run of them is not."""
    lasted = max(rival.last.at - rival.since, rival.gap or 0.0)
    return lasted >= min(_PATIENCE, beam.last.at - beam.since)
