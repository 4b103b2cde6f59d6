"""Kilometre points, as railways write them, and where they are on the track."""

import math
import re
from typing import NamedTuple
from weakref import WeakKeyDictionary

from twin.kernel.texts import say
from twin.track.graph import Graph
from twin.track.network import Track

_FURTHEST = 1e5  # as in the network file
_SAME = 1e-7  # kilometres; closer than this is rounding
_WRITTEN = re.compile(
    r"(?:(?:km|p\.?k)[.:]?\s*)?(?P<sign>[-+]?)\s*(?P<km>[0-9]+(?:[.,][0-9]+)?)"
    r"(?:\s*\+\s*(?P<metres>[0-9]+(?:[.,][0-9]+)?)|\s*km)?",
    re.IGNORECASE,
)


class _Run(NamedTuple):
    """A part of a track over which the mileage is unbroken."""

    track: str
    start: float
    end: float
    first: float  # the kilometre at `start`
    last: float


_RUNS: WeakKeyDictionary[Graph, dict[str | None, list[_Run]]] = WeakKeyDictionary()


def parse_km(value: str | float) -> float:
    """Kilometres from `12+345`, `12,345` or `12.345`. A minus sign applies to the whole: `-0+200` is -0.2."""
    km = _read(value) if isinstance(value, str) else value
    if isinstance(km, bool) or not -_FURTHEST <= km <= _FURTHEST:
        raise ValueError(
            say(
                "A kilometre point must be a number between {least:.0f} and {most:.0f}.",
                least=-_FURTHEST,
                most=_FURTHEST,
            )
        )
    return round(km, 7) + 0.0


def format_km(km: float) -> str:
    """To the nearest metre, as `12+345`."""
    metres = math.floor(abs(km) * 1000 + 0.5 + 1e-6)
    return f"{'-' if km < 0 and metres else ''}{metres // 1000}+{metres % 1000:03d}"


def km_at(track: Track, offset: float) -> float | None:
    """The kilometre at a place, if the track has mileage. On a break it is the one just after."""
    if track.km is None:
        return None
    start, end, (first, last) = 0.0, track.length, track.km
    if track.km_breaks:
        runs = _runs(track)
        _, start, end, first, last = next((run for run in runs if offset < run.end), runs[-1])
    share = (offset - start) / (end - start)
    share = 0.0 if share < 0 else 1.0 if share > 1 else share
    return round(first + share * (last - first), 7) + 0.0


def mileage(track: Track) -> list[tuple[float, float, float, float]]:
    """Each unbroken stretch: its two offsets, and the kilometres at them."""
    return [run[1:] for run in _runs(track)]


def places_at(graph: Graph, line: str | None, km: float) -> list[tuple[str, float]]:
    """Every place with that kilometre: none in a gap, several in an overlap or on parallel tracks."""
    by_line = _runs_by_line(graph)
    found: dict[tuple[str, float], None] = {}
    for runs in by_line.values() if line is None else [by_line.get(line, [])]:
        for track, start, end, first, last in runs:
            if (first - km) * (last - km) <= 0 or abs(first - km) <= _SAME or abs(last - km) <= _SAME:
                share = 0.5 if first == last else (km - first) / (last - first)
                found[track, min(max(round(start + share * (end - start), 4), start), end)] = None
    return list(found)


def lines(graph: Graph) -> dict[str, tuple[float, float]]:
    """The lowest and the highest kilometre of each named line."""
    return {
        line: (min(min(run.first, run.last) for run in runs), max(max(run.first, run.last) for run in runs))
        for line, runs in _runs_by_line(graph).items()
        if line is not None
    }


def _read(text: str) -> float:
    written = _WRITTEN.fullmatch(text.strip().replace("\N{MINUS SIGN}", "-")) if len(text) <= 100 else None
    if not written:
        raise ValueError(
            say("{text!r} is not a kilometre point. Write it as 12+345, 12,345 or 12.345.", text=text[:40])
        )
    km, metres = (float((written[part] or "0").replace(",", ".")) for part in ("km", "metres"))
    if metres >= 1000:
        raise ValueError(
            say("In {text!r}, the metres after the + must be fewer than 1000, as in 12+345.", text=text.strip()[:40])
        )
    return (km + metres / 1000) * (-1 if written["sign"] == "-" else 1)


def _runs(track: Track) -> list[_Run]:
    if track.km is None:
        return []
    runs, start, first = [], 0.0, track.km[0]
    for offset, before, after in (*sorted(track.km_breaks), (track.length, track.km[1], track.km[1])):
        if (end := min(offset, track.length)) > start:
            runs.append(_Run(track.id, start, end, first, before))
        start, first = end, after
    return runs


def _runs_by_line(graph: Graph) -> dict[str | None, list[_Run]]:
    if graph not in _RUNS:
        by_line: dict[str | None, list[_Run]] = {}
        for track in graph.tracks.values():
            for run in _runs(track):
                by_line.setdefault(track.line, []).append(run)
        _RUNS[graph] = by_line
    return _RUNS[graph]
