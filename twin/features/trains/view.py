"""A train as the state shows it. Other features add their columns."""

from typing import TypedDict

from twin.features.trains.consist import consist, members
from twin.railway import Railway
from twin.railway.state import Source
from twin.track.interval import SpanView, to_json
from twin.track.kilometres import km_at
from twin.track.network import Direction
from twin.track.walk import Cursor


class SpotView(TypedDict):
    track: str
    offset: float


class Facing(TypedDict):
    """All null for a train that is known only by its blocks."""

    front: SpotView | None
    direction: Direction | None
    line: str | None
    km: float | None


class TrainView(Facing):
    """A train on the line. `blocks` are those under its `body`."""

    source: Source
    blocks: list[str]
    length: float
    axles: int
    vehicles: list[str]
    body: list[SpanView]
    reported_at: float
    stale: bool
    gateway: str | None


def train(railway: Railway, name: str) -> TrainView | None:
    found = railway.trains.get(name)
    if found is None:
        return None
    report, vehicle = found.report, consist(railway, name)
    return {
        **facing(railway, report.front if report.exact else None),
        "source": report.source,
        "blocks": list(found.under),
        "length": vehicle.length,
        "axles": vehicle.axles,
        "vehicles": members(railway, name),
        "body": to_json(report.body),
        "reported_at": report.at,
        "stale": found.stale,
        "gateway": railway.memory.routes.get(name),
    }


def facing(railway: Railway, front: Cursor | None) -> Facing:
    if front is None:
        return {"front": None, "direction": None, "line": None, "km": None}
    track, offset = railway.graph.tracks[front[0]], front[1]
    km = km_at(track, offset)
    return {
        "front": {"track": track.id, "offset": round(offset, 3)},
        "direction": "up" if front[2] else "down",
        "line": track.line,
        "km": None if km is None else round(km, 4),
    }
