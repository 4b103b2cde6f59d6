"""What one scan says of each echo of the reference: that it stands, has shifted, or has vanished."""

from typing import NamedTuple

import numpy as np

from twin.scans.echoes import BLURRED, LEAF, Array
from twin.scans.fitting import FREEDOM, NOW, PLACE, PRICE, SHIFT, THEN, USUAL, WIDTH, Pair, flicker
from twin.scans.trials import PLAIN, try_shifts

_FADED = 0.38  # of its usual strength: rain and a shadow together leave more
_UNKNOWN = 40.0  # the error of a shift that cannot be measured
_LEAST_ERROR = 0.04

_SHARP = 0.6  # bins of error: a shift of one bin would show
_CERTAIN = 25.0  # log odds, beyond which the model is less sure than its arithmetic
_UNCOVERED = 0.05  # of its height under a newcomer, and
_UNCHANGED = 0.12  # so near its usual strength: nothing has been added to it
_MISSHAPEN = 8  # instead of 2: its error is doubled, for its being no bell
_LEAST_HIDDEN = 0.12  # of an echo's height: a fainter stray is noise,
_MOST_HIDDEN = 0.6  # and a stronger one would have shown
_REMNANT_SHIFT = 3  # log odds on a shift, and
_REMNANT = 0.7  # less than this share of its strength
_WIDTH_VARIES = 0.06  # of one echo's width, from place to place
_LIKENESS = 2  # how much strength and width each count


class Sighting(NamedTuple):
    """Lengths are in bins, and the rest is in logarithms of probability."""

    shift: float = 0.0
    error: float = _UNKNOWN
    support: float = 0.0  # for the shift, over the best explanation with the echo in its place
    gone: float = 0.0  # against its being there at all
    elsewhere: tuple[tuple[float, float, float], ...] = ()  # shift, error and support for each stray that is like it
    fainter: tuple[float, ...] = ()  # how far off each stray is that could have been hidden in it
    remnant: bool = False  # it has shifted and weakened, as when the greater part of a blend leaves

    def is_sharp(self) -> bool:
        return self.error < _SHARP and not self.gone


def sight(pair: Pair, table: Array) -> tuple[Array, list[Sighting]]:
    """The fitted table, and a sighting for each of its rows but the newcomers, which come last."""
    fit, shifts, errors, supports = try_shifts(pair, table)
    table, spreads = fit.table, fit.errors()
    strays = [index for index, row in enumerate(table) if not row[USUAL] or supports.get(index, 0) > PRICE / 2]
    over = pair.heights(table[len(shifts) :])[1]

    def sighting(index: int) -> Sighting:
        row, rough = table[index], fit.roughness(index) ** 0.5
        strength = pair.strength(row)
        noise = np.hypot(spreads[index, NOW] * strength / row[NOW], _FADED * spreads[index, THEN] / row[THEN])
        gone = min(_CERTAIN, float(max(0.0, _FADED - strength) / (rough * noise)) ** 2 / 2)
        elsewhere = tuple(
            _likeness(table, spreads, index, i, len(strays)) for i in strays if i != index and (gone or index in strays)
        )
        if not pair.is_measurable(row):
            return Sighting(gone=gone, elsewhere=elsewhere)
        shift, error = float(shifts[index]), float(np.hypot(rough * errors[index], _LEAST_ERROR))
        support = min((shift / error) ** 2 / 2, supports.get(index, PLAIN**2 / 2))
        covered = np.interp(row[PLACE], np.arange(len(over)), over) / row[NOW]
        if covered > 1:
            support /= 2  # the least error in the newcomer's shape would look like a shift
        elif covered < _UNCOVERED and abs(strength - 1) < _UNCHANGED:
            # An echo that is no bell fits better with a newcomer beside it. But that would have added to its strength.
            support = max(support, min((shift / error) ** 2 / _MISSHAPEN, PRICE / 2))
        hidden = (
            other
            for other in table[strays]
            if _LEAST_HIDDEN < other[NOW] / row[NOW] < _MOST_HIDDEN and LEAF < other[WIDTH] < BLURRED
        )
        fainter = tuple(float(other[PLACE] + other[SHIFT] - row[PLACE]) for other in hidden)
        return Sighting(
            shift, error, support, gone, elsewhere, fainter, remnant=support > _REMNANT_SHIFT and strength < _REMNANT
        )

    return table, [Sighting() if fit.is_swamped(index) else sighting(index) for index in range(len(shifts))]


def _likeness(table: Array, errors: Array, index: int, stray: int, strays: int) -> tuple[float, float, float]:
    """If the stray is this echo, it need not be paid for. Among many, one is like it by chance."""
    echo, row, both = table[index], table[stray], [index, stray]
    unlike = np.log(row[WIDTH] / echo[WIDTH]) / np.hypot(
        _WIDTH_VARIES, np.hypot(*errors[both, WIDTH] / table[both, WIDTH])
    )
    support = (
        PRICE
        - np.log(strays)
        - _LIKENESS * flicker(row[NOW] / (echo[THEN] * echo[USUAL]))
        - _LIKENESS * np.log1p(unlike**2 / FREEDOM)
    )
    return float(row[PLACE] + row[SHIFT] - echo[PLACE]), float(np.hypot(*errors[both, PLACE])), float(support)
