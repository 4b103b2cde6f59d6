"""How noisy a sensor's range profiles are."""

from typing import NamedTuple, Self

import numpy as np

from twin.scans.echoes import Array, Mask, smooth

LEAST_SPECKLE = 0.02  # real echoes are never perfect bells
_LEAST_FLOOR = 0.001  # of the reference's highest sample


class Noise(NamedTuple):
    floor: float  # the same in every bin
    speckle: float  # as a share of the echo

    @classmethod
    def of(cls, profile: Array, floor: float) -> Self:
        """From one profile, in which rough ground looks like noise too."""
        return cls(floor, _speckle(np.log(np.maximum(profile, floor)), profile > 12 * floor) or 0.08)

    def after(self, before: Array, profile: Array, floor: float, scans: int) -> "Noise":
        """With one more profile. What it repeats of the one `before` is no noise, however rough."""
        alone = Noise.of(profile, max(floor, 0.2 * self.floor))
        both = np.minimum(smooth(before, 2), smooth(profile, 2))
        quiet = (both <= np.quantile(both, 0.6))[1:]
        then, now = np.diff(before)[quiet], np.diff(profile)[quiet]
        gain = np.clip(then @ now / (then @ then + 1e-30), 0, 1.7)
        fresh = float(1.2 * np.median(np.abs(now - gain * then)) / np.hypot(1, gain))
        floor = float(np.clip(fresh if gain > 0.3 else np.inf, 0.05 * alone.floor, alone.floor))
        floor = max(floor, 0.002 * float(profile.max()), _LEAST_FLOOR)
        ratio = np.log(np.maximum(profile, floor) / np.maximum(before, floor))
        speckle = _speckle(ratio, np.minimum(before, profile) > 12 * floor)
        speckle = alone.speckle if speckle is None else min(speckle / 2**0.5, 1.3 * alone.speckle)
        weight = 1 if scans == 1 and speckle < self.speckle / 2 else 1 / min(scans + 1, 10)
        return Noise(floor, self.speckle + weight * (speckle - self.speckle))

    def spread(self, profile: Array) -> Array:
        """Each bin's standard error. An amplitude cannot fall below nothing, so quiet bins show part of the noise."""
        height = np.maximum(smooth(profile), 0.8 * profile)
        share = min(0.35, max(LEAST_SPECKLE, self.speckle))
        return np.hypot(self.floor * np.clip(0.5 + height / (4 * self.floor), 1, 1.45), share * height)


def _speckle(logarithms: Array, strong: Mask) -> float | None:
    """A bell's logarithm is a parabola, so its third differences are noise alone."""
    inside = np.convolve(strong, np.ones(4), "valid") == 4
    return float(np.median(np.abs(np.diff(logarithms, 3))[inside])) / 3 + 1e-9 if inside.sum() > 3 else None
