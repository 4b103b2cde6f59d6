"""Step 7: fold the strip into rows that fill a screen, as a wall panel does, cutting only plain open line."""

import math
from bisect import bisect_right
from dataclasses import dataclass
from itertools import pairwise

from frontend.layout.shapes import Knot, locate
from twin.track.network import Network

_SCREEN = (1440.0, 900.0)  # what a 1920×1080 window leaves for track
_ROW_GAP = 130.0
_CELL = 10.0


@dataclass
class Folded:
    tracks: dict[str, list[list[Knot]]]  # a track that is cut has a line in each row
    cuts: list[tuple[Knot, Knot]]  # where a track leaves one row on the right, and where it starts the next


def fold(network: Network, strip: dict[str, list[Knot]]) -> Folded:
    profile = _Profile(network, strip)
    cuts = profile.best_cuts()
    shifts = []
    y = 0.0
    for left, right in pairwise([profile.left, *cuts, profile.right]):
        top, bottom = profile.extent(left, right)
        shifts.append((-left, y - top))
        y += bottom - top + _ROW_GAP

    def place(knot: Knot, row: int) -> Knot:
        return knot[0], round(knot[1] + shifts[row][0], 2), round(knot[2] + shifts[row][1], 2)

    folded = Folded({}, [])
    for track, knots in strip.items():
        row = bisect_right(cuts, knots[0][1])
        lines = [[place(knots[0], row)]]
        for a, b in pairwise(knots):
            while row != (goal := bisect_right(cuts, b[1])):
                following = row + (1 if goal > row else -1)
                upper = min(row, following)
                share = (cuts[upper] - a[1]) / (b[1] - a[1])
                knot = (a[0] + (b[0] - a[0]) * share, cuts[upper], a[2] + (b[2] - a[2]) * share)
                lines[-1].append(place(knot, row))
                lines.append([place(knot, following)])
                folded.cuts.append((place(knot, upper), place(knot, upper + 1)))
                row = following
            lines[-1].append(place(b, row))
        folded.tracks[track] = lines
    folded.cuts.sort(key=lambda cut: cut[0][2])
    return folded


class _Profile:
    """For each narrow slice of the strip: how high the track reaches, and how bad a place it is for a cut."""

    def __init__(self, network: Network, strip: dict[str, list[Knot]]) -> None:
        xs = [x for knots in strip.values() for _, x, _ in knots]
        self.left, self.right = min(xs), max(xs)
        size = self._cell(self.right) + 1
        self.heights: list[set[float]] = [set() for _ in range(size)]
        self.harm = [0.0] * size
        for knots in strip.values():
            for (_, x0, y0), (_, x1, y1) in pairwise(knots):
                for cell in self._cells(x0, x1):
                    self.heights[cell].update((round(y0), round(y1)))
                if abs(y1 - y0) > 0.01:
                    self._avoid(x0, x1, 1500, margin=40)
                self._avoid(x0, x0, 40, margin=12)
            for _, x, _ in (knots[0], knots[-1]):
                self._avoid(x, x, 60, margin=20)
        for station in network.stations:
            for platform in station.platforms:
                ends = [locate(strip[platform.track], offset)[0] for offset in (platform.start, platform.end)]
                self._avoid(ends[0], ends[1], 800, margin=30)

    def _cell(self, x: float) -> int:
        return int((min(max(x, self.left), self.right) - self.left) / _CELL)

    def _cells(self, one: float, other: float, margin: float = 0) -> range:
        return range(self._cell(min(one, other) - margin), self._cell(max(one, other) + margin) + 1)

    def _avoid(self, one: float, other: float, harm: float, margin: float) -> None:
        for cell in self._cells(one, other, margin):
            self.harm[cell] += harm

    def extent(self, left: float, right: float) -> tuple[float, float]:
        heights = [y for cell in self._cells(left, right) for y in self.heights[cell]] or [0.0]
        return min(heights), max(heights)

    def best_cuts(self) -> list[float]:
        """Add rows only while that makes the whole picture clearly larger."""
        most = math.ceil(math.sqrt((self.right - self.left) / _ROW_GAP))
        best: list[float] = []
        for rows in range(2, most + 1, 1 + most // 20):
            if self._scale(best) >= 0.85:
                break
            cuts = self._cuts(rows)
            if self._scale(cuts) > 1.04 * self._scale(best):
                best = cuts
        return best

    def _scale(self, cuts: list[float]) -> float:
        rows = list(pairwise([self.left, *cuts, self.right]))
        height = sum(bottom - top + _ROW_GAP for top, bottom in (self.extent(*row) for row in rows))
        return min(_SCREEN[0] / max(right - left for left, right in rows), _SCREEN[1] / height)

    def _cuts(self, rows: int) -> list[float]:
        cuts = [self.left]
        for remaining in range(rows, 1, -1):
            width = (self.right - cuts[-1]) / remaining
            ideal = self._cell(cuts[-1] + width)
            _, cell = min(
                (self.harm[cell] + 150 * len(self.heights[cell]) + _CELL * abs(cell - ideal), cell)
                for cell in self._cells(cuts[-1] + 0.6 * width, cuts[-1] + 1.4 * width)
            )
            cuts.append(self.left + (cell + 0.4871) * _CELL)  # an odd fraction, to miss the knots
        return cuts[1:]
