"""Least squares for two profiles at once, the reference and a scan, as one table of echoes.

Costs are negative logarithms of probability. Each echo has a price, so that tables of any length can be compared.
"""

from math import sqrt
from typing import NamedTuple

import numpy as np

from twin.scans.echoes import LEAF, SKIRT, Array, bells

# A table's columns. THEN and NOW are an echo's heights in the reference and in the scan. The first five are fitted.
THEN, PLACE, WIDTH, NOW, SHIFT = range(5)
USUAL = 5  # the NOW / THEN to be expected; 0 for a newcomer, which is in the scan alone
SLACK = 6  # how far it may shift
STEADY = 7  # how much it counts that it keeps its strength
COLUMNS = 8
PRICE = 10.0  # one place in some hundreds, times the few widths and heights that noise tells apart
PINNED, LOOSE = 0.02, 4.0  # slacks
_FLICKER = 0.13  # of an echo's strength, from one scan to the next
_Bells = tuple[Array, Array, Array]

_BY_CHANCE = 2.5  # times the root of the bins: by so much noise alone may exceed its mean misfit
_SWAMP_REACH = 15  # bins to either side in which raggedness spoils an echo
_MOST_SPIKES = 2  # leaf-narrow newcomers within that reach: more is a bush or a spray, not leaves
_MOST_UNEXPLAINED = 150  # squared standard errors there: some ten times what noise leaves above the fit
FREEDOM = 4  # degrees of freedom of the heavy-tailed law used for what changes by jumps
_OTHERS_GAIN = 0.6  # how much of the other echoes' strengthening is expected of this one
_MEASURABLE = 0.15  # of its usual strength, below which an echo's place is its neighbours' doing
_LEAST_HEIGHT = 0.01  # of the least noise: heights stay above zero, since they are divided by
_BEYOND_EDGE = 5  # bins outside the profile at which an echo's skirt still shows
_LEAST_WIDTH = 0.4  # bins: narrower than this, a bell falls between two samples
_MOST_WIDTH = 25  # bins: wider than this it is background
_STIFF_HEIGHT = 0.1  # weak pulls towards the last step's height,
_STIFF_PLACE = 0.03  # place
_STIFF_WIDTH = 0.06  # and width, which keep the equations solvable
_FIRST_DAMPING = 1e-4  # next to none: first guesses are close
_MOST_STEPS = 30  # bounds a fit's time
_HOLD = 1e9  # damping that stops a value altogether
_WORTH_A_STEP = 0.2  # the least promised gain in cost, and
_LONGEST_STEP = 1.5  # bins or heights: a longer step jumps to another echo
_DAMPING_STEP = 10  # Marquardt's own factor
_AFTER_A_MISS = 0.01  # the least damping after a step that made things worse
_CONVERGED = 0.1  # the least gain made: both are nothing beside an echo's price


class Fit(NamedTuple):
    table: Array
    cost: float
    misfit: Array  # a row for each profile, in standard errors
    normal: Array  # of the least squares, by column and then row of the table

    def covariance(self) -> Array:
        """Indexed by column, row, column, row."""
        count = len(self.table)
        return np.asarray(np.linalg.inv(self.normal), np.float64).reshape(5, count, 5, count)

    def errors(self) -> Array:
        """Laid out like the table."""
        variances: Array = np.einsum("crcr->rc", self.covariance())
        return np.sqrt(np.abs(variances))

    def roughness(self, index: int) -> float:
        """How many times the misfit that noise could leave is left round an echo. What is ill explained proves less."""
        row = self.table[index]
        near = self._around(row[PLACE] + row[SHIFT], SKIRT * row[WIDTH] + 1)
        return max(1.0, float(near @ near) / (len(near) + _BY_CHANCE * sqrt(len(near)) + 1))

    def is_swamped(self, index: int) -> bool:
        """Something ragged lies over an echo, in which spikes enough can be found to prove anything."""
        place, table = self.table[index, PLACE], self.table
        spikes = (table[:, USUAL] == 0) & (table[:, WIDTH] < LEAF) & (np.abs(table[:, PLACE] - place) < _SWAMP_REACH)
        above = np.maximum(self._around(place, _SWAMP_REACH), 0)
        return bool(spikes.sum() > _MOST_SPIKES or above @ above > _MOST_UNEXPLAINED)

    def _around(self, place: float, reach: float) -> Array:
        return self.misfit[1, max(0, round(place - reach)) : max(0, round(place + reach)) + 1]


def flicker(ratio: Array) -> Array:
    """The cost of being `ratio` times as strong as usual. It grows slowly, since rain and shadows come suddenly."""
    return np.log1p(((ratio - 1) / _FLICKER) ** 2 / FREEDOM)


class Pair(NamedTuple):
    profiles: Array  # the reference and the scan
    spread: Array  # their bins' standard errors
    tails: float
    fading: float  # the USUAL of an echo that is only now found in the reference
    steady: float  # and its STEADY, which is low while it may well be a passer-by's
    homes: Array  # THEN, PLACE and WIDTH of the known echoes, which are every table's first rows
    leeway: Array  # how far from these they may be fitted

    def strength(self, row: Array) -> float:
        """An echo's, against what is usual for it. That others have grown stronger does not make it any fainter."""
        return float(row[NOW] / (row[THEN] * min(row[USUAL], max(1.0, _OTHERS_GAIN * self.fading))))

    def is_measurable(self, row: Array) -> bool:
        return self.strength(row) > _MEASURABLE

    def heights(self, table: Array) -> Array:
        """What the table's echoes add up to in each profile."""
        return self._heights(table.T, self._bells(table.T))

    def refine(self, table: Array) -> Fit:
        """Levenberg and Marquardt's method."""
        count, known, both = len(table), len(self.homes), np.flatnonzero(table[:, USUAL])
        if not count:
            misfit = self.profiles / self.spread
            return Fit(table, float((misfit**2).sum()) / 2, misfit, np.empty((0, 0)))
        free = np.ones((5, count), bool)
        free[THEN] = free[SHIFT] = table[:, USUAL] > 0
        tiny = _LEAST_HEIGHT * float(self.spread.min())
        low = np.where(free, np.array([[tiny], [-_BEYOND_EDGE], [_LEAST_WIDTH], [tiny], [-np.inf]]), 0)
        high = np.where(
            free, np.array([[np.inf], [self.spread.shape[1] + _BEYOND_EDGE], [_MOST_WIDTH], [np.inf], [np.inf]]), 0
        )
        home, firm = np.zeros((5, count)), np.zeros((5, count))
        home[:3, :known], firm[:3, :known], firm[SHIFT] = self.homes.T, self.leeway.T**-2, table[:, SLACK] ** -2
        # What the data cannot settle, such as the place of an echo that has vanished, stays as it is.
        stiff = firm + np.array([[_STIFF_HEIGHT], [_STIFF_PLACE], [_STIFF_WIDTH], [_STIFF_HEIGHT], [0]])
        used = free.ravel()

        def judge(values: Array) -> tuple[float, Array, list[_Bells]]:
            shapes = self._bells(values)
            misfit = (self.profiles - self._heights(values, shapes)) / self.spread
            squares = np.vdot(misfit, misfit) + np.vdot(firm, (values - home) ** 2)
            ratio = values[NOW, both] / (values[THEN, both] * table[both, USUAL])
            return float(squares / 2 + table[both, STEADY] @ flicker(ratio)) + PRICE * count, misfit, shapes

        values = np.clip(table[:, :5].T, low, high)
        cost, misfit, shapes = judge(values)
        damping, fresh = _FIRST_DAMPING, True
        for _ in range(_MOST_STEPS):
            if fresh:
                normal, pull = self._equations(values, table, misfit, shapes)
                normal = normal * np.outer(used, used) + np.diag(stiff.ravel())
                pull = (pull - (firm * (values - home)).ravel()) * used
            # An echo that would fall below nothing is held there, or it would spoil the others' steps.
            held = (values <= low).ravel() & (pull < 0)
            step = np.linalg.solve(normal + np.diag(normal.diagonal() * (damping + _HOLD * held)), pull)
            if step @ pull < _WORTH_A_STEP:
                break
            trial = np.clip(values + np.clip(step.reshape(5, count), -_LONGEST_STEP, _LONGEST_STEP), low, high)
            tried = judge(trial)
            gained = cost - tried[0]
            fresh = gained > 0
            damping = damping / _DAMPING_STEP if fresh else max(damping * _DAMPING_STEP, _AFTER_A_MISS)
            if fresh:
                values, (cost, misfit, shapes) = trial, tried
                if gained < _CONVERGED:
                    break
        return Fit(np.column_stack([values.T, table[:, 5:]]), cost, misfit, normal)

    def _bells(self, values: Array) -> list[_Bells]:
        places, bins = (values[PLACE], values[PLACE] + values[SHIFT]), self.spread.shape[1]
        return [bells(place, values[WIDTH], self.tails, bins) for place in places]

    def _heights(self, values: Array, shapes: list[_Bells]) -> Array:
        return np.array([values[THEN] @ shapes[0][0], values[NOW] @ shapes[1][0]])

    def _equations(self, values: Array, table: Array, misfit: Array, shapes: list[_Bells]) -> tuple[Array, Array]:
        count = values.shape[1]
        normal, pull = np.zeros((5 * count, 5 * count)), np.zeros(5 * count)
        for row, (shape, by_place, by_width) in enumerate(shapes):
            height = values[NOW if row else THEN, :, None]
            along, wider = height * by_place, height * by_width
            slopes = np.concatenate([along, wider, shape, along] if row else [shape, along, wider]) / self.spread[row]
            part = slice(count, None) if row else slice(3 * count)
            normal[part, part] += slopes @ slopes.T
            pull[part] += slopes @ misfit[row]
        both = np.flatnonzero(table[:, USUAL])
        expected = values[THEN, both] * table[both, USUAL]
        ratio = values[NOW, both] / expected
        weight = table[both, STEADY] / (2 * _FLICKER**2 + (ratio - 1) ** 2 / 2)
        by = ((both, -ratio / values[THEN, both]), (NOW * count + both, 1 / expected))
        for one, slope in by:
            pull[one] -= weight * slope * (ratio - 1)
            for other, other_slope in by:
                normal[one, other] += weight * slope * other_slope
        return normal, pull
