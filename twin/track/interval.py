"""Stretches of track: lists of (track, from, to) in metres."""

from collections.abc import Iterable, Mapping
from typing import Any, TypedDict

Stretch = tuple[str, float, float]
Interval = list[Stretch]

EPSILON = 1e-6  # lengths below this are rounding, not track


def merge(stretches: Iterable[Stretch]) -> Interval:
    """The same track, sorted, with stretches that touch joined."""
    merged: Interval = []
    for track, start, end in sorted(stretches):
        if merged and merged[-1][0] == track and start <= merged[-1][2] + EPSILON:
            if end > merged[-1][2]:
                merged[-1] = (track, merged[-1][1], end)
        else:
            merged.append((track, start, end))
    return merged


def covers(outer: Iterable[Stretch], inner: Iterable[Stretch], slack: float = EPSILON) -> bool:
    """Whether all of `inner` lies within `outer`, give or take `slack` metres."""
    whole = merge(outer)
    for track, reached, end in inner:
        for other, low, high in whole:
            if other == track and low <= reached + slack:
                reached = max(reached, high)
        if reached < end - slack:
            return False
    return True


def intersection(one: Iterable[Stretch], other: Iterable[Stretch]) -> Interval:
    others = list(other)
    return merge(
        (track, max(a, c), min(b, d))
        for track, a, b in one
        for same, c, d in others
        if track == same and min(b, d) - max(a, c) > EPSILON
    )


SpanView = TypedDict("SpanView", {"track": str, "from": float, "to": float})


def to_json(interval: Iterable[Stretch]) -> list[SpanView]:
    return [{"track": track, "from": round(start, 3), "to": round(end, 3)} for track, start, end in interval]


def from_json(spans: Iterable[Mapping[str, Any]]) -> Interval:
    return [(span["track"], span["from"], span["to"]) for span in spans]


def difference(one: Iterable[Stretch], other: Iterable[Stretch]) -> Interval:
    """The track of `one` that is not in `other`."""
    cuts, left = merge(other), []
    for track, start, end in merge(one):
        for same, low, high in cuts:
            if same == track and low < end and high > start:
                left.append((track, start, low))
                start = high
        left.append((track, start, end))
    return [(track, start, end) for track, start, end in left if end - start > EPSILON]
