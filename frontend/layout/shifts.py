"""What an engineer has dragged, laid over the automatic layout.

Shifts rather than places are kept, so that a revision which adds or removes track leaves the rest joined up.
"""

from typing import Any

from frontend.layout.shapes import Point, locate
from twin.track.network import Shifts

Json = dict[str, Any]


def shifted(layout: Json, shifts: Shifts) -> Json:
    """Ends that meet stay together, even if only one of their tracks is shifted."""
    given = {track: sorted(knots) for track, knots in shifts.items() if knots}

    def own(track: str, share: float) -> Point:
        knots = given[track]
        return locate([(-1.0, *knots[0][1:]), *knots, (2.0, *knots[-1][1:])], share)

    joints: dict[Point, Point] = {}
    for track in layout["tracks"]:
        for share, point in _ends(track) if track["id"] in given else ():
            joints.setdefault(point, own(track["id"], share))
    moved: dict[Point, Point] = {}
    tracks = []
    for track in layout["tracks"]:
        ends = [(share, *joints.get(point, (0.0, 0.0))) for share, point in _ends(track)]
        lines: list[list[tuple[float, float, float]]] = []
        for line in track["lines"]:
            lines.append([])
            for offset, x, y in line:
                share = offset / track["length"]
                dx, dy = own(track["id"], share) if track["id"] in given and 0 < share < 1 else locate(ends, share)
                moved[x, y] = round(x + dx, 2), round(y + dy, 2)
                lines[-1].append((offset, *moved[x, y]))
        tracks.append(track | {"lines": lines})
    return _with(layout, tracks, moved)


def from_origin(layout: Json) -> Json:
    """Move the whole drawing so that it starts at (0, 0) again, and measure it."""
    points = [(x, y) for track in layout["tracks"] for line in track["lines"] for _, x, y in line]
    (left, right), (top, bottom) = ((min(values), max(values)) for values in zip(*points, strict=True))
    moved = {(x, y): (round(x - left, 2), round(y - top, 2)) for x, y in points}
    tracks = [
        track | {"lines": [[(offset, *moved[x, y]) for offset, x, y in line] for line in track["lines"]]}
        for track in layout["tracks"]
    ]
    return _with(layout, tracks, moved) | {"width": right - left, "height": bottom - top}


def _ends(track: Json) -> list[tuple[float, Point]]:
    return [(0.0, tuple(track["lines"][0][0][1:])), (1.0, tuple(track["lines"][-1][-1][1:]))]


def _with(layout: Json, tracks: list[Json], moved: dict[Point, Point]) -> Json:
    continuations = [
        cut | {key: moved.get(tuple(cut[key]), cut[key]) for key in ("leaves", "resumes")}
        for cut in layout["continuations"]
    ]
    return layout | {"tracks": tracks, "continuations": continuations}
