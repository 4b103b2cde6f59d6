"""Speed limits along a track. A network's track has one limit, so it is cut where the limit changes."""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

SHORTEST_ZONE = 10.0  # a change of speed this near another cut does not make a track of its own


class Zone(NamedTuple):
    start: float
    end: float
    limit: float | None


def lowest_limit(zones: Iterable[Zone], start: float, end: float) -> float | None:
    return min((zone.limit for zone in zones if zone.limit and zone.start < end and zone.end > start), default=None)


def flatten(given: list[Zone], length: float) -> list[Zone]:
    """The track from end to end, in zones whose limits differ. Where given zones overlap, the lowest holds."""
    zones: list[Zone] = []
    for start, end in pairwise(sorted({0.0, length, *(at for zone in given for at in (zone.start, zone.end))})):
        limit = lowest_limit(given, start, end)
        if zones and zones[-1].limit == limit:
            start = zones.pop().start
        zones.append(Zone(start, end, limit))
    return zones


def with_speed_cuts(cuts: set[float], zones: list[Zone]) -> list[float]:
    for zone in zones:
        if all(abs(zone.start - cut) >= SHORTEST_ZONE for cut in cuts):
            cuts = cuts | {zone.start}
    return sorted(cuts)
