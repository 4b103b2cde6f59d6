"""Range profiles: each echo in the vehicle's range is followed by itself, so clutter cannot outvote the vehicle."""

import numpy as np
from msgspec import Struct

from twin.kernel.texts import say
from twin.scans.echoes import Array, level, pooled, pooling
from twin.scans.fitting import NOW, PLACE, THEN, WIDTH
from twin.scans.likelihoods import Echo
from twin.scans.noise import Noise
from twin.scans.reference import Reference, pack, unpack
from twin.scans.ruling import BLINDED, DOUBTS, View, ruling
from twin.scans.sightings import Sighting, sight
from twin.scans.vehicle import odds
from twin.scans.verdict import Finding, Unusable

_BLIND = 0.03  # of the reference's highest sample

_SKIRTS = 3  # bins, for the skirts of an echo at the vehicle's very end
_AN_ECHO = 4  # noise floors, below which there is nothing to follow
_FINEST = 0.77  # and
_COARSEST = 1.3  # times the reference's bin: more than temperature does to an ultrasonic sensor
_WILDEST = 1e6  # times the reference's highest sample: squares must not overflow
_JAGGED = 0.2  # of the bins are turning points in noise, and far fewer in clean echoes
_SPECKLED = 0.03  # clearly more than the least that is assumed
_STRONG = 0.1  # of the highest sample in the reference, and
_STILL_THERE = 0.01  # in the scan: bins whose ratio means something
_UNEVEN = 0.01  # between neighbouring bins' ratios, which mere fading leaves equal
_PINPOINTED = 0.25  # bins of error: an echo whose fading is well measured
_MISSED_TWICE = 2  # scans
_SCREEN = 1.2  # bins of width: narrower newcomers are leaves, and hide nothing
_MOSTLY = 0.8  # of the samples below zero are decibels, not a removed background


class Profiles(Struct, tag="profile"):
    """Heights are in units of `unit`."""

    start: float
    step: float
    unit: float
    window: tuple[float, float]  # the vehicle's range
    end: tuple[float, float]  # where its near end may be
    pool: int  # so many samples are compared as one bin
    first: bytes
    latest: bytes
    noise: Noise
    reference: Reference
    scans: int = 1
    doubt: str = ""

    @classmethod
    def begin(
        cls, start: float, step: float, samples: list[float], near: float, far: float, error: float
    ) -> "Profiles":
        _need_amplitudes(samples)
        unit = max(map(abs, samples)) or 1.0
        raw = unpack(pack(np.array(samples) / unit))
        window = (near - error - _SKIRTS * step, far + error + _SKIRTS * step)
        if window[1] < start or window[0] > start + step * len(raw):
            raise Unusable(say("The scan does not reach the vehicle's range."))
        pool = pooling(*level(raw))
        profile, floor = level(pooled(raw, pool))
        noise = Noise.of(profile, floor)
        reference = Reference.of(profile, noise, (near - start) / step / pool)
        begun = cls(
            start, step, unit, window, (near - error, near + error), pool, pack(raw), pack(raw), noise, reference
        )
        if not begun._followed(least=_AN_ECHO * floor):
            raise Unusable(say("There is no echo from the vehicle's range."))
        return begun

    def compare(self, start: float, step: float, samples: list[float]) -> Finding:
        _need_amplitudes(samples)
        if not _FINEST < step / self.step < _COARSEST:
            raise Unusable(say("The size of the bins has changed since the reference."))
        followed = self._followed()
        if not followed or min(followed) < start - step or max(followed) > start + step * len(samples):
            raise Unusable(say("The scan no longer covers the vehicle's range."))
        before = unpack(self.latest)
        scaled = np.clip(np.array(samples), -_WILDEST * self.unit, _WILDEST * self.unit) / self.unit
        raw = np.interp(self.start + self.step * np.arange(len(before)), start + step * np.arange(len(samples)), scaled)
        profile, floor = level(pooled(raw, self.pool))
        if profile.max() < _BLIND:  # such a scan says nothing of the noise either
            self.latest = pack(raw)
            return Finding("missing", None, BLINDED)
        self.noise = self.noise.after(level(pooled(before, self.pool))[0], profile, floor, self.scans)
        self.latest, self.scans = pack(raw), self.scans + 1

        pair, table = self.reference.against(profile, self.noise)
        table, sightings = sight(pair, table)
        echoes, view = self._echoes(table, sightings), self._view(table, sightings)
        found, doubt = ruling(odds(echoes, self.step * self.pool, self.end), echoes, view, self.scans - 1)
        self.doubt = self.doubt or doubt
        if found.kind in ("still", "unsure") and self.doubt:
            return Finding(
                "missing",
                found.distance,
                say("{sign}, so the vehicle may have moved.", sign=DOUBTS.get(self.doubt, self.doubt)),
            )
        if found.kind == "still":
            self.reference.learn(pair, table, sightings, self.noise, self.step * self.pool)
        return found

    def is_noisy(self) -> bool:
        """Whether the latest scan bears noise, which an honest sensor could not repeat."""
        rises = np.diff(unpack(self.latest))
        return bool(np.mean(rises[1:] * rises[:-1] < 0) > _JAGGED) or (
            self.scans > 1 and self.noise.speckle > _SPECKLED and self._varies()
        )

    def _varies(self) -> bool:
        """Whether the echoes are rough in a new way, rather than just fainter."""
        reference, latest = unpack(self.first), unpack(self.latest)
        strong = (reference > _STRONG) & (latest > _STILL_THERE)
        steps = np.abs(np.diff(np.log(latest[strong] / reference[strong])))
        return len(steps) > 0 and float(np.median(steps)) > _UNEVEN

    def _echoes(self, table: Array, sightings: list[Sighting]) -> list[Echo]:
        """Those in the vehicle's range, nearest first."""
        rows, known = table[: len(sightings)], self.reference.echoes
        gains = np.log(rows[:, NOW] / rows[:, THEN])
        best = max([gain for gain, seen in zip(gains, sightings, strict=True) if seen.error < _PINPOINTED] or [0.0])
        strongest = max([row[THEN] for row, seen in zip(rows, sightings, strict=True) if not seen.gone] or [1.0])
        found = []
        for index, (row, seen) in enumerate(zip(rows, sightings, strict=True)):
            # One that is only now made out would have been missed before, had it not stood.
            stood = known[index].stood if index < len(known) else int(self.reference.scans > _MISSED_TWICE)
            faded = max(0.0, best - gains[index])
            found.append(Echo(self._range(row[PLACE]), row[THEN] / strongest, row[WIDTH], stood, faded, seen))
        return sorted(echo for echo in found if self.window[0] <= echo.range <= self.window[1])

    def _view(self, table: Array, sightings: list[Sighting]) -> View:
        clear = [self._range(row[PLACE]) for row, seen in zip(table, sightings, strict=False) if seen.is_sharp()]
        return View(clear, [self._range(row[PLACE]) for row in table[len(sightings) :] if row[WIDTH] > _SCREEN])

    def _followed(self, least: float = 0.0) -> list[float]:
        ranges = (self._range(echo.place) for echo in self.reference.echoes if echo.height > least)
        return [metres for metres in ranges if self.window[0] <= metres <= self.window[1]]

    def _range(self, place: float) -> float:
        return self.start + self.step * (self.pool * (place + 0.5) - 0.5)


def _need_amplitudes(samples: list[float]) -> None:
    if np.quantile(samples, _MOSTLY) < 0:
        raise Unusable(say("The samples are mostly negative. They must be linear amplitudes, not decibels."))
