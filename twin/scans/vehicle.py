"""How likely it is that the vehicle has moved, when nobody knows which echoes are its own.

Every set of echoes that might be the vehicle is weighed at every distance. A vehicle is rigid, so its echoes shift
together; the rest is clutter, which stands, or passers-by that the reference caught, which leave.
"""

from typing import NamedTuple

import numpy as np

from twin.scans.echoes import BLURRED, LEAF, Array
from twin.scans.likelihoods import Echo, if_vehicles

_SLIGHT, _MOVEMENT = 0.025, 0.035  # metres, to either side of where 4 cm is told from less
_NEAR = np.arange(-80, 81) * 0.0025
_NOSE = 0.5  # metres from the end of a vehicle to its first echo, at most
_HIDDEN = 0.04  # the chance that clutter hides that one
_MOST_WEIGHT = 700  # of all sets together, so that no crowd of standing echoes outvotes one clear shift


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
    far = np.arange(0.21, max(map(abs, shifts), default=0) * step + 0.1, 0.01)
    distances = np.concatenate([_NEAR, far, -far])
    ratios = np.minimum(if_vehicles(echoes, distances / step), 1e6)
    coarse = [float(echo.seen.error * step > 0.022 or echo.seen.gone > 0) for echo in echoes]
    columns = np.column_stack([ratios, ratios[:, -1] * coarse])
    thinning = next((t for t in (1, 0.5, 0.2, 0.06) if _sets(echoes, columns[:, -2:], end, t)[0] < _MOST_WEIGHT), 0.02)
    total = _sets(echoes, columns, end, thinning)
    shifted, (towed, _, unseen) = total[:-3] / total[-2], total[-3:] / total[-2]
    size = np.abs(distances)
    # Most movements are small, and the one that matters most is the least that counts.
    prior = np.where(size > 0.2, 0.01, 0.0025) * (0.045 / np.maximum(size, 0.02) + 12 * (size < 0.046))
    moved = shifted * prior * (size >= _MOVEMENT)
    swayed = np.exp(np.log(ratios[:, :-2] + 1e-9).sum(0).clip(max=300))  # the sensor itself, on its mast
    slight = 0.04 * (shifted + swayed) @ ((size > 0) & (size <= _SLIGHT))
    around = shifted * (np.abs(distances - distances[moved.argmax()]) < 0.02)
    under = shifted * (size < _MOVEMENT)
    return Odds(
        float(np.log(slight)),
        float(np.log(moved.sum())),
        float(np.log(0.25 * towed)),
        float(distances @ around / around.sum()),
        float(distances @ under / under.sum()),
        float(unseen),
    )


def _sets(echoes: list[Echo], ratios: Array, end: tuple[float, float], thinning: float) -> Array:
    """The sum over all sets of echoes: how like a vehicle the set is, times its echoes' ratios."""
    chains = np.zeros(ratios.shape)  # the sets that end with each echo
    total = np.full(ratios.shape[1], 1e-4)  # all of the vehicle may be hidden
    for index, echo in enumerate(echoes):
        beyond = echo.range - end[1] - _NOSE
        first = 1.0 if beyond < 0 else _HIDDEN * np.exp(-beyond / 3)
        first += 1.5 * np.exp(-0.5 * ((echo.range - sum(end) / 2) / 0.2) ** 2)  # `end` is a bound, and often generous
        longer = thinning * np.array([_link(earlier, echo) for earlier in echoes[:index]]) @ chains[:index]
        # A strong echo that stands proves less than a faint one: clutter is often stronger than the vehicle.
        belongs = (1 if LEAF < echo.width < BLURRED else 0.15) * (0.5 if echo.height > 0.4 else 1.3)
        chains[index] = belongs * ratios[index] * (first + longer)
        total += belongs * ratios[index] * (0.5 * first + longer)
    return total


def _link(earlier: Echo, echo: Echo) -> float:
    """A vehicle's echoes lie closer together than clutter does, and are alike in strength, but for a reflector."""
    ratio = echo.height / earlier.height
    return (3.0 if echo.range - earlier.range < 2 else 0.3) * (0.4 if ratio < 0.45 else 1.6 if ratio < 2.2 else 0.1)
