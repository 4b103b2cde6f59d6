"""Where, on any track, a fault will be met soon and can still be stopped short of."""

import math
from heapq import heappop, heappush

from twin.simulator.world.body import Body
from twin.simulator.world.world import World
from twin.track.graph import Graph, Piece

WARNING = 10.0  # seconds that a train may run on before it hears that a block is occupied
ROOM = 30.0  # metres: the least that a trolley is put down in
CLOSE = 2000.0  # metres: a minute or two of running
SEARCH = 20_000.0


def detected_blocks(graph: Graph) -> list[str]:
    return [name for name, block in graph.blocks.items() if block.detection != "none"]


def longest_piece(graph: Graph, block: str) -> Piece:
    pieces = (piece for track, _, _ in graph.track_of([block]) for piece in graph.pieces[track] if piece.block == block)
    return max(pieces, key=lambda piece: piece.end - piece.start)


def holds_a_trolley(graph: Graph, block: str) -> bool:
    piece = longest_piece(graph, block)
    return piece.end - piece.start >= ROOM


def ahead_of(world: World, body: Body) -> dict[str, float]:
    """The metres to each block that it could reach without reversing."""
    graph, (track, offset, up) = world.graph, body.route.place(body.head.front)
    start = graph.piece_at(track, offset, up)
    found: dict[str, float] = {}
    queue, seen = [(abs(start.edge(up) - offset), 0, start, up)], {(start, up)}
    while queue and queue[0][0] < SEARCH:
        gone, _, piece, heading = heappop(queue)
        for following, onward, _way in graph.beyond(piece, heading):
            if (following, onward) not in seen:
                seen.add((following, onward))
                found.setdefault(following.block, gone)
                heappush(queue, (gone + following.end - following.start, len(seen), following, onward))
    return found


def in_reach(world: World) -> set[str]:
    """The blocks that a vehicle is in, has a path into, or could not stop short of."""
    blocks: set[str] = set()
    for body in world.bodies.values():
        blocks.update(world.graph.blocks_under(body.route.spans(body.rear - ROOM, body.reserved + ROOM)))
        if speed := body.head.velocity:
            needs = speed * WARNING + speed**2 / body.vehicle.braking
            blocks.update(block for block, metres in ahead_of(world, body).items() if metres < needs)
    return blocks


def endangered(world: World, trains: list[str], blocks: list[str]) -> list[str]:
    """The train that faces these blocks from nearest, and any that is about to. If none faces them, any may turn."""
    metres = {}
    for train in trains:
        ahead = ahead_of(world, world.bodies[train]) | dict.fromkeys(world.bodies[train].axle_blocks(), 0.0)
        metres[train] = min(ahead.get(block, math.inf) for block in blocks)
    nearest = min(metres.values(), default=math.inf)
    return [train for train in trains if metres[train] <= max(nearest, CLOSE)]


def in_the_way(world: World, trains: list[str], blocks: list[str]) -> str | None:
    """Of these, one on the open line and close ahead of a moving train, as far as there is such a block."""
    graph, taken = world.graph, in_reach(world)
    nearest: dict[str, tuple[bool, float]] = {}
    for body in (world.bodies[train] for train in trains):
        for block, metres in ahead_of(world, body).items():
            nearest[block] = min(nearest.get(block, (True, math.inf)), (not body.head.velocity, metres))
    platforms = [(p.track, p.start, p.end) for station in graph.network.stations for p in station.platforms]
    avoidable = {*graph.blocks_under(platforms), *(b for around in graph.switch_blocks.values() for b in around)}

    def merit(block: str) -> tuple[bool | float, ...]:
        dead_end = len(graph.neighbours[block]) < 2
        return block not in nearest, block in avoidable or dead_end, *nearest.get(block, (True, math.inf))

    return min((block for block in blocks if block not in taken), key=merit, default=None)
