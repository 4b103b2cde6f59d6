"""Step 6: give every track its line, on one long strip."""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from itertools import accumulate, pairwise

from frontend.layout.columns import columns
from frontend.layout.flow import Edge, Flow, flows
from frontend.layout.levels import levels
from frontend.layout.runs import Run, Topology
from frontend.layout.strands import LEG, Comb, Strand, comb

Point = tuple[float, float]
Knot = tuple[float, float, float]  # offset, x, y; a track is linear between its knots

LEVEL = 38.0
_FLAT = 16.0  # the least level track beside a leg
_GAP = 140.0  # between pieces of railway that are not joined


def locate(knots: list[Knot], offset: float) -> Point:
    i = min(max(bisect_left(knots, (offset,)), 1), len(knots) - 1)
    (start, x0, y0), (end, x1, y1) = knots[i - 1], knots[i]
    share = (offset - start) / (end - start) if end > start else 0.0
    return x0 + (x1 - x0) * share, y0 + (y1 - y0) * share


def strip(topology: Topology) -> dict[str, list[Knot]]:
    tracks: dict[str, dict[float, Point]] = defaultdict(dict)
    origin = 0.0
    for flow in flows(topology):
        x, combed, level = _arrange(topology, flow)
        shift = origin - min(x.values())
        x = {node: at + shift for node, at in x.items()}
        origin = max(x.values()) + _GAP
        for run, route in flow.routes:
            points: list[Point] = []
            for edge, rightwards in route:
                line = _edge_line(edge, x, combed, level)[:: 1 if rightwards else -1]
                points += (_turn(points[-1], line[0], not rightwards) if points else []) + line
            _spread(run, points, tracks)
    return {track: [(offset, *tracks[track][offset]) for offset in sorted(tracks[track])] for track in tracks}


def _arrange(topology: Topology, flow: Flow) -> tuple[dict[int, float], Comb, dict[Strand, int]]:
    """How much room a leg needs is known only once the levels are, so a cramped first try is widened and redone."""
    for _ in range(2):
        x = columns(flow)
        combed = comb(topology, flow, x)
        level = levels(combed)
        cramped = False
        for edge, own in combed.of_edge.items():
            legs = sum(_leg(level[own] - level[combed.of_node.get(node, own)]) for node in (edge.tail, edge.head))
            edge.width = max(edge.width, legs + _FLAT)
            cramped |= edge.width > x[edge.head] - x[edge.tail] + 1
        if not cramped:
            break
    return x, combed, level


def _leg(climb: int) -> float:
    """A leg that climbs further is steeper, so two legs of one switch never lie on each other."""
    return LEG * math.pow(abs(climb), 0.6)


def _edge_line(edge: Edge, x: dict[int, float], combed: Comb, level: dict[Strand, int]) -> list[Point]:
    own = combed.of_edge.get(edge)
    left, right = x[edge.tail], x[edge.head]
    first, last = (level[combed.of_node.get(node) or combed.of_edge[edge]] for node in (edge.tail, edge.head))
    if own is None:
        return [(left, first * LEVEL), (right, last * LEVEL)]
    out, back = (_leg(level[own] - end) for end in (first, last))
    squeeze = min(1.0, 0.85 * (right - left) / (out + back)) if out or back else 1.0
    y = level[own] * LEVEL
    line = [(left, first * LEVEL), (left + out * squeeze, y), (right - back * squeeze, y), (right, last * LEVEL)]
    return list(dict.fromkeys(line))


def _turn(start: Point, end: Point, bulges_right: bool) -> list[Point]:
    """The points inside a half ellipse from one level to another."""
    radius = (end[1] - start[1]) / 2
    bulge = min(abs(radius), 36.0) * (1 if bulges_right else -1)
    angles = [math.pi * i / 8 for i in range(1, 8)]
    return [(start[0] + bulge * math.sin(a), start[1] + radius * (1 - math.cos(a))) for a in angles]


def _spread(run: Run, points: list[Point], tracks: dict[str, dict[float, Point]]) -> None:
    """Share a run's line among its pieces.

    Distance counts across the screen, so that the boundaries of parallel tracks line up; long pieces take the stretch.
    """
    steps = [max(abs(b[0] - a[0]), abs(b[1] - a[1]) / 8) for a, b in pairwise(points)]
    along = [0.0, *accumulate(steps)]
    line = [(distance, *point) for distance, point in zip(along, points, strict=True)]
    spare = (along[-1] - run.width) / run.length
    shrink = min(1.0, along[-1] / run.width)
    start = 0.0
    for piece in run.pieces:
        end = start + piece.width * shrink + max(spare, 0) * piece.length
        knots = tracks[piece.track]
        for distance, x, y in line[bisect_right(along, start + 0.01) : bisect_left(along, end - 0.01)]:
            knots[piece.start + (piece.end - piece.start) * (distance - start) / (end - start)] = x, y
        knots[piece.start], knots[piece.end] = locate(line, start), locate(line, end)
        start = end
