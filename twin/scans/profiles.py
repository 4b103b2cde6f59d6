"""Range profiles: each echo in the vehicle's range is followed by itself, so clutter cannot outvote the vehicle."""

import numpy as np
from msgspec import Struct, field

from twin.outcome import Json
from twin.scans import echoes as fitting
from twin.scans.doubts import Doubts
from twin.scans.echoes import PLACE, Array, Noise
from twin.scans.shifts import finding
from twin.scans.tracks import Echo, Tracks
from twin.scans.verdict import Finding, Unusable

_LEAST_SPECKLE = 0.04  # real echoes are never perfect bells
_NOSE = 0.5  # metres from the end of a vehicle to its first echo, at most


class Profiles(Struct, tag="profile"):
    """The reference, and what has been learnt about its echoes. Heights are in units of `unit`."""

    start: float
    step: float
    unit: float
    window: tuple[float, float]
    reference: bytes
    latest: bytes
    floor: float
    speckle: float
    echoes: list[Echo]
    scans: int = 1
    doubts: Doubts = field(default_factory=Doubts)

    @classmethod
    def begin(
        cls, start: float, step: float, samples: list[float], near: float, far: float, error: float
    ) -> "Profiles":
        unit = max(map(abs, samples)) or 1.0
        raw = _unpack(_pack(np.array(samples) / unit))
        low, high = near - error - 3 * step, far + error + 3 * step
        if high < start or low > start + step * len(raw):
            raise Unusable("The scan does not reach the vehicle's range.")
        profile, floor = fitting.level(raw)
        speckle = fitting.speckle(profile, floor)
        speckle = 0.08 if speckle is None else speckle
        fit = fitting.decompose(profile, _noise(floor, 1.2 * speckle), np.empty((0, 3)))
        found = []
        for (height, place, width), errors in sorted(zip(fit.echoes.tolist(), fit.errors.tolist(), strict=True)):
            metres = start + step * place
            mine = low <= metres <= high and height > 4 * floor and 0.45 < width < 12
            mine = mine and (width > 0.95 or height > 0.05)  # a faint spike is a leaf, or a ripple on a neighbour
            rough = float(np.sum(fitting.around(fit.misfit, place, width) ** 2))
            found.append(Echo(height, place, width, errors[PLACE], mine, abs(metres - near) / step, rough=rough))
        mine_only = [echo for echo in found if echo.followed]
        if not mine_only:
            raise Unusable("There is no echo from the vehicle's range.")
        nose = max((near + error + _NOSE - start) / step, min(echo.place for echo in mine_only))
        for echo in mine_only:
            echo.in_front = echo.place <= nose
        return cls(start, step, unit, (low, high), _pack(raw), _pack(raw), floor, speckle, found)

    def compare(self, start: float, step: float, samples: list[float]) -> Finding:
        reference = _unpack(self.reference)
        ranges = self.start + self.step * np.arange(len(reference))
        followed = [self.start + self.step * echo.place for echo in self.echoes if echo.followed]
        if min(followed) < start - step or max(followed) > start + step * len(samples):
            raise Unusable("The scan no longer covers the vehicle's range.")
        scaled = np.clip(np.array(samples), -1e6 * self.unit, 1e6 * self.unit) / self.unit
        raw = np.interp(ranges, start + step * np.arange(len(samples)), scaled)
        self.latest = _pack(raw)
        profile, floor = fitting.level(raw)
        floor = max(floor, 0.2 * self.floor)
        speckle = fitting.speckle(profile, floor)
        if speckle is not None:
            self.scans += 1
            self.speckle += (speckle - self.speckle) / min(self.scans, 10)
        known = np.array([[echo.height, echo.place, echo.width] for echo in self.echoes])
        # What the reference's own echoes left unexplained is no newcomer.
        unexplained = np.maximum(fitting.level(reference)[0] - fitting.shapes(known, len(raw)).sum(0), 0)
        fit = fitting.decompose(profile, _noise(floor, self.speckle), known, unexplained)
        tracks = Tracks(self.echoes, fit, self.step, floor)
        self.doubts.note(tracks)
        found = finding(tracks)
        if found.kind == "still" and self.doubts.reason:
            return Finding("missing", found.distance, f"{self.doubts.reason}, so the vehicle may have moved.")
        return found

    def is_noisy(self) -> bool:
        """Whether the latest scan bears noise, which an honest sensor could not repeat."""
        rises = np.diff(_unpack(self.latest))
        return bool(np.mean(rises[1:] * rises[:-1] < 0) > 0.2) or (
            self.scans > 1 and self.speckle > 0.03 and self._varies()
        )

    def plot(self) -> Json:
        return {
            "kind": "profile",
            "start": self.start,
            "step": self.step,
            "window": list(self.window),
            "reference": self._amplitudes(self.reference),
            "latest": self._amplitudes(self.latest),
            "echoes": sorted(round(self.start + self.step * echo.place, 3) for echo in self.echoes if echo.followed),
        }

    def _varies(self) -> bool:
        """Whether the echoes are rough in a new way, rather than just fainter."""
        reference, latest = _unpack(self.reference), _unpack(self.latest)
        strong = (reference > 0.1) & (latest > 0.01)
        steps = np.abs(np.diff(np.log(latest[strong] / reference[strong])))
        return len(steps) > 0 and float(np.median(steps)) > 0.01

    def _amplitudes(self, packed: bytes) -> list[float]:
        return [float(f"{value:.4g}") for value in _unpack(packed) * self.unit]


def _noise(floor: float, speckle: float) -> Noise:
    return Noise(floor, min(0.35, max(_LEAST_SPECKLE, speckle)))


def _pack(values: Array) -> bytes:
    return values.astype("<f4").tobytes()


def _unpack(packed: bytes) -> Array:
    return np.frombuffer(packed, "<f4").astype(np.float64)
