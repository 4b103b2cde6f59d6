"""How likely it is that the vehicle has moved, when nobody knows which echoes are its own.

Every set of echoes that might be the vehicle is weighed at every distance. A vehicle is rigid, so its echoes shift
together; the rest is clutter, which stands, or passers-by that the reference caught, which leave.
"""

from typing import NamedTuple

import numpy as np

from twin.scans.echoes import BLURRED, LEAF, Array
from twin.scans.likelihoods import Echo, if_vehicles

_SLIGHT, _MOVEMENT = 0.025, 0.035  # metres, to either side of where 4 cm is told from less
_NOSE = 0.5  # metres from the end of a vehicle to its first echo, at most
_HIDDEN = 0.04  # the chance that clutter hides that one
_MOST_WEIGHT = 700  # of all sets together, so that no crowd of standing echoes outvotes one clear shift

_NEAR_STEPS = 80  # distances tried to either side,
_NEAR_END = 81  # the last included,
_NEAR_STEP = 0.0025  # so many metres apart: finer than any echo is measured
_FAR_FROM = 0.21  # metres at which the coarser ones begin,
_FAR_PAST = 0.1  # how far they go past the largest shift seen,
_FAR_STEP = 0.01  # and their spacing
_MOST_RATIO = 1e6  # for one echo: no model of it is surer, and products must not overflow
_COARSE = 0.022  # metres of error, at which 4 cm is under two errors
_THIN = 0.5  # weights for each further echo in a set,
_THINNER = 0.2  # tried in turn
_THINNEST = 0.06  # until the sets weigh little enough,
_LAST_RESORT = 0.02  # and if none does
_NEAR_UP_TO = 0.2  # metres that the fine distances cover
_RARER = 0.045  # metres: movements grow rarer in proportion to their size beyond this
_SMALLEST = 0.02  # metres, below which they grow no commoner
_LEAST_THAT_COUNTS = 12  # extra weight on movements
_JUST_OVER = 0.046  # up to so many metres
_TINY = 1e-9  # keeps a logarithm finite
_OVERFLOW = 300  # a logarithm that a float can still take back
_SLIGHT_PRIOR = 0.04  # of each slight distance: wind and settling springs are common
_SAME_DISTANCE = 0.02  # metres round the likeliest, over which it is averaged
_TOW_PRIOR = 0.25  # against standing: as likely as a band of some centimetres
_ALL_HIDDEN = 1e-4  # the weight of the set with no echo at all
_FURTHER = 3  # metres over which that chance falls off
_AT_THE_END = 1.5  # extra weight on a first echo in the middle of the end's range,
_END_SPREAD = 0.2  # give or take so many metres
_ODD_WIDTH = 0.15  # the weight of an echo as narrow as a leaf or as wide as a passing train
_STRONG_BELONGS = 0.5  # that of a strong one,
_STRONG = 0.4  # which is above this share of the strongest,
_FAINT_BELONGS = 1.3  # and that of a faint one
_ALONE = 0.5  # the weight of a set of one: most vehicles give several echoes
_CLOSE_LINK = 3.0  # the weight of a next echo
_CLOSE = 2  # within so many metres,
_FAR_LINK = 0.3  # and of one further on
_FAINTER_LINK = 0.4  # that of one
_FAINTER = 0.45  # below this share of the echo before,
_ALIKE_LINK = 1.6  # of one alike,
_STRONGER = 2.2  # up to so many times as strong,
_STRONGER_LINK = 0.1  # and of one stronger still
_NEAR = np.arange(-_NEAR_STEPS, _NEAR_END) * _NEAR_STEP


class Odds(NamedTuple):
    """The first three are logarithms, against nothing having moved."""

    slight: float
    moved: float
    towed: float
    distance: float  # the likeliest of a movement
    little: float  # the likeliest if there was none
    unseen: float  # the chance that none of the vehicle's echoes could be measured


def odds(echoes: list[Echo], step: float, end: tuple[float, float]) -> Odds:
    """`echoes` are in order of range, a bin is `step` metres, and the vehicle's near end lies within `end`."""
    shifts = [echo.seen.shift for echo in echoes] + [at for echo in echoes for at, _, _ in echo.seen.elsewhere]
    far = np.arange(_FAR_FROM, max(map(abs, shifts), default=0) * step + _FAR_PAST, _FAR_STEP)
    distances = np.concatenate([_NEAR, far, -far])
    ratios = np.minimum(if_vehicles(echoes, distances / step), _MOST_RATIO)
    coarse = [float(echo.seen.error * step > _COARSE or echo.seen.gone > 0) for echo in echoes]
    columns = np.column_stack([ratios, ratios[:, -1] * coarse])
    thinning = next(
        (t for t in (1, _THIN, _THINNER, _THINNEST) if _sets(echoes, columns[:, -2:], end, t)[0] < _MOST_WEIGHT),
        _LAST_RESORT,
    )
    total = _sets(echoes, columns, end, thinning)
    shifted, (towed, _, unseen) = total[:-3] / total[-2], total[-3:] / total[-2]
    size = np.abs(distances)
    # Most movements are small, and the one that matters most is the least that counts.
    prior = np.where(size > _NEAR_UP_TO, _FAR_STEP, _NEAR_STEP) * (
        _RARER / np.maximum(size, _SMALLEST) + _LEAST_THAT_COUNTS * (size < _JUST_OVER)
    )
    moved = shifted * prior * (size >= _MOVEMENT)
    swayed = np.exp(np.log(ratios[:, :-2] + _TINY).sum(0).clip(max=_OVERFLOW))  # the sensor itself, on its mast
    slight = _SLIGHT_PRIOR * (shifted + swayed) @ ((size > 0) & (size <= _SLIGHT))
    around = shifted * (np.abs(distances - distances[moved.argmax()]) < _SAME_DISTANCE)
    under = shifted * (size < _MOVEMENT)
    return Odds(
        float(np.log(slight)),
        float(np.log(moved.sum())),
        float(np.log(_TOW_PRIOR * towed)),
        float(distances @ around / around.sum()),
        float(distances @ under / under.sum()),
        float(unseen),
    )


def _sets(echoes: list[Echo], ratios: Array, end: tuple[float, float], thinning: float) -> Array:
    """The sum over all sets of echoes: how like a vehicle the set is, times its echoes' ratios."""
    chains = np.zeros(ratios.shape)  # the sets that end with each echo
    total = np.full(ratios.shape[1], _ALL_HIDDEN)  # all of the vehicle may be hidden
    for index, echo in enumerate(echoes):
        beyond = echo.range - end[1] - _NOSE
        first = 1.0 if beyond < 0 else _HIDDEN * np.exp(-beyond / _FURTHER)
        first += _AT_THE_END * np.exp(
            -0.5 * ((echo.range - sum(end) / 2) / _END_SPREAD) ** 2
        )  # `end` is a bound, and often generous
        longer = thinning * np.array([_link(earlier, echo) for earlier in echoes[:index]]) @ chains[:index]
        # A strong echo that stands proves less than a faint one: clutter is often stronger than the vehicle.
        belongs = (1 if LEAF < echo.width < BLURRED else _ODD_WIDTH) * (
            _STRONG_BELONGS if echo.height > _STRONG else _FAINT_BELONGS
        )
        chains[index] = belongs * ratios[index] * (first + longer)
        total += belongs * ratios[index] * (_ALONE * first + longer)
    return total


def _link(earlier: Echo, echo: Echo) -> float:
    """A vehicle's echoes lie closer together than clutter does, and are alike in strength, but for a reflector."""
    ratio = echo.height / earlier.height
    return (_CLOSE_LINK if echo.range - earlier.range < _CLOSE else _FAR_LINK) * (
        _FAINTER_LINK if ratio < _FAINTER else _ALIKE_LINK if ratio < _STRONGER else _STRONGER_LINK
    )
