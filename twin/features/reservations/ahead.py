"""What is left of a train's authority, and the braking curve to its end."""

from typing import TypedDict

import msgspec

from twin.features.reservations.state import Authority
from twin.features.trains.consist import consist
from twin.features.trains.events import AboutTrain
from twin.features.trains.view import SpotView
from twin.kernel.outcome import Json, Refusal
from twin.kernel.texts import say
from twin.onboard.braking import STAND_OFF, permitted_speed, stopping_distance
from twin.railway import Railway
from twin.railway.state import TrainState
from twin.track.checks import SLACK
from twin.track.graph import Graph
from twin.track.interval import Interval, SpanView, to_json
from twin.track.network import Direction, Vehicle
from twin.track.walk import Cursor, distance_to

_GAP = 1000.0  # how far a position may lag behind the start of a newer authority
_STEPS = 48


class ToRun(TypedDict):
    """From the reported front to the end of the authority, and the speed that is permitted now."""

    spans: list[SpanView]
    end: SpotView
    direction: Direction
    distance: float
    permitted: float


def to_run(railway: Railway, train: TrainState, authority: Authority) -> ToRun | None:
    """None if no part of it lies ahead."""
    graph = railway.graph
    if not (train.report.exact and (start := _way_in(graph, train.report.front, authority.spans))):
        return None
    gap, cursor = start
    spans, (track, offset, up) = _follow(graph, cursor, authority.spans)
    distance = gap + sum(high - low for _, low, high in spans)
    return {
        "spans": to_json(spans),
        "end": {"track": track, "offset": round(offset, 3)},
        "direction": "up" if up else "down",
        "distance": round(distance, 1),
        "permitted": round(_permitted(consist(railway, train.id), distance), 2),
    }


def curve(railway: Railway, question: Json) -> Json:
    """Pairs of distance to the end of authority and speed, up to the train's top speed."""
    train = msgspec.convert(question, AboutTrain).train
    if train not in railway.trains:
        raise Refusal("not_found", say("Train {train} is not on the line.", train=train))
    vehicle = consist(railway, train)
    speeds = (vehicle.max_speed * step / _STEPS for step in range(_STEPS + 1))
    distances = [0.0, *(STAND_OFF + stopping_distance(speed, vehicle.braking) for speed in speeds)]
    return {"curve": [[round(distance, 2), round(_permitted(vehicle, distance), 2)] for distance in distances]}


def _permitted(vehicle: Vehicle, distance: float) -> float:
    return min(permitted_speed(distance - STAND_OFF, vehicle.braking), vehicle.max_speed)


def _way_in(graph: Graph, front: Cursor, spans: Interval) -> tuple[float, Cursor] | None:
    if _span_at(spans, front):
        return 0.0, front
    ways = [
        (found[0], (track, offset, found[1]))
        for track, low, high in spans
        for offset in (low, high)
        if (found := distance_to(graph, front, track, offset, _GAP))
    ]
    return min(ways, default=None)


def _follow(graph: Graph, cursor: Cursor, spans: Interval) -> tuple[Interval, Cursor]:
    """Along the spans themselves, since the switches' lie may not be known."""
    left, run, onward = list(spans), [], [cursor]
    while found := next(((way, span) for way in onward if (span := _span_at(left, way))), None):
        (track, offset, up), span = found
        left.remove(span)
        end = span[2] if up else span[1]
        run.append((track, min(offset, end), max(offset, end)))
        cursor = track, end, up
        at_joint = (graph.tracks[track].length - end if up else end) <= SLACK
        ways = graph.ways[track, up] if at_joint else ()
        onward = [(way.track, 0.0 if way.up else graph.tracks[way.track].length, way.up) for way in ways]
    return run, cursor


def _span_at(spans: Interval, cursor: Cursor) -> tuple[str, float, float] | None:
    track, offset, _ = cursor
    return next((span for span in spans if span[0] == track and span[1] - SLACK <= offset <= span[2] + SLACK), None)
