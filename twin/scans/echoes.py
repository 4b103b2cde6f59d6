"""The parts of a range profile: background, noise and bell-shaped echoes. Places and widths are in bins."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
LEAF, BLURRED = 0.85, 3.6  # most echoes are between these widths: leaves are narrower, and passing trains wider

_BROAD = 3  # bins to either side: about an echo's width, so that noise averages out and echoes stay
QUIET = 0.6  # the share of a profile's bins that hold no echo, even in a crowded siding
_CHOSEN_QUIET = 1.1  # choosing the quiet bins understates their noise by this much
_LEVEL_BINS = 256  # the background is taken to be straight over so many
_LOW_PART = 5  # the lowest fifth of a stretch is background for sure
_LOW_BIAS = 0.3  # noise floors by which that fifth lies below the background's mean
RIPPLE = 0.002  # of the highest echo: no sensor is cleaner, and a simulated one must not seem so
_ROUNDING = 1e-5  # of the highest sample: what 32-bit storage adds
TINY = 1e-30  # keeps a division or a logarithm finite
_TALL = 0.08  # of the highest echo, and
_TALL_FLOORS = 6  # so many noise floors: an echo whose width can be trusted
_TOP_REACH = 8  # bins to either side within which a top is the highest
_TOP_WINDOW = 17  # twice that, and the top
_NARROWER = 0.25  # the quantile of widths that sets the pooling: single echoes, not blends
_LEAST_BINS = 64  # pooling leaves at least so many
_VANISHED = 60  # squared widths, beyond which a bell would only underflow
_ROOT_3 = 1.73  # what averaging three bins gains over noise
_BROAD_GAIN = 2.3  # and seven, less what an echo loses by being flattened
_MOST_PEAKS = 64  # bounds a scan's time
SKIRT = 2.5  # widths to either side that belong to an echo
_NARROWEST = 0.8  # bins: a first guess any narrower would fit one noisy sample
_WIDEST = 20  # bins looked at for a first guess at a width
_AT_ONE_WIDTH = 0.6  # of a bell's height is left one width from its top
_OVERSHOT = 0.6  # bins by which the first sample below that lies beyond it, on average


def smooth(values: Array, reach: int = 1) -> Array:
    padded = np.concatenate([values[:1].repeat(reach), values, values[-1:].repeat(reach)])
    return np.convolve(padded, np.full(2 * reach + 1, 1 / (2 * reach + 1)), "valid")


def level(samples: Array) -> tuple[Array, float]:
    """The profile without its background, and the noise of its quiet bins."""
    broad = smooth(samples, _BROAD)
    quiet = broad <= np.sort(broad)[int(QUIET * len(broad))]
    floor = _CHOSEN_QUIET * float(np.sqrt(np.mean(np.diff(samples, append=samples[-2])[quiet] ** 2) / 2))
    edges = np.linspace(0, len(samples), max(1, len(samples) // _LEVEL_BINS) + 1).astype(int)
    lows = [np.sort(part)[len(part) // _LOW_PART] + _LOW_BIAS * floor for part in np.split(broad, edges[1:-1])]
    above = samples - np.interp(np.arange(len(samples)), (edges[:-1] + edges[1:]) / 2, lows)
    return above, max(floor, RIPPLE * float(above.max()), _ROUNDING * float(np.abs(samples).max()), TINY)


def pooling(profile: Array, floor: float) -> int:
    """How many bins to take as one, so that the narrower echoes are some two bins wide, whatever the sensor."""
    tall = profile > max(_TALL * profile.max(), _TALL_FLOORS * floor)
    tops = np.flatnonzero(
        tall & (profile == np.lib.stride_tricks.sliding_window_view(np.pad(profile, _TOP_REACH), _TOP_WINDOW).max(1))
    )
    width = np.quantile([_width(profile, top, len(profile)) for top in tops.tolist()], _NARROWER) if len(tops) else 0
    return max(1, min(int(width / 2), len(profile) // _LEAST_BINS))


def pooled(samples: Array, bins: int) -> Array:
    means: Array = samples[: len(samples) // bins * bins].reshape(-1, bins).mean(1)
    return means


def bells(places: Array, widths: Array, tails: float, bins: int) -> tuple[Array, Array, Array]:
    """A row for each echo of height 1, and its slopes by place and by width. `tails` is the share with long skirts."""
    away = (np.arange(bins) - places[:, None]) / widths[:, None]
    square = away * away
    shape = steep = np.exp(-0.5 * np.minimum(square, _VANISHED))
    if tails:
        skirt = 1 / (1 + square)
        shape, steep = (1 - tails) * shape + tails * skirt, (1 - tails) * shape + 2 * tails * skirt * skirt
    by_place = steep * away / widths[:, None]
    return shape, by_place, by_place * away


def peaks(misfit: Array, spread: Array, clear: float) -> list[tuple[float, float, float]]:
    """First guesses at height, place and width of what stands out by `clear` standard errors, highest first."""
    score = np.maximum(np.maximum(smooth(misfit) * _ROOT_3, smooth(misfit, _BROAD) * _BROAD_GAIN), misfit)
    rest = misfit * spread
    soft = smooth(rest)
    padded = np.concatenate([[-np.inf], soft, [-np.inf]])
    tops = np.flatnonzero(
        (soft > padded[:-2]) & (soft >= padded[2:]) & (smooth(np.where(score > clear, 1.0, 0)) > 0) & (soft > 0)
    )
    found: list[tuple[float, float, float]] = []
    for top in tops[np.argsort(-soft[tops], kind="stable")][:_MOST_PEAKS]:
        if all(abs(top - place) > SKIRT * width + 1 for _, place, width in found):
            found.append((max(rest[top], soft[top]), float(top), max(_NARROWEST, _width(soft, top, _WIDEST))))
    return found


def _width(values: Array, top: int, most: int) -> float:
    """Of a peak, by its steeper side."""
    sides = (
        np.append(side[:most] < _AT_ONE_WIDTH * values[top], True).argmax() for side in (values[top:], values[top::-1])
    )
    return float(min(sides)) - _OVERSHOT
