"""Walking a distance along the track, down every leg that may be taken."""

import math
from collections.abc import Callable, Iterable
from heapq import heappop, heappush

from msgspec import Struct

from twin.track.graph import Graph, Piece, Way
from twin.track.interval import EPSILON, Interval

Cursor = tuple[str, float, bool]  # track, offset, and whether it points up
Lie = Callable[[str], str | None]  # a switch's position, or None if it may lie any way
Limit = Callable[[str], float]  # the furthest that the walk may go on from where it enters a piece of this block


def any_lie(switch: str) -> None:
    """The lie to walk with when no switch is to be trusted."""


def about_turn(cursor: Cursor) -> Cursor:
    return cursor[0], cursor[1], not cursor[2]


class Reach(Struct):
    """Where a walk got to."""

    stretches: Interval = []
    blocks: dict[str, None] = {}  # an ordered set
    tips: list[Cursor] = []  # where the distance, or the track, ran out
    room: float = math.inf  # how much further it could go before it met another piece
    at_border: bool = False


def open_ways(graph: Graph, track: str, up: bool, lie: Lie) -> tuple[Way, ...]:
    """The ways that a vehicle can take from the end of a track."""
    ways = graph.ways[track, up]
    if len(ways) < 2 or ways[0].switch is None or (position := lie(ways[0].switch)) is None:
        return ways
    # A switch set against a vehicle does not stop it: it is run through.
    return tuple(way for way in ways if position in way.positions) or ways


def walk(
    graph: Graph,
    starts: Iterable[Cursor],
    distance: float,
    lie: Lie = any_lie,
    limit: Limit | None = None,
    reach: Reach | None = None,
) -> Reach:
    """Go `distance` from each start. Give `reach` to add to an earlier walk."""
    reach = reach or Reach()
    # Longest first, so that each piece is walked once however many ways lead to it.
    queue: list[tuple[float, int, Piece, float, bool]] = []
    count = 0
    for track, offset, up in starts:
        count += 1
        queue.append((-distance, count, graph.piece_at(track, offset, up), offset, up))
    entered: dict[tuple[Piece, bool], float] = {}
    while queue:
        left, _, piece, offset, up = heappop(queue)
        left = -left
        room = piece.end - offset if up else offset - piece.start
        gone = room if room < left else left
        tip = offset + gone if up else offset - gone
        if gone > EPSILON:
            reach.stretches.append((piece.track, offset, tip) if up else (piece.track, tip, offset))
            reach.blocks[piece.block] = None
        if left <= room + EPSILON:
            reach.tips.append((piece.track, tip, up))
            if room - gone < reach.room:
                reach.room = room - gone
            continue
        if following := piece.above if up else piece.below:
            onward = [(following, up)]
        else:
            onward = [(graph.first_piece(way), way.up) for way in open_ways(graph, piece.track, up, lie)]
        if not onward:
            reach.tips.append((piece.track, tip, up))
            reach.at_border = reach.at_border or graph.at_border(piece, up)
        for step in onward:
            ahead, onward_up = step
            rest = min(left - room, limit(ahead.block)) if limit else left - room
            if rest > entered.get(step, 0.0):
                entered[step] = rest
                count += 1
                heappush(queue, (-rest, count, ahead, ahead.edge(not onward_up), onward_up))
    return reach


def distance_to(
    graph: Graph, start: Cursor, track: str, offset: float, within: float, lie: Lie = any_lie
) -> tuple[float, bool] | None:
    """The shortest run from `start` to a place, without reversing, and the direction on arriving there."""
    queue = [(0.0, *start)]
    entered: set[tuple[str, bool]] = set()
    best: tuple[float, bool] | None = None
    while queue:
        gone, here, at, up = heappop(queue)
        if gone > within:
            break
        ahead = offset - at if up else at - offset
        if here == track and ahead >= -EPSILON and gone + ahead <= within:
            within = gone + max(ahead, 0.0)
            best = (within, up)
        gone += graph.tracks[here].length - at if up else at
        for way in open_ways(graph, here, up, lie):
            if (way.track, way.up) not in entered:
                entered.add((way.track, way.up))
                heappush(queue, (gone, way.track, 0.0 if way.up else graph.tracks[way.track].length, way.up))
    return best


def shunting_reach(graph: Graph, interval: Interval, distance: float) -> list[str]:
    """The blocks within `distance` of an interval for a vehicle that may reverse anywhere, however the switches lie."""
    found = dict.fromkeys(graph.blocks_under(interval))
    queue = [(-distance, track, offset) for track, start, end in interval for offset in (start, end)]
    done: set[tuple[str, float]] = set()
    while queue:
        left, track, offset = heappop(queue)
        if (track, offset) in done:
            continue
        done.add((track, offset))
        length = graph.tracks[track].length
        found.update(dict.fromkeys(graph.blocks_under([(track, max(offset + left, 0), min(offset - left, length))])))
        for up, room in ((True, length - offset), (False, offset)):
            for way in graph.ways[track, up] if room < -left else ():
                heappush(queue, (left + room, way.track, 0.0 if way.up else graph.tracks[way.track].length))
    return list(found)
