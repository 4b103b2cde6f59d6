"""Speed limits. A network's track has one limit, so the lowest of all directions and profiles is taken."""

from collections import defaultdict
from itertools import pairwise

from ops.importers.findings import Notes
from ops.importers.railml2.tracks import SourceTrack, in_use
from ops.importers.speeds import Zone, flatten
from twin.kernel.texts import say

_END_OF_LIMIT = 999  # how railML wrote it before it had vMax="end"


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
    if any(
        a.limit and b.limit and a.limit < b.limit and max(a.start, b.start) < min(a.end, b.end)
        for a in given
        for b in given
    ):
        notes.add(say("Where speed limits differ by direction or kind of train, the lowest was taken"), track.id)
    return flatten(given, track.length)
