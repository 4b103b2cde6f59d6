"""Open track ends. Each is a border where vehicles come and go unannounced, which is wrong if a joint was meant."""

import math
from collections.abc import Iterator
from itertools import product

from twin.kernel.texts import say
from twin.track.doubts.ground import end_point
from twin.track.doubts.parts import parts
from twin.track.findings import Finding
from twin.track.graph import Graph, leaving_by

TOUCHING = 2.0  # metres; parallel tracks are further apart
LONGEST_STUB = 300.0


def loose(graph: Graph) -> Iterator[Finding]:
    borders = sorted(graph.borders)
    partners = _by_kilometre(graph, borders) | _by_ground(graph, borders)
    for end in borders:
        track, up = leaving_by(end)
        length = graph.tracks[track].length
        place = (track, length if up else 0.0)
        if other := partners.get(end):
            if end < other or partners.get(other) != end:
                text = say(
                    "Track ends {one} and {other} are at the same place but not joined, so both are borders.",
                    one=end,
                    other=other,
                )
                yield Finding(say("Loose ends"), "tracks", track, text, say("Add a link between them."), place)
        elif length <= LONGEST_STUB and graph.tracks[track].line is None and _is_leg(graph, track, not up):
            text = say(
                "Track {track} looks like a siding, but its end {end} is a border where vehicles can come in.",
                track=track,
                end=end,
            )
            mend = say("Add a buffer stop, unless the track really goes on.")
            yield Finding(say("Sidings with no buffer stop"), "tracks", track, text, mend, place)


def _is_leg(graph: Graph, track: str, up: bool) -> bool:
    return any(len(graph.ways[way.track, not way.up]) > 1 for way in graph.ways[track, up])


def _by_kilometre(graph: Graph, borders: list[str]) -> dict[str, str]:
    """Ends at one kilometre of one line that face each other, as those of a double track do not."""
    facing: dict[tuple[str, float, bool], str] = {}
    for end in borders:
        name, up = leaving_by(end)
        track = graph.tracks[name]
        if track.line and track.km:
            facing[track.line, round(track.km[up], 3), track.km[up] > track.km[not up]] = end
    return {end: other for (line, km, rising), end in facing.items() if (other := facing.get((line, km, not rising)))}


def _by_ground(graph: Graph, borders: list[str]) -> dict[str, str]:
    cells: dict[tuple[int, ...], tuple[str, tuple[float, ...]]] = {}
    found = {}
    for end in borders:
        if point := end_point(graph, end):
            cell = tuple(int(value // TOUCHING) for value in point)
            for near in product(*((value - 1, value, value + 1) for value in cell)):
                other, there = cells.get(near, ("", point))
                if other and math.dist(point, there) <= TOUCHING and leaving_by(other)[0] != leaving_by(end)[0]:
                    found[end], found[other] = other, end
            cells[cell] = end, point
    return found


def islands(graph: Graph) -> Iterator[Finding]:
    def length(part: list[str]) -> float:
        return sum(graph.tracks[track].length for track in part)

    found = parts(graph.tracks, lambda track: (way.track for up in (True, False) for way in graph.ways[track, up]))
    for part in sorted(found, key=length, reverse=True)[1:]:
        if len(part) > 1:
            text = say(
                "Track {track} and the {n} joined to it cannot be reached from the rest of the network.",
                track=part[0],
                n=len(part) - 1,
            )
        else:
            text = say("Track {track} cannot be reached from the rest of the network.", track=part[0])
        mend = say("Add the missing link or switch, unless it is a separate line.")
        yield Finding(say("Track cut off from the rest"), "tracks", part[0], text, mend, (part[0], 0.0))
