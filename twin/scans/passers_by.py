"""The search for the cheapest table: people, leaves and passing trains are added where the data pays for them."""

import numpy as np

from twin.scans.echoes import Array, peaks
from twin.scans.fitting import NOW, PINNED, PLACE, PRICE, THEN, USUAL, WIDTH, Fit, Pair

_MOST_ECHOES = 48
_CLEAR = 4.0  # standard errors, below which a peak cannot pay its price

_MOSTLY_THERE = 0.7  # of its usual strength: a first guess from which it can be fitted either way
_UNFITTED = 0.5  # more of them while the table has not been fitted
APART = 2  # times their widths, beyond which two echoes do not pull at each other
_MOST_ROUNDS = 4  # of adding echoes, which bounds a scan's time
BETTER = 1  # the least fall in cost that is no accident of the search
_MOST_FAILURES = 2  # echoes in a row that turn out to pay, after which the rest will too
_SURELY_PAYS = 1.1  # prices: dropping such an echo need not be tried


def newcomer(height: float, place: float, width: float) -> list[float]:
    return [0.0, place, width, height, 0.0, 0.0, PINNED, 0.0]


def overlooked(pair: Pair, height: float, place: float, width: float, there: float = _MOSTLY_THERE) -> list[float]:
    """An echo of the reference that was blended with another."""
    return [height, place, width, there * height * pair.fading, 0.0, pair.fading, PINNED, pair.steady]


def with_newcomers(pair: Pair, table: Array, apart: bool) -> Array:
    """Adds first guesses at what else the scan has; if `apart`, only those clear of the table's echoes."""
    found = peaks((pair.profiles[1] - pair.heights(table)[1]) / pair.spread[1], pair.spread[1], _CLEAR + _UNFITTED)
    reach = APART * table[:, WIDTH] + 1
    rows = [newcomer(*peak) for peak in found if not apart or (abs(table[:, PLACE] - peak[1]) > reach).all()]
    return np.vstack([table, *rows[: max(0, _MOST_ECHOES - len(table))]])


def explain(pair: Pair, table: Array) -> Fit:
    """Fit the table, add echoes where something is unexplained, and drop those that do not pay."""
    fit = pair.refine(table)
    for _ in range(_MOST_ROUNDS):
        then, now = (peaks(misfit, spread, _CLEAR) for misfit, spread in zip(fit.misfit, pair.spread, strict=True))
        new = [overlooked(pair, *peak) for peak in then]
        new += [newcomer(*peak) for peak in now if all(abs(peak[1] - place) > width for _, place, width in then)]
        if not (new := new[: max(0, _MOST_ECHOES - len(fit.table))]):
            break
        more = _prune(pair, pair.refine(np.vstack([fit.table, new])))
        if more.cost > fit.cost - BETTER:
            break
        fit = more
    return fit if len(fit.table) > len(table) else _prune(pair, fit)


def _prune(pair: Pair, fit: Fit) -> Fit:
    failures, known = 0, len(pair.homes)
    while failures < min(_MOST_FAILURES, len(fit.table) - known):
        clear = (fit.table[known:, [THEN, NOW]] / fit.errors()[known:, [THEN, NOW]]) ** 2
        worth = np.where(fit.table[known:, USUAL] > 0, clear.max(1), clear[:, 1]) / 2
        least = np.argsort(worth)[failures]
        if worth[least] > _SURELY_PAYS * PRICE:
            break
        fewer = pair.refine(np.delete(fit.table, known + least, 0))
        fit, failures = (fewer, 0) if fewer.cost < fit.cost else (fit, failures + 1)
    return fit
