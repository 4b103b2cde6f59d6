"""What a run is made of, and what comes out of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from textwrap import wrap


@dataclass(frozen=True)
class Size:
    trains: int  # on the ring, which has ten times as many blocks
    browsers: int
    demo_seconds: float
    fleet_seconds: float
    flood_seconds: float
    journal: int  # events before the restart, at least
    simulated_minutes: float
    checks: int
    rounds: int  # of each measure of the twin alone; the median counts


FULL = Size(1000, 20, 60, 600, 20, 1_000_000, 30, 500, 5)
QUICK = Size(1000, 20, 4, 6, 2, 0, 3, 30, 1)


@dataclass(frozen=True)
class Figure:
    id: str
    measure: str
    result: str
    target: str
    met: bool
    numbers: Mapping[str, float] = field(default_factory=dict)


def table(figures: Sequence[Figure]) -> str:
    widths = (42, 40, 24, 6)
    rows = [("measure", "result", "target", "")]
    rows += [(it.measure, it.result, it.target, "met" if it.met else "MISSED") for it in figures]
    lines = []
    for row in rows:
        cells = [wrap(text, width) for text, width in zip(row, widths, strict=True)]
        for line in range(max(map(len, cells))):
            parts = (f"{''.join(cell[line : line + 1]):<{width}}" for cell, width in zip(cells, widths, strict=True))
            lines.append("  ".join(parts).rstrip())
        lines.append("-" * (sum(widths) + 6))
    return "\n".join(lines)
