"""Least squares for two profiles at once, the reference and a scan, as one table of echoes.

Costs are negative logarithms of probability. Each echo has a price, so that tables of any length can be compared.
"""

from math import sqrt
from typing import NamedTuple

import numpy as np

from twin.scans.echoes import LEAF, Array, bells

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
        near = self._around(row[PLACE] + row[SHIFT], 2.5 * row[WIDTH] + 1)
        return max(1.0, float(near @ near) / (len(near) + 2.5 * sqrt(len(near)) + 1))

    def is_swamped(self, index: int) -> bool:
        """Something ragged lies over an echo, in which spikes enough can be found to prove anything."""
        place, table = self.table[index, PLACE], self.table
        spikes = (table[:, USUAL] == 0) & (table[:, WIDTH] < LEAF) & (np.abs(table[:, PLACE] - place) < 15)
        above = np.maximum(self._around(place, 15), 0)
        return bool(spikes.sum() > 2 or above @ above > 150)

    def _around(self, place: float, reach: float) -> Array:
        return self.misfit[1, max(0, round(place - reach)) : max(0, round(place + reach)) + 1]


def flicker(ratio: Array) -> Array:
    """The cost of being `ratio` times as strong as usual. It grows slowly, since rain and shadows come suddenly."""
    return np.log1p(((ratio - 1) / _FLICKER) ** 2 / 4)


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
        return float(row[NOW] / (row[THEN] * min(row[USUAL], max(1.0, 0.6 * self.fading))))

    def is_measurable(self, row: Array) -> bool:
        return self.strength(row) > 0.15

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
        tiny = 0.01 * float(self.spread.min())
        low = np.where(free, np.array([[tiny], [-5], [0.4], [tiny], [-np.inf]]), 0)
        high = np.where(free, np.array([[np.inf], [self.spread.shape[1] + 5], [25], [np.inf], [np.inf]]), 0)
        home, firm = np.zeros((5, count)), np.zeros((5, count))
        home[:3, :known], firm[:3, :known], firm[SHIFT] = self.homes.T, self.leeway.T**-2, table[:, SLACK] ** -2
        # What the data cannot settle, such as the place of an echo that has vanished, stays as it is.
        stiff = firm + np.array([[0.1], [0.03], [0.06], [0.1], [0]])
        used = free.ravel()

        def judge(values: Array) -> tuple[float, Array, list[_Bells]]:
            shapes = self._bells(values)
            misfit = (self.profiles - self._heights(values, shapes)) / self.spread
            squares = np.vdot(misfit, misfit) + np.vdot(firm, (values - home) ** 2)
            ratio = values[NOW, both] / (values[THEN, both] * table[both, USUAL])
            return float(squares / 2 + table[both, STEADY] @ flicker(ratio)) + PRICE * count, misfit, shapes

        values = np.clip(table[:, :5].T, low, high)
        cost, misfit, shapes = judge(values)
        damping, fresh = 1e-4, True
        for _ in range(30):
            if fresh:
                normal, pull = self._equations(values, table, misfit, shapes)
                normal = normal * np.outer(used, used) + np.diag(stiff.ravel())
                pull = (pull - (firm * (values - home)).ravel()) * used
            # An echo that would fall below nothing is held there, or it would spoil the others' steps.
            held = (values <= low).ravel() & (pull < 0)
            step = np.linalg.solve(normal + np.diag(normal.diagonal() * (damping + 1e9 * held)), pull)
            if step @ pull < 0.2:
                break
            trial = np.clip(values + np.clip(step.reshape(5, count), -1.5, 1.5), low, high)
            tried = judge(trial)
            gained = cost - tried[0]
            fresh = gained > 0
            damping = damping / 10 if fresh else max(damping * 10, 0.01)
            if fresh:
                values, (cost, misfit, shapes) = trial, tried
                if gained < 0.1:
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
