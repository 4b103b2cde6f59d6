"""How noisy a sensor's range profiles are."""

from typing import NamedTuple, Self

import numpy as np

from twin.scans.echoes import QUIET, RIPPLE, TINY, Array, Mask, smooth

LEAST_SPECKLE = 0.02  # real echoes are never perfect bells
_LEAST_FLOOR = 0.001  # of the reference's highest sample

_STRONG = 12  # floors, above which a bin's noise is its echo's speckle
_USUAL_SPECKLE = 0.08  # where no echo is strong enough to measure it
_FASTEST_FALL = 0.2  # of the floor before: one clean scan must not make every later one suspect
_REACH = 2  # bins to either side, so that noise does not choose the quiet ones
MOST_GAIN = 1.7  # by which a whole scan may be stronger than the one before
_MEDIAN_TO_SPREAD = 1.2  # from the median difference of neighbouring amplitudes to their standard error
_REPEATED = 0.3  # of the roughness must come again for it to count as ground
_LEAST_FRESH = 0.05  # of the roughness is noise, however well it repeats
_OVER_ALONE = 1.3  # times one profile's own speckle: any more is a change between the two
_MEMORY = 10  # scans over which the speckle is averaged
_UNSMOOTHED = 0.8  # of a bin's own height, so that smoothing does not hide a narrow echo
_MOST_SPECKLE = 0.35  # any more, and nothing could be told from noise
_FULL_NOISE = 4  # floors of height over which a bin's noise grows to the full
_WHOLE_NOISE = 1.45  # times what a quiet bin shows
_SPAN = 4  # bins in a third difference
_THIRD_DIFFERENCE = 3  # its median size, in standard errors of one bin
_NONE = 1e-9  # not zero, which would read as not measured
_FEWEST = 3  # differences: a median needs more


class Noise(NamedTuple):
    floor: float  # the same in every bin
    speckle: float  # as a share of the echo

    @classmethod
    def of(cls, profile: Array, floor: float) -> Self:
        """From one profile, in which rough ground looks like noise too."""
        return cls(floor, _speckle(np.log(np.maximum(profile, floor)), profile > _STRONG * floor) or _USUAL_SPECKLE)

    def after(self, before: Array, profile: Array, floor: float, scans: int) -> "Noise":
        """With one more profile. What it repeats of the one `before` is no noise, however rough."""
        alone = Noise.of(profile, max(floor, _FASTEST_FALL * self.floor))
        both = np.minimum(smooth(before, _REACH), smooth(profile, _REACH))
        quiet = (both <= np.quantile(both, QUIET))[1:]
        then, now = np.diff(before)[quiet], np.diff(profile)[quiet]
        gain = np.clip(then @ now / (then @ then + TINY), 0, MOST_GAIN)
        fresh = float(_MEDIAN_TO_SPREAD * np.median(np.abs(now - gain * then)) / np.hypot(1, gain))
        floor = float(np.clip(fresh if gain > _REPEATED else np.inf, _LEAST_FRESH * alone.floor, alone.floor))
        floor = max(floor, RIPPLE * float(profile.max()), _LEAST_FLOOR)
        ratio = np.log(np.maximum(profile, floor) / np.maximum(before, floor))
        speckle = _speckle(ratio, np.minimum(before, profile) > _STRONG * floor)
        speckle = alone.speckle if speckle is None else min(speckle / 2**0.5, _OVER_ALONE * alone.speckle)
        weight = 1 if scans == 1 and speckle < self.speckle / 2 else 1 / min(scans + 1, _MEMORY)
        return Noise(floor, self.speckle + weight * (speckle - self.speckle))

    def spread(self, profile: Array) -> Array:
        """Each bin's standard error. An amplitude cannot fall below nothing, so quiet bins show part of the noise."""
        height = np.maximum(smooth(profile), _UNSMOOTHED * profile)
        share = min(_MOST_SPECKLE, max(LEAST_SPECKLE, self.speckle))
        return np.hypot(
            self.floor * np.clip(0.5 + height / (_FULL_NOISE * self.floor), 1, _WHOLE_NOISE), share * height
        )


def _speckle(logarithms: Array, strong: Mask) -> float | None:
    """A bell's logarithm is a parabola, so its third differences are noise alone."""
    inside = np.convolve(strong, np.ones(_SPAN), "valid") == _SPAN
    return (
        float(np.median(np.abs(np.diff(logarithms, 3))[inside])) / _THIRD_DIFFERENCE + _NONE
        if inside.sum() > _FEWEST
        else None
    )
