"""Splitting a range profile into bell-shaped echoes. Places and widths are in bins."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
HEIGHT, PLACE, WIDTH = 0, 1, 2  # the columns of a table of echoes
MOST_ECHOES = 32
_SIGNIFICANT = 5.0  # standard errors


class Noise(NamedTuple):
    floor: float  # the same in every bin
    speckle: float  # as a share of the echo

    def at(self, level: Array) -> Array:
        return np.sqrt(self.floor**2 + (self.speckle * level) ** 2)


class Fit(NamedTuple):
    echoes: Array
    errors: Array  # the standard error of each figure in `echoes`
    misfit: Array  # for each bin, in standard errors


def smooth(values: Array, reach: int = 1) -> Array:
    padded = np.concatenate([values[:1].repeat(reach), values, values[-1:].repeat(reach)])
    return np.convolve(padded, np.full(2 * reach + 1, 1 / (2 * reach + 1)), "valid")


def level(samples: Array) -> tuple[Array, float]:
    """The profile without its background, and the noise of its quiet bins."""
    broad = smooth(samples, 3)
    quiet = broad <= np.sort(broad)[int(0.6 * len(broad))]
    floor = 1.1 * float(np.sqrt(np.mean(np.diff(samples, append=samples[-2])[quiet] ** 2) / 2))
    edges = np.linspace(0, len(samples), max(1, len(samples) // 128) + 1).astype(int)
    lows = [np.sort(part)[len(part) // 5] + 0.3 * floor for part in np.split(broad, edges[1:-1])]
    above = samples - np.interp(np.arange(len(samples)), (edges[:-1] + edges[1:]) / 2, lows)
    return above, max(floor, 0.002 * float(above.max()), 1e-5 * float(np.abs(samples).max()), 1e-30)


def speckle(profile: Array, floor: float) -> float | None:
    """A bell's logarithm is a parabola, so its third differences are noise alone."""
    strong = np.convolve(profile > 12 * floor, np.ones(4), "valid") == 4
    if strong.sum() < 4:
        return None
    rough = np.sort(np.abs(np.diff(np.log(np.maximum(profile, floor)), 3))[strong])
    return float(rough[len(rough) // 2]) / 3.0


def around(values: Array, place: float, width: float) -> Array:
    """The bins that an echo covers."""
    low, high = (max(0, round(place + side * 2.5 * width)) for side in (-1, 1))
    return values[low : high + 1]


def shapes(echoes: Array, bins: int) -> Array:
    """A row for each echo."""
    away = (np.arange(bins) - echoes[:, PLACE, None]) / echoes[:, WIDTH, None]
    rows: Array = echoes[:, HEIGHT, None] * np.exp(-0.5 * np.minimum(away * away, 60))
    return rows


def decompose(profile: Array, noise: Noise, known: Array, ignored: Array | float = 0.0) -> Fit:
    """Fit the `known` echoes, which keep their rows and widths, and add others until noise and `ignored` remain."""
    spread = noise.at(np.maximum(smooth(profile), profile * 0.8))
    echoes = known.copy()
    # From where they were, and no higher than fits under the profile, so that a newcomer does not drag them away.
    under = np.interp(echoes[:, PLACE], np.arange(len(profile)), profile)
    together = np.interp(echoes[:, PLACE], np.arange(len(profile)), shapes(known, len(profile)).sum(0))
    echoes[:, HEIGHT] *= np.clip(under / np.maximum(together, 1e-30), 0.02, 2)
    explained = shapes(echoes, len(profile)).sum(0)
    apart = _newcomers(profile - explained - ignored, noise.at(explained))
    echoes = np.vstack([echoes, apart[[_is_apart(echo, known) for echo in apart]]])
    fit = _refine(profile, spread, echoes, known)
    for _ in range(5):
        room = MOST_ECHOES + len(known) - len(fit.echoes)
        new = _newcomers(fit.misfit * spread - ignored, spread)[: max(room, 0)]
        if not len(new):
            break
        fit = _refine(profile, spread, np.vstack([fit.echoes, new]), known)
    for _ in range(3):  # an echo that the others can stand in for only blurs them
        worth = fit.echoes[:, HEIGHT] / fit.errors[:, HEIGHT]
        worth[: len(known)] = np.inf
        if not len(worth) or worth.min() > 2.5:
            break
        fewer = _refine(profile, spread, np.delete(fit.echoes, worth.argmin(), 0), known)
        if fewer.misfit @ fewer.misfit > fit.misfit @ fit.misfit + 16:
            break
        fit = fewer
    return fit


def _is_apart(echo: Array, known: Array) -> bool:
    return bool(np.all(np.abs(known[:, PLACE] - echo[PLACE]) > 2 * known[:, WIDTH] + 1))


def _newcomers(rest: Array, spread: Array) -> Array:
    """First guesses at the peaks of what is not yet explained, clearest first."""
    scaled = rest / spread
    clear = np.maximum(np.maximum(smooth(scaled) * 1.73, smooth(scaled, 3) * 2.3), scaled)
    soft = smooth(rest)
    padded = np.concatenate([[-np.inf], soft, [-np.inf]])
    peaks = np.flatnonzero((soft > padded[:-2]) & (soft >= padded[2:]) & (clear > _SIGNIFICANT) & (soft > 0))
    found: list[tuple[float, float, float]] = []
    for peak in peaks[np.argsort(-soft[peaks], kind="stable")]:
        if len(found) < MOST_ECHOES and all(abs(peak - place) > 2.5 * width + 1 for _, place, width in found):
            sides = [np.append(side[:20] < 0.6 * soft[peak], True).argmax() for side in (soft[peak:], soft[peak::-1])]
            found.append((max(rest[peak], soft[peak]), float(peak), max(0.8, float(min(sides)) - 0.6)))
    return np.array(found).reshape(-1, 3)


def _refine(profile: Array, spread: Array, echoes: Array, known: Array) -> Fit:
    """Levenberg and Marquardt's least squares. Weak priors keep an echo that has vanished from wandering."""
    bins, count = len(profile), len(echoes)
    if not count:
        return Fit(echoes, echoes.copy(), profile / spread)
    home = echoes.copy()
    home[: len(known)] = known
    slack = np.column_stack([3 * home[:, HEIGHT] + spread.min(), np.full(count, 3.0), np.full(count, 2.0)])
    slack[: len(known), WIDTH] = 0.01
    prior = 1 / slack.ravel() ** 2

    def judge(trial: Array) -> tuple[float, Array, Array]:
        rows = shapes(trial, bins) / spread
        misfit = profile / spread - rows.sum(0)
        return float(misfit @ misfit + prior @ (trial - home).ravel() ** 2), rows, misfit

    cost, rows, misfit = judge(echoes)
    damping = 1e-3
    for _ in range(12):
        away = (np.arange(bins) - echoes[:, PLACE, None]) / echoes[:, WIDTH, None]
        slope = rows * away / echoes[:, WIDTH, None]
        slopes = np.stack([rows / echoes[:, HEIGHT, None], slope, slope * away], 1).reshape(3 * count, bins)
        normal = slopes @ slopes.T + np.diag(prior)
        pull = slopes @ misfit - prior * (echoes - home).ravel()
        step = np.linalg.solve(normal + damping * np.diag(normal.diagonal()), pull).reshape(count, 3)
        step[:, 1:] = np.clip(step[:, 1:], -1.5, 1.5)
        trial = np.clip(echoes + step, [0.01 * spread.min(), -5, 0.4], [np.inf, bins + 5, 25])
        tried = judge(trial)
        if tried[0] > cost + 0.01:
            damping = max(damping * 10, 0.1)
            continue
        gained, echoes, damping = cost - tried[0], trial, damping / 10
        cost, rows, misfit = tried
        if gained < 0.5:
            break
    errors = np.sqrt(np.abs(np.linalg.inv(normal).diagonal())).reshape(count, 3)
    return Fit(echoes, errors, misfit)
