"""Signs of a movement that are too weak for an alarm, but that no passer-by accounts for.

A vehicle may roll back, so later scans cannot clear them: after one, the night is not vouched for.
"""

from statistics import median

from msgspec import Struct

from twin.scans.echoes import HEIGHT, PLACE
from twin.scans.tracks import Shift, Tracks

_AWAY = 0.028  # metres
_HOME = 0.015
_REACH = 1.2  # metres from an echo, within which a newcomer may have come out of it
_RIPPLE = 0.04  # of the reference's highest sample; a lower echo may be only the flank of another


class Doubts(Struct):
    reason: str = ""  # the first that arose
    strays: set[int] = set()  # echoes that were away before they had been seen to stand
    newcomers: list[tuple[float, float, float]] = []  # height, place and width, in the last scan

    def note(self, tracks: Tracks) -> None:
        """Call it before the scan's finding, which updates what is known of the echoes."""
        if self.reason:
            return
        if self._strayed(tracks):
            self.reason = "An echo has been out of its place"
        elif self._vanished(tracks):
            self.reason = "Echoes have vanished with nothing over them"
        elif _lean_together(tracks):
            self.reason = "Echoes that may hide the vehicle's have shifted a little, the same way"
        elif self._emerged(tracks):
            self.reason = "A new echo has stayed beside one that weakened"

    def _strayed(self, tracks: Tracks) -> bool:
        """An echo is elsewhere with the strength it had, or is back. A passer-by would have added to it."""
        for shift in tracks.present:
            echo, strength = tracks.echoes[shift.echo], _strength(tracks, shift)
            away = abs(shift.distance) > _AWAY and abs(shift.distance - echo.rest) > max(0.025, 3.3 * shift.error)
            if echo.followed and away and 0.6 < strength < 1.25 and not tracks.is_crowded(shift, 0.3):
                if echo.stood:
                    return True
                self.strays.add(shift.echo)
            home = abs(shift.distance) < _HOME and shift.error < 0.02 and strength > 0.6
            if home and shift.echo in self.strays and tracks.is_clean(shift):
                return True
        return False

    def _vanished(self, tracks: Tracks) -> bool:
        """One that had stood has gone, or two from where the vehicle's end should be."""
        if not any(s.gain > 0.4 and tracks.rows[s.to][HEIGHT] > 6 * tracks.floor for s in tracks.standing):
            return False  # blinded, and the twin times the gap
        gone = []
        for index in tracks.followed:
            echo = tracks.echoes[index]
            due = echo.height * echo.gain * min(tracks.common, 1)
            if due > 7 * tracks.floor and _strength(tracks, tracks.own[index]) < 0.3 and not tracks.is_covered(index):
                gone.append((index, echo))
                self.strays.add(index)
        known = any(echo.stood and echo.error < 0.6 and echo.height > _RIPPLE for _, echo in gone)
        return known or sum(echo.in_front and tracks.is_sharp(index) for index, echo in gone) > 1

    def _emerged(self, tracks: Tracks) -> bool:
        """An echo that clutter hid has come out of it. Somebody who stands there takes nothing from the clutter."""
        before, count = self.newcomers, len(tracks.echoes)
        self.newcomers = [
            (height, place, width)
            for (height, place, width), errors in zip(tracks.rows[count:], tracks.errors[count:], strict=True)
            if height > max(8 * tracks.floor, 1.5 * _RIPPLE) and 0.8 < width < tracks.blurred and errors[PLACE] < 0.4
        ]
        left = [tracks.echoes[s.echo] for s in tracks.own if s.gain > 0.4]
        for height, place, width in self.newcomers:
            stayed = any(
                abs(at - place) < 0.4 and 0.85 < width / w < 1.18 and 0.75 < height / h < 1.33 for h, at, w in before
            )
            if not stayed or any(abs(echo.place - place) < 1.5 * (echo.width + width) for echo in left):
                continue
            for index in tracks.followed:
                if abs(tracks.echoes[index].place - place) * tracks.step < _REACH and _weakened(tracks, index, place):
                    return True
        return False


def _weakened(tracks: Tracks, index: int, shadow: float) -> bool:
    """Against the other echoes on its side of whatever stands at `shadow`."""
    behind = tracks.echoes[index].place > shadow
    others = [s for s in tracks.standing if s.echo != index]
    alike = [s for s in others if (tracks.echoes[s.echo].place > shadow) == behind]
    return tracks.own[index].gain < 0.92 * median([s.gain for s in alike or others] or [0.0])


def _lean_together(tracks: Tracks) -> bool:
    """Blended with clutter, an echo shows only a part of a shift. Rain shifts a blend too, but also weakens it."""
    for way in (-1, 1):
        slight: dict[Shift, float] = {}
        plain: list[Shift] = []
        for shift in tracks.present:
            echo = tracks.echoes[shift.echo]
            if not (echo.followed and echo.stood):
                continue
            lean, change = way * (shift.distance - echo.rest), abs(_strength(tracks, shift) - 1)
            spread = tracks.errors[shift.to][HEIGHT] / tracks.rows[shift.to][HEIGHT]
            if lean > max(0.02, 3 * shift.error) and change < 0.05 + 2 * spread:
                plain.append(shift)
            if lean > 2 * shift.error and change < 0.06 + spread and not tracks.is_crowded(shift):
                slight[shift] = (lean / shift.error) ** 2
        together = len(plain) > 1 or (len(slight) > 1 and sum(slight.values()) > 20)
        if together and not _is_slight(tracks, [*plain, *slight]):
            return True
    return False


def _is_slight(tracks: Tracks, leaning: list[Shift]) -> bool:
    """An echo too faint to be a blend shows the whole shift, and it is under 4 cm. With no clutter, any does."""
    strong = 0.4 * max(echo.height for echo in tracks.echoes)
    clutter = any(s not in leaning and tracks.echoes[s.echo].height > strong for s in tracks.standing)
    whole = (s for s in leaning if not clutter or tracks.echoes[s.echo].height < strong)
    return any(abs(s.distance) + 2 * s.error < 0.04 for s in whole)


def _strength(tracks: Tracks, shift: Shift) -> float:
    """Against what the echo was when it last stood, less the fading of the whole scan."""
    return shift.gain / tracks.echoes[shift.echo].gain / tracks.common
