"""What became of each of the reference's echoes in a later scan."""

from math import exp, hypot
from statistics import median
from typing import NamedTuple

from msgspec import Struct

from twin.scans.echoes import HEIGHT, PLACE, WIDTH, Fit, around

ESTABLISHED = 3  # later scans in which an echo stood still, after which it is no passer-by
SHARP = (0.8, 3.6)  # the widths of most vehicles' echoes: leaves are narrower, and passing trains blurred
LEAF = 1.6  # the width of the widest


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
    rough: float = 0.0  # the squared misfit round it in the reference: not every sensor's echo is a bell
    rest: float = 0.0  # its mean shift in metres while it stood, which is the reference's own error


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
        self.own = [self.shift(index, index) for index in range(len(echoes))]
        self.followed = [index for index, echo in enumerate(echoes) if echo.followed]
        self.present = [s for s in self.own if s.gain > 0.12 and self.rows[s.to][HEIGHT] > 1.5 * floor]
        self.standing = [s for s in self.present if not is_shifted(s, 2.5)]
        # Fading may be common to the whole scan, or the vehicle's alone.
        self.common = median([s.gain / echoes[s.echo].gain for s in self.standing] or [1.0])
        self.scene = min(1.0, median([s.gain for s in self.standing] or [0.0]))
        # What stands shows how wide this sensor's echoes are.
        self.blurred = max([SHARP[1], *(1.15 * echoes[s.echo].width for s in self.standing if s.error < step / 8)])
        self.nose = min(self.followed, key=lambda index: echoes[index].off_nose)

    def shift(self, index: int, row: int) -> Shift:
        echo, found = self.echoes[index], self.rows[row]
        error = hypot(echo.error, self.errors[row][PLACE], 0.03) * self.step
        return Shift(index, row, (found[PLACE] - echo.place) * self.step, error, found[HEIGHT] / echo.height)

    def is_flank(self, echo: Echo) -> bool:
        return any(
            other.height > 1.5 * echo.height and abs(other.place - echo.place) < 2.5 * (other.width + echo.width)
            for other in self.echoes
        )

    def is_clean(self, shift: Shift) -> bool:
        """It is about as strong as it should be, has kept its shape, and has no newcomer on top of it."""
        echo, found = self.echoes[shift.echo], self.rows[shift.to]
        usual = echo.gain * (self.common if self.common < 0.85 else max(self.common, 1.0))
        usual = max(usual, self.scene)  # a shadow that has lifted is no growth
        grown = shift.gain > usual * 1.08 + 2 * self.errors[shift.to][HEIGHT] / echo.height and bool(self.standing)
        taken = shift.to != shift.echo and any(
            abs(other.place - found[PLACE]) < 0.6 and other is not echo for other in self.echoes
        )
        whole = shift.gain > 0.45 * echo.gain and self.is_shapely(shift)
        return whole and not (grown or taken or self.is_crowded(shift))

    def is_artefact(self, shift: Shift) -> bool:
        """A passer-by's echo is mixed up with this one, now or in the reference."""
        echo = self.echoes[shift.echo]
        if abs(shift.distance) > 2 * echo.width * self.step:
            return shift.to == shift.echo and self.is_covered(shift.echo)
        if shift.echo == self.nose:
            return False
        if echo.stood:
            return shift.gain > 1.15 * max(echo.gain * max(self.common, 1.0), self.scene)
        return shift.gain < 0.55 * self.common

    def is_shapely(self, shift: Shift) -> bool:
        echo = self.echoes[shift.echo]
        misfit = around(self.misfit, self.rows[shift.to][PLACE], echo.width)
        return float(misfit @ misfit) < 2.5 * len(misfit) + 5 + 3 * max(0.0, echo.rough - len(misfit) / 2)

    def is_crowded(self, shift: Shift, share: float = 0.15) -> bool:
        width, found = self.echoes[shift.echo].width, self.rows[shift.to]
        return any(
            abs(other[PLACE] - found[PLACE]) < 1.6 * (other[WIDTH] + width) and other[HEIGHT] > share * found[HEIGHT]
            for row, other in enumerate(self.rows[len(self.echoes) :], len(self.echoes))
            if row != shift.to
        )

    def is_covered(self, index: int) -> bool:
        """Something new lies over its place, so nobody can say that it has gone."""
        echo = self.echoes[index]
        over = sum(h * exp(-0.5 * ((echo.place - at) / w) ** 2) for h, at, w in self.rows[len(self.echoes) :])
        return over > 0.4 * echo.height * echo.gain

    def is_sharp(self, index: int) -> bool:
        echo = self.echoes[index]
        return echo.width > SHARP[0] and (echo.width < self.blurred or echo.stood > 1)

    def is_blurred(self, index: int) -> bool:
        return self.echoes[index].width >= self.blurred and not self.echoes[index].stood

    def train_has_passed(self) -> bool:
        return any(self.is_blurred(s.echo) and s.gain < 0.3 for s in self.own)

    def may_be_vehicle(self, index: int) -> bool:
        echo = self.echoes[index]
        leaf = echo.width < SHARP[0] and not echo.stood and echo.off_nose > 2.5
        return (index == self.nose and not leaf) or echo.stood >= (1 if echo.in_front else ESTABLISHED)

    def nose_stands(self) -> bool:
        nose = self.own[self.nose]
        return nose in self.standing and nose.error < self.step / 4 and nose.gain > 0.4 * self.echoes[self.nose].gain


def is_shifted(shift: Shift, errors: float) -> bool:
    return abs(shift.distance) > max(errors * shift.error, 0.015 if errors < 2 else 0.022)
