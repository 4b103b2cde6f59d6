"""Laying a train's body along the track."""

from twin.kernel.outcome import Refusal
from twin.kernel.texts import say
from twin.track.graph import Graph
from twin.track.interval import EPSILON, Interval, intersection, merge
from twin.track.walk import Cursor, Lie, about_turn, any_lie, distance_to, walk

_REAR_SEARCH = 1000.0  # how far beyond the registered length a reported rear is looked for
_TURN_SEARCH = 20_000.0


def behind(graph: Graph, front: Cursor, length: float, lie: Lie) -> tuple[Interval, list[Cursor]]:
    """The body and its rear ends, found by walking back from the front."""
    track, offset, up = front
    rear = offset - length if up else offset + length
    if EPSILON < rear < graph.tracks[track].length - EPSILON and length > EPSILON:  # as nearly always: no need to walk
        return [(track, rear, offset) if up else (track, offset, rear)], [(track, rear, not up)]
    found = walk(graph, [about_turn(front)], length, lie)
    return merge(found.stretches), found.tips


def between(
    graph: Graph, front: Cursor, rears: list[tuple[str, float]], length: float, lie: Lie
) -> tuple[Interval, list[Cursor]]:
    """The body and its rear ends, for a train that reports both ends. The rear may fit several places."""
    if len(rears) == 1 and rears[0][0] == front[0]:
        offset = rears[0][1]
        if 0 < (front[1] - offset if front[2] else offset - front[1]) <= length + _REAR_SEARCH:
            return [(front[0], min(offset, front[1]), max(offset, front[1]))], [(front[0], offset, not front[2])]
    for trusted in (lie, any_lie):  # the train knows better than the switches which leg it is on
        spans: Interval = []
        ends: list[Cursor] = []
        for track, offset in rears:
            if found := distance_to(graph, about_turn(front), track, offset, length + _REAR_SEARCH, trusted):
                ends.append((track, offset, found[1]))
                spans += _spanning(graph, front, ends[-1], found[0], length, trusted)
        if ends:
            return merge(spans), ends
    raise Refusal(
        "invalid",
        say(
            "The rear ({track} at {offset:g}) is not behind the front. Check `direction`.",
            track=rears[0][0],
            offset=rears[0][1],
        ),
    )


def has_turned(graph: Graph, before: Cursor, after: Cursor) -> bool:
    """Whether a train whose front has gone from one place to the other now faces the other way."""
    if before[0] == after[0]:
        return before[2] != after[2]
    ways = [
        (found[0], (found[1] == after[2]) == backwards)
        for backwards, start in ((False, before), (True, about_turn(before)))
        if (found := distance_to(graph, start, after[0], after[1], _TURN_SEARCH))
    ]
    return bool(ways) and min(ways)[1]


def _spanning(graph: Graph, front: Cursor, rear: Cursor, gap: float, length: float, lie: Lie) -> Interval:
    if rear[0] == front[0] and abs(rear[1] - front[1]) == gap:
        return [(rear[0], min(rear[1], front[1]), max(rear[1], front[1]))]
    # Over a short loop there may be more than one way between the ends.
    backwards = walk(graph, [about_turn(front)], max(gap, length), lie)
    return intersection(backwards.stretches, walk(graph, [about_turn(rear)], max(gap, length)).stretches)
