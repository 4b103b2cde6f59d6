"""The parts of a range profile: background, noise and bell-shaped echoes. Places and widths are in bins."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
LEAF, BLURRED = 0.85, 3.6  # most echoes are between these widths: leaves are narrower, and passing trains wider


def smooth(values: Array, reach: int = 1) -> Array:
    padded = np.concatenate([values[:1].repeat(reach), values, values[-1:].repeat(reach)])
    return np.convolve(padded, np.full(2 * reach + 1, 1 / (2 * reach + 1)), "valid")


def level(samples: Array) -> tuple[Array, float]:
    """The profile without its background, and the noise of its quiet bins."""
    broad = smooth(samples, 3)
    quiet = broad <= np.sort(broad)[int(0.6 * len(broad))]
    floor = 1.1 * float(np.sqrt(np.mean(np.diff(samples, append=samples[-2])[quiet] ** 2) / 2))
    edges = np.linspace(0, len(samples), max(1, len(samples) // 256) + 1).astype(int)
    lows = [np.sort(part)[len(part) // 5] + 0.3 * floor for part in np.split(broad, edges[1:-1])]
    above = samples - np.interp(np.arange(len(samples)), (edges[:-1] + edges[1:]) / 2, lows)
    return above, max(floor, 0.002 * float(above.max()), 1e-5 * float(np.abs(samples).max()), 1e-30)


def pooling(profile: Array, floor: float) -> int:
    """How many bins to take as one, so that the narrower echoes are some two bins wide, whatever the sensor."""
    tall = profile > max(0.08 * profile.max(), 6 * floor)
    tops = np.flatnonzero(tall & (profile == np.lib.stride_tricks.sliding_window_view(np.pad(profile, 8), 17).max(1)))
    width = np.quantile([_width(profile, top, len(profile)) for top in tops.tolist()], 0.25) if len(tops) else 0
    return max(1, min(int(width / 2), len(profile) // 64))


def pooled(samples: Array, bins: int) -> Array:
    means: Array = samples[: len(samples) // bins * bins].reshape(-1, bins).mean(1)
    return means


def bells(places: Array, widths: Array, tails: float, bins: int) -> tuple[Array, Array, Array]:
    """A row for each echo of height 1, and its slopes by place and by width. `tails` is the share with long skirts."""
    away = (np.arange(bins) - places[:, None]) / widths[:, None]
    square = away * away
    shape = steep = np.exp(-0.5 * np.minimum(square, 60))
    if tails:
        skirt = 1 / (1 + square)
        shape, steep = (1 - tails) * shape + tails * skirt, (1 - tails) * shape + 2 * tails * skirt * skirt
    by_place = steep * away / widths[:, None]
    return shape, by_place, by_place * away


def peaks(misfit: Array, spread: Array, clear: float) -> list[tuple[float, float, float]]:
    """First guesses at height, place and width of what stands out by `clear` standard errors, highest first."""
    score = np.maximum(np.maximum(smooth(misfit) * 1.73, smooth(misfit, 3) * 2.3), misfit)
    rest = misfit * spread
    soft = smooth(rest)
    padded = np.concatenate([[-np.inf], soft, [-np.inf]])
    tops = np.flatnonzero(
        (soft > padded[:-2]) & (soft >= padded[2:]) & (smooth(np.where(score > clear, 1.0, 0)) > 0) & (soft > 0)
    )
    found: list[tuple[float, float, float]] = []
    for top in tops[np.argsort(-soft[tops], kind="stable")][:64]:
        if all(abs(top - place) > 2.5 * width + 1 for _, place, width in found):
            found.append((max(rest[top], soft[top]), float(top), max(0.8, _width(soft, top, 20))))
    return found


def _width(values: Array, top: int, most: int) -> float:
    """Of a peak, by its steeper side."""
    sides = (np.append(side[:most] < 0.6 * values[top], True).argmax() for side in (values[top:], values[top::-1]))
    return float(min(sides)) - 0.6
