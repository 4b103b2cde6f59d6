"""Where the vehicles stand when a simulation begins."""

from collections import deque
from collections.abc import Iterable
from random import Random

from twin.onboard.route import Route
from twin.simulator.world.body import Body
from twin.simulator.world.fleet import is_trolley
from twin.simulator.world.interlocking import GAP, Interlocking, held_switches
from twin.simulator.world.stops import Stop
from twin.track.graph import Graph, Piece
from twin.track.network import Vehicle

FAR = 1e9  # metres to a piece of the network that nothing stands on


def place(vehicle: Vehicle, interlocking: Interlocking, random: Random) -> Body | None:
    """The best free place for one more vehicle, or None if there is no room."""
    graph = interlocking.graph
    stops = interlocking.stops(vehicle.length)
    taken = {block for body in interlocking.bodies for block in graph.blocks_under(body.spans())}
    apart = _distances(graph, (graph.piece_at(*body.route.place(body.head.front)) for body in interlocking.bodies))

    def merit(stop: Stop) -> tuple[bool | float, ...]:
        piece = stop.piece
        block, around = graph.blocks[piece.block], graph.neighbours[piece.block]
        inside = abs(stop.front - piece.edge(not stop.up)) > vehicle.length
        alone = piece.block not in taken and taken.isdisjoint(around)
        countable = block.detection == "axle_counter" and all(graph.blocks[b].detection != "none" for b in around)
        distance = apart.get(piece, FAR) * random.uniform(0.7, 1.0)
        if is_trolley(vehicle):
            # Near a train, so that even a short run has them meet.
            return inside, block.detection != "none", alone, -distance
        opposes = stop.up == (len(interlocking.bodies) % 2 == 0)  # every other train, so that they come to cross
        return inside, not stops.is_last(stop), alone and countable, alone, stop.kind != "line", opposes, distance

    for stop in sorted(stops.all(), key=merit, reverse=True):
        body = _standing_at(graph, vehicle, stop, random)
        if body and _is_free(body, interlocking):
            return body
    return None


def _standing_at(graph: Graph, vehicle: Vehicle, stop: Stop, random: Random) -> Body | None:
    back = Route.along(graph, stop.piece.track, not stop.up)
    front = back.legs[0].chainage(stop.front) + random.uniform(0.0, 1.0)
    while back.end < front + vehicle.length + GAP:
        ways = graph.ways[back.legs[-1].track, back.legs[-1].up]
        if not ways or any(leg.track == ways[0].track for leg in back.legs):
            return None
        back = back.onward(ways[:1])
    return Body(vehicle, back.turned(), -front)


def _is_free(body: Body, interlocking: Interlocking) -> bool:
    claims = interlocking.claims(body)
    return not any(switch in claims.switches for switch, _ in held_switches(body)) and not any(
        low < end and start < high
        for track, low, high in body.route.spans(body.rear - GAP, body.head.front + GAP)
        for start, end, _ in claims.track.get(track, ())
    )


def _distances(graph: Graph, starts: Iterable[Piece]) -> dict[Piece, float]:
    """Roughly how far each piece is from the nearest of `starts`."""
    found = dict.fromkeys(starts, 0.0)
    queue = deque(found)
    while queue:
        piece = queue.popleft()
        for up in (True, False):
            for other, _, _ in graph.beyond(piece, up):
                if other not in found:
                    found[other] = found[piece] + (piece.end - piece.start + other.end - other.start) / 2
                    queue.append(other)
    return found
