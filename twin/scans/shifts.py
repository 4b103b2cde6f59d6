"""What became of the reference's echoes, and whether that is a movement.

A vehicle is rigid: its echoes shift together and keep their strength. A person or a leaf adds an echo, which may
drag one neighbour's peak but then also raises it. Rain and shadows lower echoes and shift none.
"""

from math import exp, hypot
from statistics import median
from typing import NamedTuple

from msgspec import Struct

from twin.scans.echoes import HEIGHT, PLACE, WIDTH, Fit
from twin.scans.verdict import Finding, threshold

_ESTABLISHED = 3  # later scans in which an echo stood still, after which it is no passer-by
_CLOSE = 1.0  # metres
_SHARP = (0.8, 3.6)  # the widths of most vehicles' echoes: leaves are narrower, and passing trains blurred
_LEAF = 1.6  # the width of the widest
_COARSEST = 0.02  # metres of standard error, beyond which an echo cannot show 4 cm


class Echo(Struct, array_like=True):
    """One echo of the reference. Lengths are in bins."""

    height: float
    place: float
    width: float
    error: float  # of `place`
    followed: bool  # it may be the vehicle's
    off_nose: float  # from where the twin puts the vehicle's near end
    in_front: bool = False  # it may be that end
    stood: int = 0
    gain: float = 1.0  # its strength when it last stood still, against the reference


class Shift(NamedTuple):
    echo: int
    to: int  # the row of the fit in which it is found
    distance: float  # metres
    error: float
    gain: float


class Tracks:
    def __init__(self, echoes: list[Echo], fit: Fit, step: float, floor: float) -> None:
        self.echoes, self.step, self.floor, self.misfit = echoes, step, floor, fit.misfit
        self.rows: list[list[float]] = fit.echoes.tolist()
        self.errors: list[list[float]] = fit.errors.tolist()
        self.own = [self._shift(index, index) for index in range(len(echoes))]
        self.followed = [index for index, echo in enumerate(echoes) if echo.followed]
        self.present = [s for s in self.own if s.gain > 0.12 and self.rows[s.to][HEIGHT] > 1.5 * floor]
        self.standing = [s for s in self.present if not _is_shifted(s, 2.5)]
        # Fading may be common to the whole scan, or the vehicle's alone.
        self.common = median([s.gain / echoes[s.echo].gain for s in self.standing] or [1.0])
        self.nose = min(self.followed, key=lambda index: echoes[index].off_nose)

    def finding(self) -> Finding:
        candidates = self._candidates()
        group = self._best_group(candidates)
        distance, error = _mean(group) if len(group) > 1 else (0.0, 1.0)
        together = abs(distance) >= max(threshold(error), 4 * error)
        clear = [s for s in group if _is_shifted(s, 3) and not self._is_crowded(s)]
        if together and abs(distance) > 5.5 * error and (len(clear) > 1 or len(group) > 2):
            return Finding("moved", distance, f"{len(group)} echoes have shifted together.")
        lone = [
            s for s in candidates if _is_shifted(s, 4) and abs(s.distance) >= threshold(s.error) and self._is_clean(s)
        ]
        # Further off, a match is as likely to be somebody who hides the vehicle, or another leaf.
        close = [s for s in lone if abs(s.distance) < _CLOSE and _is_shifted(s, 6) and s.error < 0.35 * self.step]
        for shift in close:
            if (self._may_be_vehicle(shift.echo) and abs(shift.distance) > 0.031) or (together and shift in group):
                return Finding("moved", shift.distance, "An echo has shifted.")
        lost = self._lost(keep={s.echo for s in close if self.echoes[s.echo].in_front})
        if together and any(map(self._is_clean, group)):
            return Finding("shifted", distance, "Echoes may have shifted.")
        lone = [s for s in lone if self.echoes[s.echo].followed and (s in close or self._may_be_vehicle(s.echo))]
        lone = [s for s in lone if s.error < 0.25 * self.step and (s in close or s.to == s.echo or s.echo in lost)]
        if lone and len(lost) < 2:
            return Finding("shifted", min(lone, key=lambda s: abs(s.distance)).distance, "An echo may have shifted.")
        return self._absence(lost) if lost else self._stillness()

    def _shift(self, index: int, row: int) -> Shift:
        echo, found = self.echoes[index], self.rows[row]
        error = hypot(echo.error, self.errors[row][PLACE], 0.03) * self.step
        return Shift(index, row, (found[PLACE] - echo.place) * self.step, error, found[HEIGHT] / echo.height)

    def _candidates(self) -> list[Shift]:
        """Everywhere that a followed echo which is not standing in its place may have gone."""
        standing = {s.echo for s in self.standing if s.gain > 0.4 * self.echoes[s.echo].gain}
        found = [s for s in self.present if s.echo in self.followed and _is_shifted(s, 1.5)]
        for index in self.followed:
            echo, own = self.echoes[index], self.own[index]
            left = own.gain < 0.4 * echo.gain or abs(own.distance) > 1.5 * echo.width * self.step
            if index not in standing and left and (echo.stood or self._is_sharp(index) or index == self.nose):
                for row in range(len(self.rows)):
                    alike = 0.72 < self.rows[row][WIDTH] / echo.width < 1.4
                    if row != index and row not in standing and (alike or row < len(self.echoes)):
                        found.append(self._shift(index, row))
        return [s for s in found if 0.25 < s.gain < 2.2 and self.rows[s.to][HEIGHT] > 2 * self.floor]

    def _best_group(self, candidates: list[Shift]) -> list[Shift]:
        """The most echoes that agree on one distance and one strength."""
        candidates = sorted((s for s in candidates if s.error < 1.5 * self.step), key=lambda s: s.error)[:200]
        best: list[Shift] = []
        for lead in (s for s in candidates if abs(s.distance) > 0.018):
            group = [lead]
            for other in candidates:
                near = abs(other.distance - lead.distance) < 3 * hypot(other.error, lead.error) + 0.1 * self.step
                fresh = all(other.echo != s.echo and other.to != s.to for s in group)
                # Blended with clutter, an echo shows only part of a change in strength.
                most = 2.5 if all(s.to == s.echo and _is_shifted(s, 4) for s in (lead, other)) else 1.67
                if near and fresh and other.distance * lead.distance > 0 and 1 / most < other.gain / lead.gain < most:
                    group.append(other)
            if len(group) > len(best):
                best = group
        return best

    def _is_clean(self, shift: Shift) -> bool:
        """It is about as strong as it should be, has kept its shape, and has no newcomer on top of it."""
        echo, found = self.echoes[shift.echo], self.rows[shift.to]
        usual = echo.gain * (self.common if self.common < 0.85 else max(self.common, 1.0))
        grown = shift.gain > usual * 1.08 + 2 * self.errors[shift.to][HEIGHT] / echo.height and bool(self.standing)
        low, high = (max(0, round(found[PLACE] + side * 2.5 * echo.width)) for side in (-1, 1))
        misfit = self.misfit[low : high + 1]
        shapely = float(misfit @ misfit) < 2.5 * len(misfit) + 5
        taken = shift.to != shift.echo and any(
            abs(other.place - found[PLACE]) < 0.6 and other is not echo for other in self.echoes
        )
        return shapely and not (grown or taken) and shift.gain > 0.45 * echo.gain and not self._is_crowded(shift)

    def _is_crowded(self, shift: Shift) -> bool:
        width, found = self.echoes[shift.echo].width, self.rows[shift.to]
        return any(
            abs(other[PLACE] - found[PLACE]) < 1.6 * (other[WIDTH] + width) and other[HEIGHT] > 0.15 * found[HEIGHT]
            for row, other in enumerate(self.rows[len(self.echoes) :], len(self.echoes))
            if row != shift.to
        )

    def _is_covered(self, index: int) -> bool:
        """Something new lies over its place, so nobody can say that it has gone."""
        echo = self.echoes[index]
        over = sum(h * exp(-0.5 * ((echo.place - at) / w) ** 2) for h, at, w in self.rows[len(self.echoes) :])
        return over > 0.4 * echo.height * echo.gain

    def _is_sharp(self, index: int) -> bool:
        return _SHARP[0] < self.echoes[index].width < _SHARP[1]

    def _may_be_vehicle(self, index: int) -> bool:
        echo = self.echoes[index]
        leaf = echo.width < _SHARP[0] and not echo.stood and echo.off_nose > 2.5
        return (index == self.nose and not leaf) or echo.stood >= (1 if echo.in_front else _ESTABLISHED)

    def _lost(self, keep: set[int]) -> list[int]:
        """The echoes that have vanished. Passers-by that the reference happened to catch are followed no further."""
        present = {s.echo for s in self.present if s.gain > 0.3 * self.echoes[s.echo].gain * min(self.common, 1)}
        absent = [i for i in self.followed if i not in present and not self._is_covered(i)]
        lost = [i for i in absent if self.echoes[i].height * self.echoes[i].gain > 7 * self.floor or i == self.nose]
        if not lost or not self._were_passing(lost):
            return lost
        for index in lost:
            self.echoes[index].followed = index in keep
        return []

    def _were_passing(self, lost: list[int]) -> bool:
        """Whether what remains makes a far better vehicle than what has vanished. If not, it may have been towed."""
        echoes = self.echoes
        remain = [s for s in self.standing if s.echo in self.followed and s.echo not in lost]
        if not any(echoes[s.echo].in_front for s in remain):
            return False
        sharp = [i for i in lost if self._is_sharp(i)]
        if any(echoes[i].stood >= _ESTABLISHED for i in lost) or sum(echoes[i].stood > 0 for i in sharp) > 1:
            return False
        if not sharp or any(echoes[i].width >= _SHARP[1] and not echoes[i].stood for i in lost):
            return len(remain) > 1 or self.nose not in lost
        # An echo that was hidden in clutter leaves it lopsided when it goes.
        if any(abs(s.distance) > 3.5 * s.error for s in remain if echoes[s.echo].in_front):
            return False
        weakest = min(echoes[s.echo].height for s in remain)
        leaves = all(echoes[i].width < _LEAF and echoes[i].height < 0.7 * weakest for i in sharp)
        if len(sharp) > 1:
            return leaves and len(remain) >= len(sharp)
        if self.nose in lost:
            return len(remain) > 2 and (leaves or sum(echoes[s.echo].in_front for s in remain) > 1)
        return len(remain) > 1 or echoes[self.nose].off_nose < 2.5

    def _absence(self, lost: list[int]) -> Finding:
        echoes = self.echoes
        first, strongest = min(echoes[i].place for i in lost), max(echoes[i].height * echoes[i].gain for i in lost)
        clear = [s for s in self.standing if s.gain > 0.4 and self.rows[s.to][HEIGHT] > 6 * self.floor]
        if not clear:
            return Finding("missing", None, "The sensor is blinded, or the vehicle has gone.")
        screened = any(at < first and height > 0.3 * strongest for height, at, _ in self.rows[len(echoes) :])
        if screened and not any(echoes[s.echo].place > first for s in clear):
            return Finding("missing", None, "Something in front hides the vehicle.")
        known = [i for i in lost if echoes[i].stood >= _ESTABLISHED or (echoes[i].stood and self._is_sharp(i))]
        bare = not any(echoes[s.echo].in_front for s in clear)
        many = sum(self._is_sharp(i) and echoes[i].width > 1.2 for i in lost) > 2
        lone = self.nose in lost and echoes[self.nose].stood >= _ESTABLISHED
        passing = any(echoes[i].width >= _SHARP[1] and not echoes[i].stood for i in lost)
        if not (len(known) > 1 or lone or (not passing and (bare or (many and self.nose in lost)))):
            return Finding("missing", None, "Echoes of the reference are missing.")
        reason = "The vehicle's echoes have gone, and others remain."
        return Finding("moved" if len(known) > 1 and not screened else "gone", None, reason)

    def _stillness(self) -> Finding:
        seen = [s for s in self.standing if self.echoes[s.echo].followed and s.error < _COARSEST and s.gain < 2.2]
        if not seen:
            return Finding("missing", None, "The vehicle's echoes are too faint, or covered by others.")
        for shift in self.standing:
            echo = self.echoes[shift.echo]
            echo.stood += 1
            if shift.gain < 1.2 * echo.gain * max(self.common, 1.0) or self._is_clean(shift):
                echo.gain = shift.gain
        # Clutter would dilute a creep, so echoes that have clearly crept speak alone.
        crept = [s for s in seen if abs(s.distance) > 3 * s.error and self._is_clean(s)]
        return Finding("still", _mean(crept or seen)[0])


def _is_shifted(shift: Shift, errors: float) -> bool:
    return abs(shift.distance) > max(errors * shift.error, 0.015 if errors < 2 else 0.022)


def _mean(shifts: list[Shift]) -> tuple[float, float]:
    weight = sum(s.error**-2 for s in shifts)
    return sum(s.distance * s.error**-2 for s in shifts) / weight, weight**-0.5
