"""Tracks from ways. Mappers split ways where they like, so they are joined up again from junction to junction."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import accumulate, groupby, pairwise

from ops.importers.coordinates import Point
from ops.importers.findings import TrackFileError
from ops.importers.osm.extract import Extract, Node, Way, is_track, line_of
from twin.kernel.texts import in_a_row, say
from twin.track.geography import metres_between

_KINK = 90.0  # degrees; plain track that turns by more is two tracks whose switch is not in the file
_AIM = 4.0  # metres along a leg at which its direction is taken, since a very short first step points anywhere


@dataclass
class Chain:
    nodes: list[Node]
    points: list[Point]
    offsets: list[float]
    steps: list[tuple[Way, bool]]  # for each pair of nodes: its way, and whether that runs the same way

    def bearing(self, at_end: bool) -> float:
        """The direction in which the track leaves one of its ends."""
        points = self.points[::-1] if at_end else self.points
        return bearing(points[0], next((p for p in points if metres_between(points[0], p) >= _AIM), points[-1]))


def bearing(origin: Point, target: Point) -> float:
    east = ((target[0] - origin[0] + 180) % 360 - 180) * math.cos(math.radians(origin[1]))
    return math.degrees(math.atan2(east, target[1] - origin[1]))


def turn(one: float, other: float) -> float:
    """The degrees that a train turns through, coming in by one leg and leaving by the other."""
    return abs((one - other) % 360 - 180)


def read_chains(extract: Extract) -> list[Chain]:
    steps = _steps(extract)
    points = extract.points

    def runs_on(node: Node) -> bool:
        if len(steps[node]) != 2:
            return False
        (a, (one, _)), (b, (other, _)) = steps[node].items()
        if one is not other and line_of(one.tags) != line_of(other.tags):
            return False
        return not is_kink(bearing(points[node], points[a]), bearing(points[node], points[b]))

    plain = {node for node in steps if runs_on(node)}
    chains = []
    walked: set[tuple[Node, Node]] = set()
    # Plain nodes come last: what is left by then are rings.
    for first in sorted(steps, key=lambda node: (node in plain, points[node])):
        for second in sorted(steps[first], key=points.__getitem__):
            if (first, second) in walked:
                continue
            nodes = [first, second]
            while nodes[-1] in plain and nodes[-1] != first:
                nodes.append(next(node for node in steps[nodes[-1]] if node != nodes[-2]))
            walked.update(pairwise(nodes), pairwise(nodes[::-1]))
            if sum(steps[a][b][1] for a, b in pairwise(nodes)) * 2 < len(nodes) - 1:
                nodes.reverse()
            course = [points[node] for node in nodes]
            metres = accumulate((max(metres_between(a, b), 0.001) for a, b in pairwise(course)), initial=0.0)
            chains.append(
                Chain(nodes, course, [round(m, 3) for m in metres], [steps[a][b] for a, b in pairwise(nodes)])
            )
    return chains


def is_kink(one: float, other: float) -> bool:
    return turn(one, other) > _KINK


def _steps(extract: Extract) -> dict[Node, dict[Node, tuple[Way, bool]]]:
    ways = [way for way in extract.ways.values() if is_track(way.tags)]
    if not ways:
        kinds = Counter(way.tags["railway"][:30] for way in extract.ways.values() if "railway" in way.tags)
        only = say("It has only: {kinds}.", kinds=", ".join(f"{n} {kind}" for kind, n in kinds.most_common(8)))
        none = say("no way in use is tagged railway=rail, light_rail, tram, subway or narrow_gauge.")
        raise TrackFileError(in_a_row(none, only) if kinds else none)
    points = extract.points
    same: dict[Node, Node] = {}  # nodes that repeat the one before them

    def own(node: Node) -> Node:
        while node in same:
            node = same[node]
        return node

    for way in ways:
        for a, b in pairwise(way.nodes):
            if a != b and a in points and points[a] == points.get(b) and own(a) != own(b):
                if tags := extract.tags.pop(own(b), None):
                    extract.add_node(own(a), None, tags)
                same[own(b)] = own(a)
    steps: dict[Node, dict[Node, tuple[Way, bool]]] = defaultdict(dict)
    for way in ways:
        for a, b in pairwise(node for node, _ in groupby(map(own, way.nodes))):
            if a not in points or b not in points:
                extract.notes.add(say("Ways with nodes that are not in the file are broken off there"), way.id)
            elif b in steps[a]:
                extract.notes.add(say("Ways that lie on top of another are counted once"), way.id)
            else:
                steps[a][b], steps[b][a] = (way, True), (way, False)
    if not steps:
        raise TrackFileError(
            say("the railway's ways have no coordinates. In Overpass, ask for `out geom` or `(._;>;); out`.")
        )
    return steps
