"""What a run of GNSS fixes says about its own error, and about the train's speed.

The error is taken to be a bias that wanders slowly, plus jitter that is new with every fix.
"""

import math
from typing import NamedTuple

from twin.features.positioning.matching_state import Beam, Fix
from twin.track.geography import metres_between
from twin.track.network import Vehicle

_USUAL_BIAS = 2.5  # metres, one standard deviation, for a receiver that gives no accuracy
_LEAST_BIAS = 2.0  # the map and the antenna's mounting are no better than this, whatever the receiver claims
_PER_ACCURACY = 0.6  # phones give the radius that holds two fixes in three
_BIAS_LASTS = 20.0  # seconds
_STANDING_LASTS = 4.0  # times longer at a stand, where the same reflections keep coming back
_LEAST_JITTER = 0.5  # square metres
_JITTER_FIXES = 15  # how many fixes the jitter is averaged over
_BASELINE = 4.0  # seconds over which speed is worked out from the fixes
_SPEED_ERROR = 1.0  # of a speed that the receiver gives


class Pace(NamedTuple):
    """The speed at the last fix, with its bounds."""

    likely: float
    lowest: float
    highest: float


class Filter(NamedTuple):
    """One step of the Kalman filter that follows the bias. Every hypothesis shares it."""

    kept: float  # the share of the bias that is left from the fix before
    spread: float  # the standard deviation of a fix about what is left
    gain: float
    variance: float


def bias_variance(fix: Fix) -> float:
    bias = _USUAL_BIAS if fix.accuracy is None else max(_LEAST_BIAS, _PER_ACCURACY * fix.accuracy)
    return bias * bias


def deviation(fix: Fix, jitter: float) -> float:
    """The standard deviation of a fix's whole error, along any one line."""
    return math.sqrt(bias_variance(fix) + jitter)


def filter_for(beam: Beam, fix: Fix, standing: bool) -> Filter:
    spells = max(fix.at - beam.last.at, 0.0) / _BIAS_LASTS / (_STANDING_LASTS if standing else 1)
    kept = 1 / (1 + spells + spells * spells / 2)
    variance = kept * kept * beam.variance + (1 - kept * kept) * bias_variance(fix)
    # A receiver that suddenly admits to a worse accuracy is believed at once.
    jitter = beam.jitter + max(0.0, bias_variance(fix) - bias_variance(beam.last))
    gain = variance / (variance + jitter)
    return Filter(kept, math.sqrt(variance + jitter), gain, variance * (1 - gain))


def next_jitter(beam: Beam, change: float) -> float:
    """The jitter, after a fix that lies `change` metres further to one side than the one before."""
    seen = min(change * change / 2, 9 * beam.jitter)
    return max(_LEAST_JITTER, beam.jitter + (seen - beam.jitter) / min(beam.fixes + 3, _JITTER_FIXES))


def misfit(deviations: float) -> float:
    """The cost of an error: its square while small, then only in proportion, as wild fixes are common."""
    return 4 * (math.sqrt(1 + deviations * deviations / 4) - 1)


def next_trail(trail: list[Fix], fix: Fix) -> list[Fix]:
    if len(trail) > 1 and trail[-1].at - trail[-2].at < _BASELINE / 8:
        trail = trail[:-1]  # so that its length does not depend on the rate
    while len(trail) > 1 and fix.at - trail[1].at >= _BASELINE:
        trail = trail[1:]
    return [*trail, fix]


def pace(beam: Beam, vehicle: Vehicle) -> Pace:
    first, last = beam.trail[0], beam.last
    if last.speed is not None:
        return Pace(last.speed, max(last.speed - _SPEED_ERROR, 0.0), last.speed + _SPEED_ERROR)
    if (seconds := last.at - first.at) < _BASELINE / 8:
        return Pace(0.0, 0.0, vehicle.max_speed)
    chord, noise = metres_between(first.point, last.point), 4 * math.sqrt(beam.jitter)
    mean = min(chord / seconds, vehicle.max_speed)
    return Pace(
        mean if chord > noise else 0.0,
        max(mean - noise / seconds - vehicle.braking * seconds / 2, 0.0),
        min(mean + noise / seconds + vehicle.acceleration * seconds / 2, vehicle.max_speed),
    )
