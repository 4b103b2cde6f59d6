"""Where a train can wait without standing in the way of trains that come the other way.

Every train works this out from the route map alone, so all agree on it however stale their tables are.
"""

from collections.abc import Collection, Iterator
from functools import lru_cache

from twin.track.block_ends import ends_of
from twin.track.graph import Graph, Piece
from twin.track.paths import Step

SPARE = 100.0  # metres that a standing train needs beyond its length


def length_of(graph: Graph, block: str) -> float:
    return sum(piece.end - piece.start for piece in graph.block_pieces[block])


@lru_cache(maxsize=64)
def berths(graph: Graph, length: float) -> frozenset[str]:
    """The detected blocks of plain line that hold a train of that length."""
    return frozenset(
        name
        for name, block in graph.blocks.items()
        if block.detection != "none" and len(ends_of(graph, name)) == 2 and length_of(graph, name) >= length + SPARE
    )


@lru_cache(maxsize=16)
def refuges(graph: Graph) -> frozenset[Step]:
    """Each road of a loop or of double track is given to one direction, if the other is still left a way round."""
    ends = [
        (pieces[0 if up else -1], up)
        for track, pieces in graph.pieces.items()
        for up in (True, False)
        if not graph.ways[track, not up]
    ]

    def through_runs(one_way: Collection[Step]) -> list[set[Step]]:
        return [{step for step in _reach(graph, end, one_way) if not any(graph.beyond(*step))} for end in ends]

    given: set[Step] = set()
    needed = through_runs(given)
    for road in _roads(graph):
        for steps in (road, [(piece, not up) for piece, up in road]):
            if through_runs(given.union(steps)) == needed:
                given.update(steps)
                break
    return frozenset(given)


def _reach(graph: Graph, start: Step, one_way: Collection[Step]) -> set[Step]:
    found, queue = set(), [start]
    while queue:
        piece, up = step = queue.pop()
        if step not in found and (piece, not up) not in one_way:
            found.add(step)
            queue += ((following, onward) for following, onward, _ in graph.beyond(piece, up))
    return found


def _roads(graph: Graph) -> Iterator[list[Step]]:
    """The berths between one switch and the next."""
    roomy = berths(graph, 0.0)
    seen: set[Piece] = set()
    for first in (piece for pieces in graph.pieces.values() for piece in pieces if piece not in seen):
        road = [(first, True)]
        seen.add(first)
        for forwards in (True, False):
            piece, up = first, forwards
            while len(onward := list(graph.beyond(piece, up))) == 1:
                piece, up, way = onward[0]
                if piece in seen or (way and way.switch):
                    break
                seen.add(piece)
                road.append((piece, up == forwards))
        if steps := [step for step in road if step[0].block in roomy]:
            yield steps
