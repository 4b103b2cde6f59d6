"""A watch's first range profile, as later scans sharpen it and clear it of passers-by."""

from typing import Self

import numpy as np
from msgspec import Struct

from twin.scans.echoes import Array, Mask, smooth
from twin.scans.fitting import COLUMNS, LOOSE, NOW, PLACE, SHIFT, THEN, USUAL, WIDTH, Pair
from twin.scans.noise import LEAST_SPECKLE, MOST_GAIN, Noise
from twin.scans.passers_by import BETTER, explain, newcomer
from twin.scans.sightings import Sighting

_YOUNG = 4  # scans within which a passer-by in the reference is expected to leave
_SETTLING = 12  # scans that sharpen it
_CREEP = 0.005  # metres a scan. It leaves alone what it knows better than this, so as not to follow a creep.
_FIXTURE = 3  # an echo that has stood so often is never given up, lest a vehicle be lost echo by echo
_MOST_KNOWN = 28
_STEADY = 2.0

_CAUTION = 1.1  # on a speckle measured from one profile
_SLIGHT_SKIRTS = 0.07  # shares of an echo in long skirts, tried in turn
_SKIRTS = 0.15  # while each explains the profile better
_LONG_SKIRTS = 0.3  # than the one before
_NEAR_END = 25  # bins from the vehicle's end at which an echo is half as worth following
_ABOVE_NOISE = 4  # standard errors: an echo that says something of the fading
_NOT_GONE = 0.3  # of the strongest one's change: below it an echo has left, not faded
_LOWER = 2  # parts
_OF = 5  # in so many of the way up the changes, a little below their median
_AVERAGED = 0.7  # of the least speckle is left however many scans are averaged
_SETTLED_LEEWAY = 0.15  # of its height and width by which a refit may alter an echo that has stood,
_NEW_LEEWAY = 0.5  # and one that has not
_STEADIER = 0.35  # of full steadiness gained with each scan
_LEFT = 1.5  # log odds, and
_LEFT_OVER = 0.25  # at most this share of its usual strength: it was a passer-by's
_TRUE_SHIFT = 4.5  # log odds, or three standard errors
_FASTEST_FADE = 0.5  # of the usual strength, and
_FASTEST_RISE = 1.4  # times it: how far one scan moves what is expected
_IN_PLACE = 0.5  # bins from its place, and
_AS_STRONG = 0.75  # between this
_NO_STRONGER = 1.33  # and this times its usual strength: it has stood
_HIDDEN = 0.9  # of a newcomer's height that what has left must have covered
_LEAST_GAIN = 0.05  # a scan fainter than this would be blown up into noise
_MISSHAPEN = 0.3  # of a passer-by's echo may be left after subtracting it
_CREEP_ERRORS = 3  # a creep counts as so many errors, so that it is hardly learnt at all
_MOST_SHARE = 100  # scans' variance: such a bin says nothing, and stays finite
_NOISE_LEAVES = 1.8  # squared standard errors of rest that noise alone may leave
_GROUND_REACH = 6  # bins to either side over which that is judged
_TINY = 1e-9  # keeps a division finite
_GROUND_VARIES = 0.2  # of its height from scan to scan
_TAKEN_OUT = 0.75  # of the reference's variance goes with the ground, where all of the rest is ground


class Known(Struct, array_like=True):
    height: float
    place: float
    width: float
    gain: float = 1.0  # its strength when last seen, against `height`
    stood: int = 0  # in so many scans


class Reference(Struct):
    profile: bytes
    shares: bytes  # of one scan's variance that is left in each bin
    tails: float
    echoes: list[Known]
    scans: int = 1

    @classmethod
    def of(cls, profile: Array, noise: Noise, end: float) -> Self:
        """`end` is the bin of the vehicle's near end."""
        spread = noise._replace(speckle=_CAUTION * noise.speckle).spread(profile)
        none = np.empty((0, COLUMNS))
        pair = Pair(np.stack([0 * profile, profile]), np.stack([spread, spread]), 0, 1, 0, none[:, :3], none[:, :3])
        fit = explain(pair, none)
        for tails in (_SLIGHT_SKIRTS, _SKIRTS, _LONG_SKIRTS):  # not every sensor's echo is a bell
            other = explain(pair._replace(tails=tails), none)
            if other.cost > fit.cost - BETTER:
                break
            pair, fit = pair._replace(tails=tails), other
        worth = fit.table[:, NOW] / (1 + np.abs(fit.table[:, PLACE] - end) / _NEAR_END)
        rows = fit.table[np.argsort(-worth)[:_MOST_KNOWN]][:, [NOW, PLACE, WIDTH]].tolist()
        return cls(pack(profile), pack(np.ones(len(profile))), pair.tails, [Known(*row) for row in rows])

    def against(self, profile: Array, noise: Noise) -> tuple[Pair, Array]:
        """The two profiles, and the table of its echoes with the strengths that the scan's fading makes usual."""
        own, spread = unpack(self.profile), noise.spread(profile)
        table = np.array([[e.height, e.place, e.width, 0, 0, e.gain, LOOSE, _STEADY] for e in self.echoes])
        then, now = (np.interp(table[:, PLACE], np.arange(len(own)), values) for values in (own, profile))
        change = now / np.maximum(then, table[:, THEN]) / table[:, USUAL]
        change = np.sort(change[(now > _ABOVE_NOISE * spread.min()) & (change > _NOT_GONE * min(1, change.max()))])
        # Passers-by only add, so the lower ones tell the truth.
        table[:, USUAL] *= min(change[(len(change) - 1) * _LOWER // _OF], MOST_GAIN) if len(change) else 1
        averaged = noise.spread(own) * np.sqrt(unpack(self.shares))
        spreads = np.stack([np.maximum(averaged, _AVERAGED * LEAST_SPECKLE * own), spread])
        # Until an echo has stood, it may be mixed up with a passer-by's.
        leeway = table[:, [THEN, WIDTH, WIDTH]] * np.array(
            [[_SETTLED_LEEWAY if e.stood else _NEW_LEEWAY] for e in self.echoes]
        )
        fading, steady = float(np.median(table[:, USUAL])), _STEADY * min(1, _STEADIER * self.scans)
        pair = Pair(np.stack([own, profile]), spreads, self.tails, fading, steady, table[:, :3].copy(), leeway)
        return _without_ground(pair, table), table

    def learn(self, pair: Pair, table: Array, sightings: list[Sighting], noise: Noise, step: float) -> None:
        """From a scan in which the vehicle stood."""
        table, kept, left, remnants = table.copy(), [], [], []
        for index, (row, seen) in enumerate(zip(table, sightings, strict=False)):
            then, place, width, now, shift, usual = row[: USUAL + 1].tolist()
            known = index < len(self.echoes)
            if not known and self.scans > (_YOUNG if seen.gone else _SETTLING):
                continue
            gain, stood = (self.echoes[index].gain, self.echoes[index].stood) if known else (usual, 0)
            if stood < _FIXTURE and (
                (seen.gone > _LEFT and now < _LEFT_OVER * then * usual) or then < pair.spread[0].min()
            ):
                left.append(index)
            elif known and not stood and (seen.remnant or (seen.support > _TRUE_SHIFT and self.scans > 1)):
                # It has never been where the reference has it, so a passer-by was mixed up with it.
                left.append(index)
                remnants.append(newcomer(now, place + shift, width))
                row[NOW] = 0
            else:
                if seen.is_sharp():
                    gain = min(max(now / then, _FASTEST_FADE * usual), _FASTEST_RISE * usual)
                    stood += abs(seen.shift) < _IN_PLACE and _AS_STRONG < now / (then * usual) < _NO_STRONGER
                    row[SHIFT] *= seen.support > _TRUE_SHIFT  # a shift within the noise is the reference's own error
                kept.append(Known(then, place, width, gain, stood))
        table = np.vstack([table, *remnants])
        passed = pair.heights(table[left])[0]
        for row in table[len(sightings) :]:
            if np.interp(row[PLACE], np.arange(len(passed)), passed) > _HIDDEN * row[NOW] / pair.fading:
                # It may have been there all along, under a passer-by.
                row[[THEN, USUAL]] = row[NOW] / pair.fading, pair.fading
                kept.append(Known(*row[[THEN, PLACE, WIDTH, USUAL]].tolist()))
        self.echoes = kept[:_MOST_KNOWN]
        if self.scans < _SETTLING or left:
            self._blend(pair, table, np.isin(np.arange(len(table)), left), noise, _CREEP / step * self.scans)
        self.scans += 1

    def _blend(self, pair: Pair, table: Array, left: Mask, noise: Noise, creep: float) -> None:
        """Take out what has left, and weigh in the scan wherever no newcomer covers it."""
        new = table[:, USUAL] == 0
        passed, over = pair.heights(table[left])[0], pair.heights(table[new])[1]
        then, now = pair.heights(table[~left & ~new])
        faint = pair.spread.min()
        gains = np.maximum((now + pair.fading * faint) / (then + faint), _LEAST_GAIN)
        seen = then + (pair.profiles[1] - pair.heights(table)[1]) / gains
        doubt = (pair.spread[1] ** 2 + (_MISSHAPEN * over) ** 2) / gains**2 + (
            _CREEP_ERRORS * np.gradient(then) * creep
        ) ** 2
        own = pair.spread[0] ** 2 + (_MISSHAPEN * passed) ** 2
        share = own / (own + doubt)
        ground = unpack(self.profile) - pair.profiles[0]
        blend = ground + (pair.profiles[0] - passed) * (1 - share) + seen * share
        before = unpack(self.shares) * (noise.spread(unpack(self.profile)) ** 2) * own / pair.spread[0] ** 2
        self.profile, self.shares = (
            pack(blend),
            pack(np.minimum(before * (1 - share) / noise.spread(blend) ** 2, _MOST_SHARE)),
        )


def _without_ground(pair: Pair, table: Array) -> Pair:
    """Ballast, side lobes and echoes that are no bells leave a rest in the reference, which a scan will have too."""
    rest = pair.profiles[0] - pair.heights(table)[0]
    fixed = np.clip(1 - _NOISE_LEAVES / np.maximum(smooth((rest / pair.spread[0]) ** 2, _GROUND_REACH), _TINY), 0, 1)
    ground = fixed * rest
    profiles = pair.profiles - np.outer([1, pair.fading], ground)
    doubt = pair.fading**2 * (fixed * pair.spread[0] ** 2 + (_GROUND_VARIES * ground) ** 2)
    spreads = np.stack([pair.spread[0] * np.sqrt(1 - _TAKEN_OUT * fixed), np.sqrt(pair.spread[1] ** 2 + doubt)])
    return pair._replace(profiles=profiles, spread=spreads)


def pack(values: Array) -> bytes:
    return values.astype("<f4").tobytes()


def unpack(packed: bytes) -> Array:
    return np.frombuffer(packed, "<f4").astype(np.float64)
