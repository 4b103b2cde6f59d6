"""What became of the reference's echoes, and whether that is a movement.

A vehicle is rigid: its echoes shift together and keep their strength. A person or a leaf adds an echo, which may
drag one neighbour's peak but then also raises it. Rain and shadows lower echoes and shift none.
"""

from math import exp, hypot
from statistics import median
from typing import NamedTuple

from msgspec import Struct

from twin.scans.echoes import HEIGHT, PLACE, WIDTH, Fit, around
from twin.scans.verdict import Finding, threshold

_ESTABLISHED = 3  # later scans in which an echo stood still, after which it is no passer-by
_FIXTURE = 5  # and after which nobody who was only standing there would leave
_BRIGHTEST = 3.0  # gain: the reference may have been taken in rain and in somebody's shadow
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
    rough: float = 0.0  # the squared misfit round it in the reference: not every sensor's echo is a bell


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
        self.scene = min(1.0, median([s.gain for s in self.standing] or [0.0]))
        # What stands shows how wide this sensor's echoes are.
        self.blurred = max([_SHARP[1], *(1.15 * echoes[s.echo].width for s in self.standing if s.error < step / 8)])
        self.nose = min(self.followed, key=lambda index: echoes[index].off_nose)

    def finding(self) -> Finding:
        candidates = self._candidates()
        group = self._best_group(candidates)
        distance, error = _mean(group) if len(group) > 1 else (0.0, 1.0)
        together = abs(distance) >= max(threshold(error), 4 * error)
        clear = [s for s in group if _is_shifted(s, 3) and not self._is_crowded(s)]
        if together and abs(distance) > 5.5 * error and (len(clear) > 1 or len(group) > 2):
            return self._weigh(group, Finding("moved", distance, f"{len(group)} echoes have shifted together."))
        lone = [
            s for s in candidates if _is_shifted(s, 4) and abs(s.distance) >= threshold(s.error) and self._is_clean(s)
        ]
        lone = [s for s in lone if not self._is_artefact(s)]
        # Further off, a match is as likely to be somebody who hides the vehicle, or another leaf.
        close = [s for s in lone if abs(s.distance) < _CLOSE and _is_shifted(s, 6) and s.error < 0.35 * self.step]
        for shift in close:
            if not self.echoes[shift.echo].stood and self._train_has_passed():
                continue
            if (self._may_be_vehicle(shift.echo) and abs(shift.distance) > 0.031) or (together and shift in group):
                found = Finding("moved", shift.distance, "An echo has shifted.")
                return self._weigh(group if together and shift in group else [shift], found)
        lost = self._lost(keep={s.echo for s in close if self.echoes[s.echo].in_front})
        if together and any(map(self._is_clean, group)):
            return self._weigh(group, Finding("shifted", distance, "Echoes may have shifted."))
        lone = [s for s in lone if self.echoes[s.echo].followed and (s in close or self._may_be_vehicle(s.echo))]
        lone = [s for s in lone if s.error < 0.25 * self.step and (s in close or s.to == s.echo or s.echo in lost)]
        if lone and len(lost) < 2:
            if not any(self.echoes[s.echo].stood for s in lone) and self._train_has_passed():
                return Finding("missing", None, "A passing train spoilt the reference.")
            least = min(lone, key=lambda s: abs(s.distance))
            return self._weigh([least], Finding("shifted", least.distance, "An echo may have shifted."))
        return self._absence(lost) if lost else self._unrest() or self._stillness()

    def _weigh(self, shifts: list[Shift], finding: Finding) -> Finding:
        """A vehicle is rigid. If as many echoes too faint for clutter stand, it is neither an alarm nor still."""
        echoes = self.echoes
        faint = min(1.3 * max(echoes[s.echo].height for s in shifts), 0.45 * max(echo.height for echo in echoes))
        firm = [echoes[s.echo] for s in self.standing if abs(s.distance) + 2 * s.error < 0.03 and s.gain > 0.4]
        against = sum(echo.followed and echo.height < faint and not self._is_flank(echo) for echo in firm)
        chance = all(abs(s.distance) > _CLOSE and not echoes[s.echo].stood and s.echo != self.nose for s in shifts)
        if len(shifts) < 3 and (against >= len(shifts) or (chance and self._nose_stands())):
            return Finding("missing", None, "Some echoes have shifted, and others like them have not.")
        return finding

    def _is_flank(self, echo: Echo) -> bool:
        return any(
            other.height > 1.5 * echo.height and abs(other.place - echo.place) < 2.5 * (other.width + echo.width)
            for other in self.echoes
        )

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
        return [s for s in found if 0.25 < s.gain < _BRIGHTEST and self.rows[s.to][HEIGHT] > 2 * self.floor]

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
        usual = max(usual, self.scene)  # a shadow that has lifted is no growth
        grown = shift.gain > usual * 1.08 + 2 * self.errors[shift.to][HEIGHT] / echo.height and bool(self.standing)
        taken = shift.to != shift.echo and any(
            abs(other.place - found[PLACE]) < 0.6 and other is not echo for other in self.echoes
        )
        whole = shift.gain > 0.45 * echo.gain and self._is_shapely(shift)
        return whole and not (grown or taken or self._is_crowded(shift))

    def _is_artefact(self, shift: Shift) -> bool:
        """A passer-by's echo is mixed up with this one, now or in the reference."""
        echo = self.echoes[shift.echo]
        if abs(shift.distance) > 2 * echo.width * self.step:
            return shift.to == shift.echo and self._is_covered(shift.echo)
        if shift.echo == self.nose:
            return False
        if echo.stood:
            return shift.gain > 1.15 * max(echo.gain * max(self.common, 1.0), self.scene)
        return shift.gain < 0.55 * self.common

    def _is_shapely(self, shift: Shift) -> bool:
        echo = self.echoes[shift.echo]
        misfit = around(self.misfit, self.rows[shift.to][PLACE], echo.width)
        return float(misfit @ misfit) < 2.5 * len(misfit) + 5 + 3 * max(0.0, echo.rough - len(misfit) / 2)

    def _is_crowded(self, shift: Shift, share: float = 0.15) -> bool:
        width, found = self.echoes[shift.echo].width, self.rows[shift.to]
        return any(
            abs(other[PLACE] - found[PLACE]) < 1.6 * (other[WIDTH] + width) and other[HEIGHT] > share * found[HEIGHT]
            for row, other in enumerate(self.rows[len(self.echoes) :], len(self.echoes))
            if row != shift.to
        )

    def _is_covered(self, index: int) -> bool:
        """Something new lies over its place, so nobody can say that it has gone."""
        echo = self.echoes[index]
        over = sum(h * exp(-0.5 * ((echo.place - at) / w) ** 2) for h, at, w in self.rows[len(self.echoes) :])
        return over > 0.4 * echo.height * echo.gain

    def _is_sharp(self, index: int) -> bool:
        echo = self.echoes[index]
        return echo.width > _SHARP[0] and (echo.width < self.blurred or echo.stood > 1)

    def _is_blurred(self, index: int) -> bool:
        return self.echoes[index].width >= self.blurred and not self.echoes[index].stood

    def _train_has_passed(self) -> bool:
        return any(self._is_blurred(s.echo) and s.gain < 0.3 for s in self.own)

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
        if any(echoes[i].in_front and echoes[i].stood and echoes[i].width < _LEAF for i in sharp):
            return False  # too narrow for a person, and too steady for a leaf
        if self.nose in lost and (echoes[self.nose].stood or self._only_clutter_in_front(remain, lost)):
            return False
        if not sharp or any(map(self._is_blurred, lost)):
            # A passing train accounts for blurred echoes, but not for a strong, narrow one at the vehicle's end.
            faintest = min(echoes[s.echo].height for s in remain)
            if any(echoes[i].in_front and echoes[i].width < _LEAF and echoes[i].height > faintest for i in sharp):
                return False
            return len(remain) > 1 or self.nose not in lost
        # An echo that was hidden in clutter leaves it lopsided when it goes.
        if any(abs(s.distance) > 3.5 * s.error for s in remain if echoes[s.echo].in_front):
            return False
        weakest = min(echoes[s.echo].height for s in remain)
        leaves = all(echoes[i].width < _LEAF and echoes[i].height < 0.7 * weakest for i in sharp)
        leaves = leaves and not any(echoes[i].stood for i in sharp)
        if len(sharp) > 1:
            return leaves and len(remain) >= len(sharp)
        if self.nose in lost:
            return len(remain) > 2 and (leaves or sum(echoes[s.echo].in_front for s in remain) > 1)
        return len(remain) > 1 or echoes[self.nose].off_nose < 2.5

    def _only_clutter_in_front(self, remain: list[Shift], lost: list[int]) -> bool:
        """Whatever is left where the vehicle's end should be is much stronger than what has gone."""
        strongest = max(self.echoes[i].height for i in lost)
        front = (self.echoes[s.echo] for s in remain if self.echoes[s.echo].in_front)
        return self.echoes[self.nose].width > _SHARP[0] and all(echo.height > 1.4 * strongest for echo in front)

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
        needed = 1 if self._only_clutter_in_front(clear, lost) else _ESTABLISHED
        lone = any(echoes[i].stood >= (needed if i == self.nose else _FIXTURE) for i in lost)
        whole = bare or (many and self.nose in lost) or sum(map(self._is_sharp, lost)) > 4
        if not (len(known) > 1 or lone or (whole and not any(map(self._is_blurred, lost)))):
            return Finding("missing", None, "Echoes of the reference are missing.")
        reason = "The vehicle's echoes have gone, and others remain."
        return Finding("moved" if len(known) > 1 and not screened else "gone", None, reason)

    def _unrest(self) -> Finding | None:
        """An echo is out of place, and no newcomer is to blame. Clutter that stands does not make that "still"."""
        for shift in self.present:
            echo = self.echoes[shift.echo]
            whole = echo.stood or shift.gain > 0.8 * self.common  # or else somebody stood there in the reference
            known = echo.followed and (echo.stood > 1 or (shift.echo == self.nose and whole))
            known = known and echo.height > 7 * self.floor and shift.gain < 2 * max(echo.gain, 1.0)
            if not known or abs(shift.distance) < max(0.018, 5 * shift.error) or self._is_crowded(shift, 0.3):
                continue
            if abs(shift.distance) >= 0.031:
                if self._is_shapely(shift) and echo.stood and shift.gain > 0.8 * echo.gain * self.common:
                    return self._weigh([shift], Finding("shifted", shift.distance, "An echo may have shifted."))
                others = (s.gain for s in self.standing if s.error < self.step / 8)  # rain may have cleared
                if shift.gain < 1.2 * max([echo.gain * self.common, *others]):
                    return Finding("missing", None, "An echo is out of place, and has changed.")
            elif echo.stood and shift.gain < 0.7 * echo.gain * self.common and not self._nose_stands():
                return Finding("missing", None, "The vehicle's echoes cannot be told from clutter.")
        return None

    def _nose_stands(self) -> bool:
        nose = self.own[self.nose]
        return nose in self.standing and nose.error < self.step / 4 and nose.gain > 0.4 * self.echoes[self.nose].gain

    def _stillness(self) -> Finding:
        seen = [s for s in self.standing if self.echoes[s.echo].followed and s.error < _COARSEST]
        seen, nose = [s for s in seen if s.gain < _BRIGHTEST], self.echoes[self.nose]
        # With the vehicle's end covered, a much stronger echo may be clutter, and cannot vouch for it.
        if not any(not nose.followed or self.echoes[s.echo].height < 2.5 * nose.height for s in seen):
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
