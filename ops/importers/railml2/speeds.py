"""Speed limits. A network's track has one limit, so the lowest of all directions and profiles is taken."""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from ops.importers.findings import Notes
from ops.importers.railml2.tracks import SourceTrack, in_use

_END_OF_LIMIT = 999  # how railML wrote it before it had vMax="end"


class Zone(NamedTuple):
    start: float
    end: float
    limit: float | None


def read_speeds(track: SourceTrack, notes: Notes) -> list[Zone]:
    """The track from end to end, in zones whose limits differ."""
    profiles: dict[tuple[bool, str], dict[float, float | None]] = defaultdict(dict)
    for change, offset in track.placed("trackElements/speedChanges/speedChange", notes):
        if not in_use(change, notes):
            continue
        speed = 0 if change.get("vMax") == "end" else change.number("vMax", 0)
        profile = change.get("profileRef") or change.get("etcsTrainCategory") or change.get("trainCategory")
        limit = round(speed / 3.6, 2) if 1 <= speed < _END_OF_LIMIT else None
        steps = profiles[change.get("dir") == "down", profile]
        steps[offset] = min(filter(None, (limit, steps.get(offset))), default=None)

    given = []
    for (down, _), steps in profiles.items():
        places = sorted(steps, reverse=down)
        for near, far in pairwise([*places, 0.0 if down else track.length]):
            given.append(Zone(min(near, far), max(near, far), steps[near]))
    zones: list[Zone] = []
    for start, end in pairwise(sorted({0.0, track.length, *(at for zone in given for at in (zone.start, zone.end))})):
        if len({z.limit for z in given if z.limit and z.start < end and z.end > start}) > 1:
            notes.add("Where speed limits differ by direction or kind of train, the lowest was taken", track.id)
        limit = lowest_limit(given, start, end)
        if zones and zones[-1].limit == limit:
            start = zones.pop().start
        zones.append(Zone(start, end, limit))
    return zones


def lowest_limit(zones: list[Zone], start: float, end: float) -> float | None:
    return min((zone.limit for zone in zones if zone.limit and zone.start < end and zone.end > start), default=None)
