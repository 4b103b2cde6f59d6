"""What became of the reference's echoes, and whether that is a movement.

A vehicle is rigid: its echoes shift together and keep their strength. A person or a leaf adds an echo, which may
drag one neighbour's peak but then also raises it. Rain and shadows lower echoes and shift none.
"""

from math import hypot
from statistics import median
from typing import NamedTuple

from msgspec import Struct

from twin.scans.echoes import HEIGHT, PLACE, WIDTH, Fit
from twin.scans.verdict import Finding, threshold

_ESTABLISHED = 3  # later scans in which an echo stood still, after which it is no passer-by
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
        group = self._best_group()
        if len(group) > 1:
            distance, error = _mean(group)
            if abs(distance) >= max(threshold(error), 4 * error):
                sure = abs(distance) > 5.5 * error and sum(map(self._is_clean, group)) > 1
                sure = sure or (len(group) > 2 and abs(distance) > 6 * error)
                return Finding("moved" if sure else "shifted", distance, f"{len(group)} echoes have shifted together.")
        lone = [s for s in self._candidates() if _is_shifted(s, 4) and abs(s.distance) >= threshold(s.error)]
        lone = [s for s in lone if self._is_clean(s) and (s.to == s.echo or self._may_be_vehicle(s.echo))]
        lost = self._lost()
        if lone and len(lost) < 2:
            best = max(lone, key=lambda s: (s.to == s.echo, abs(s.distance) / s.error))
            sure = self._may_be_vehicle(best.echo) and _is_shifted(best, 6) and not self._is_shadowed(best)
            return Finding("moved" if sure else "shifted", best.distance, "An echo has shifted.")
        return self._absence(lost) if lost else self._stillness()

    def _shift(self, index: int, row: int) -> Shift:
        echo, found = self.echoes[index], self.rows[row]
        error = hypot(echo.error, self.errors[row][PLACE], 0.03) * self.step
        return Shift(index, row, (found[PLACE] - echo.place) * self.step, error, found[HEIGHT] / echo.height)

    def _candidates(self) -> list[Shift]:
        """Everywhere that a followed echo which is not standing in its place may have gone."""
        standing = {s.echo for s in self.standing if 0.4 < s.gain / self.echoes[s.echo].gain < 2}
        found = [s for s in self.present if s.echo in self.followed and _is_shifted(s, 1.5)]
        for index in self.followed:
            for row in range(len(self.rows)) if index not in standing else ():
                alike = 0.65 < self.rows[row][WIDTH] / self.echoes[index].width < 1.5
                if row != index and row not in standing and (alike or row < len(self.echoes)):
                    found.append(self._shift(index, row))
        return [s for s in found if 0.25 < s.gain < 2.2 and self.rows[s.to][HEIGHT] > 2 * self.floor]

    def _best_group(self) -> list[Shift]:
        """The most echoes that agree on one distance and one strength."""
        candidates = sorted((s for s in self._candidates() if s.error < 1.5 * self.step), key=lambda s: s.error)[:200]
        best: list[Shift] = []
        for lead in (s for s in candidates if abs(s.distance) > 0.018):
            group = [lead]
            for other in candidates:
                near = abs(other.distance - lead.distance) < 3 * hypot(other.error, lead.error) + 0.1 * self.step
                fresh = all(other.echo != s.echo and other.to != s.to for s in group)
                if near and fresh and other.distance * lead.distance > 0 and 0.6 < other.gain / lead.gain < 1.67:
                    group.append(other)
            if len(group) > len(best):
                best = group
        return best

    def _is_clean(self, shift: Shift) -> bool:
        """It is no stronger than it should be, has kept its shape, and has no newcomer on top of it."""
        echo, found = self.echoes[shift.echo], self.rows[shift.to]
        usual = echo.gain * max(self.common, 1.0 if echo.gain < 0.8 or not self.standing else 0.0)
        usual = max(usual, echo.gain if self.common > 0.85 else 0.0)
        grown = shift.gain > usual * 1.08 + 2 * self.errors[shift.to][HEIGHT] / echo.height and bool(self.standing)
        low, high = (max(0, round(found[PLACE] + side * 2.5 * echo.width)) for side in (-1, 1))
        misfit = self.misfit[low : high + 1]
        crowded = any(
            abs(other[PLACE] - place) < 1.6 * (other[WIDTH] + echo.width) and other[HEIGHT] > 0.15 * found[HEIGHT]
            for row, other in enumerate(self.rows[len(self.echoes) :], len(self.echoes))
            for place in (found[PLACE], echo.place)
            if row != shift.to
        )
        return not grown and not crowded and float(misfit @ misfit) < 2.5 * len(misfit) + 5

    def _is_shadowed(self, shift: Shift) -> bool:
        """Somebody in front, who hides the vehicle, looks like the vehicle come nearer."""
        return shift.to != shift.echo and shift.distance < -1.0

    def _may_be_vehicle(self, index: int) -> bool:
        return index == self.nose or self.echoes[index].stood >= _ESTABLISHED

    def _lost(self) -> list[int]:
        """The echoes that have vanished, but for passers-by that the reference happened to catch."""
        present = {s.echo for s in self.present}
        faint = [i for i in self.followed if self.echoes[i].height * self.echoes[i].gain < 7 * self.floor]
        lost = [i for i in self.followed if i not in present and i not in faint]
        standing = [s.echo for s in self.standing if s.echo in self.followed]
        if not lost or self.nose not in standing or any(self.echoes[i].stood >= _ESTABLISHED for i in lost):
            return lost
        nose = self.echoes[self.nose]
        behind = not any(self.echoes[i].in_front for i in lost)
        if (behind or nose.off_nose < 2.5 or (len(lost) == 1 and len(standing) > 2)) and len(lost) <= len(standing) + 1:
            if all(self.echoes[i].stood == 0 for i in lost) or len(lost) == 1:
                for index in lost:
                    self.echoes[index].followed = False
                return []
        return lost

    def _absence(self, lost: list[int]) -> Finding:
        first = min(self.echoes[i].place for i in lost)
        hidden = any(row[PLACE] < first and row[HEIGHT] > 6 * self.floor for row in self.rows[len(self.echoes) :])
        clear = [s for s in self.standing if s.gain > 0.4 and self.rows[s.to][HEIGHT] > 6 * self.floor]
        if not clear:
            return Finding("missing", None, "The sensor is blinded, or the vehicle has gone.")
        if hidden and not any(self.echoes[s.echo].place > first and s.gain > 0.8 for s in clear):
            return Finding("missing", None, "Something in front hides the vehicle.")
        if hidden or not (any(self.echoes[i].stood >= _ESTABLISHED for i in lost) or self.nose in lost):
            return Finding("missing", None, "Echoes of the reference are missing.")
        kind = "moved" if len(lost) > 1 and all(self.echoes[i].stood for i in lost) else "gone"
        return Finding("moved" if kind == "moved" else "gone", None, "The vehicle's echoes have gone; others remain.")

    def _stillness(self) -> Finding:
        seen = [s for s in self.standing if self.echoes[s.echo].followed and s.error < _COARSEST]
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
