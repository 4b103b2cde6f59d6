"""Fitting a scan with every echo free to shift, and then trying each one that did in its old place instead."""

from typing import NamedTuple

import numpy as np

from twin.scans.echoes import Array, Mask
from twin.scans.fitting import LOOSE, NOW, PINNED, PLACE, PRICE, SHIFT, SLACK, THEN, USUAL, WIDTH, Fit, Pair
from twin.scans.passers_by import APART, BETTER, explain, newcomer, overlooked, with_newcomers

PLAIN = 3.0  # standard errors of a shift that is put on trial
_MOST_TRIALS = 7  # bounds a scan's time

_LEAST_SHIFT = 0.15  # bins: less is no movement, however well measured
_FAINTEST_GUESS = 0.02  # of an echo's height, from which a fit can still raise it
_STRONGEST_GUESS = 1.2  # times its usual strength: any more is a passer-by on top
_WELL_MEASURED = 6  # standard errors of height, and
_MOST_FADING = 1.7  # a change, as a logarithm, that weather can make
_FADED = 0.2  # as a logarithm: more than flicker
_FADED_ALIKE = 0.15  # and within this of another echo's
_MAY_SHIFT = 2.5  # standard errors: a little less than PLAIN, so that none on trial is taken to stand
_TINY = 1e-9  # keeps a division finite
_ASIDE = 0.5  # bins beyond twice the shift: where an equal newcomer would pull an echo that far,
_BLENDED = 1.5  # but within so many widths, or they would be seen as two
_LEAST_SHARE = 0.25  # of the echo that is first put down to that newcomer
_NEVER_NOTHING = 1.05  # a little over 1, so that some of the echo is always left
_MOSTLY_GONE = 0.1  # of its strength is left of a passer-by who went


class Trials(NamedTuple):
    fit: Fit  # the reference's echoes come first, and the newcomers last
    shifts: Array  # of the former
    errors: Array
    supports: dict[int, float]  # for each that was tried: what it would cost to keep it in its place


def try_shifts(pair: Pair, table: Array) -> Trials:
    pair, fit = _adopt(pair, _as_others_fade(pair, explain(pair, _first_guess(pair, table))))
    pinned: dict[int, float] = {}
    shifts, errors = _shifts(fit, len(pair.homes))
    for _ in range(_MOST_TRIALS):
        plain = np.flatnonzero(np.abs(shifts) > np.maximum(PLAIN * errors, _LEAST_SHIFT)).tolist()
        plain = [i for i in plain if i not in pinned and pair.is_measurable(fit.table[i]) and not fit.is_swamped(i)]
        if not plain:
            break
        index = max(plain, key=lambda i: abs(shifts[i]) / errors[i])
        standing = _standing(pair, fit, index)
        pinned[index] = standing.cost
        # The search may have come upon a better account of something else, which is no credit to the standing.
        if standing.cost < fit.cost + PRICE and (freed := _freed(pair, standing, fit, index)).cost < fit.cost - BETTER:
            pair, fit = _adopt(pair, freed)
            pinned = {index: standing.cost}
            shifts, errors = _shifts(fit, len(pair.homes))
    return Trials(fit, shifts, errors, {i: max(0.0, cost - fit.cost) / fit.roughness(i) for i, cost in pinned.items()})


def _first_guess(pair: Pair, table: Array) -> Array:
    """Each echo no higher than fits under the scan, with the newcomers apart from them, lest one drags it away."""
    bins, guess = np.arange(pair.profiles.shape[1]), table.copy()
    then, now = (np.interp(table[:, PLACE], bins, profile) for profile in pair.profiles)
    guess[:, NOW] = table[:, THEN] * np.clip(
        now / np.maximum(then, table[:, THEN]), _FAINTEST_GUESS, _STRONGEST_GUESS * table[:, USUAL]
    )
    return with_newcomers(pair, guess, apart=True)


def _as_others_fade(pair: Pair, fit: Fit) -> Fit:
    """Rain may fade the vehicle alone, and a shadow only what is behind. So any other echo's fading is usual too."""
    table = fit.table.copy()
    both = np.flatnonzero(table[:, USUAL])
    change = np.log(table[both, NOW] / table[both, THEN] / table[both, USUAL])
    sure = (table[both, NOW] > _WELL_MEASURED * fit.errors()[both, NOW]) & (np.abs(change) < _MOST_FADING)
    apart = np.where(sure & (both[:, None] != both), np.abs(change[:, None] - change), np.inf)
    alike = (np.abs(change) > _FADED) & (apart.min(1) < _FADED_ALIKE)
    if not alike.any():
        return fit
    table[both[alike], USUAL] *= np.exp(change[apart.argmin(1)][alike])
    return explain(pair, table)


def _adopt(pair: Pair, fit: Fit) -> tuple[Pair, Fit]:
    """Echoes that were overlooked in the reference join the known ones."""
    order = np.argsort(fit.table[:, USUAL] == 0, kind="stable")
    more = fit.table[order][len(pair.homes) : np.count_nonzero(fit.table[:, USUAL]), :3]
    if not len(more):
        return pair, fit
    leeway = np.vstack([pair.leeway, more[:, [THEN, WIDTH, WIDTH]]])
    pair = pair._replace(homes=np.vstack([pair.homes, more]), leeway=leeway)
    table = fit.table[order]
    table[: len(leeway), SLACK] = LOOSE
    return pair, pair.refine(table)


def _shifts(fit: Fit, count: int) -> tuple[Array, Array]:
    """Each echo's shift and its error, given that those which do not plainly shift stand: it sharpens a blend."""
    shifts, covariance = fit.table[:count, SHIFT], fit.covariance()[SHIFT, :count, SHIFT, :count]
    plain = np.abs(shifts) > _MAY_SHIFT * np.sqrt(np.abs(covariance.diagonal()))
    precision = np.linalg.inv(covariance)
    pull = precision @ shifts
    loose = np.linalg.inv(precision[plain][:, plain])
    through = precision[:, plain] @ loose
    own = np.abs(precision.diagonal() - (through * precision[:, plain]).sum(1)) + _TINY
    shifts, variances = (pull - through @ pull[plain]) / own, 1 / own
    shifts[plain], variances[plain] = loose @ pull[plain], loose.diagonal()
    return shifts, np.sqrt(np.abs(variances))


def _standing(pair: Pair, fit: Fit, index: int) -> Fit:
    """The best explanation with this echo in its place. Least squares finds only what is near, so start thrice."""
    table = fit.table.copy()
    then, place, width, now, shift = table[index, :5]
    table[index, [SHIFT, SLACK]] = 0, PINNED
    aside = np.sign(shift) * max(abs(shift), min(2 * abs(shift) + _ASIDE, _BLENDED * width))
    share = min(1.0, _LEAST_SHARE + abs(shift) / (2 * width))
    afresh = table[(table[:, USUAL] > 0) | (np.abs(table[:, PLACE] - place) > APART * (table[:, WIDTH] + width))]
    afresh[index, NOW] = min(now, then * table[index, USUAL])
    came = np.vstack([table, newcomer(share * now, place + aside, width)])
    came[index, NOW] *= _NEVER_NOTHING - share
    went = np.vstack([table, overlooked(pair, share * then, place + shift - aside, width, there=_MOSTLY_GONE)])
    went[index, [THEN, PLACE]] = min(then, now / table[index, USUAL]), place + shift
    starts = [with_newcomers(pair, afresh, apart=False), came, went]
    return min((explain(pair, start) for start in starts), key=lambda fit: fit.cost)


def _freed(pair: Pair, standing: Fit, fit: Fit, index: int) -> Fit:
    """The best explanation with this echo loose again: from where it stood, or as it was near it in `fit`."""
    loose, (place, width) = standing.table.copy(), fit.table[index, [PLACE, WIDTH]]
    loose[loose[:, USUAL] > 0, SLACK] = LOOSE
    known = len(pair.homes)

    def near(table: Array) -> Mask:
        reach = APART * (table[:, WIDTH] + width) + abs(fit.table[index, SHIFT])
        return np.asarray(np.abs(table[:, PLACE] - place) < reach)

    own = np.where(near(fit.table)[:known, None], fit.table[:known], loose[:known])
    mixed = np.vstack([own, fit.table[known:][near(fit.table)[known:]], loose[known:][~near(loose)[known:]]])
    return min(explain(pair, loose), pair.refine(mixed), key=lambda fit: fit.cost)
