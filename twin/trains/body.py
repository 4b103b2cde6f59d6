"""Laying a train's body along the track."""

from twin.events import Place
from twin.outcome import Refusal
from twin.track.graph import Graph
from twin.track.interval import Interval, intersection, merge
from twin.track.network import Direction
from twin.track.walk import Cursor, Lie, about_turn, any_lie, distance_to, walk

_REAR_SEARCH = 1000.0  # how far beyond the registered length a reported rear is looked for


def cursor(graph: Graph, place: Place, direction: Direction) -> Cursor:
    return place.track, min(max(place.offset, 0.0), graph.tracks[place.track].length), direction == "up"


def behind(graph: Graph, front: Cursor, length: float, lie: Lie) -> tuple[Interval, list[Cursor]]:
    """The body and its rear ends, found by walking back from the front."""
    found = walk(graph, [about_turn(front)], length, lie)
    return merge(found.stretches), found.tips


def between(graph: Graph, front: Cursor, rear: Place, length: float, lie: Lie) -> tuple[Interval, list[Cursor]]:
    """The body and its rear end, for a train that reports both ends."""
    track, offset, _ = cursor(graph, rear, "up")
    for trusted in (lie, any_lie):  # the train knows better than the switches which leg it is on
        found = distance_to(graph, about_turn(front), track, offset, length + _REAR_SEARCH, trusted)
        if found is None:
            continue
        gap, up = found
        if track == front[0] and abs(offset - front[1]) == gap:
            return [(track, min(offset, front[1]), max(offset, front[1]))], [(track, offset, up)]
        # Over a short loop there may be more than one way between the ends.
        backwards = walk(graph, [about_turn(front)], max(gap, length), trusted)
        forwards = walk(graph, [(track, offset, not up)], max(gap, length))
        return intersection(backwards.stretches, forwards.stretches), [(track, offset, up)]
    raise Refusal("invalid", f"The rear ({track} at {offset:g}) is not behind the front. Check `direction`.")
