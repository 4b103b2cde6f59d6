"""Stabled trains and their sensors as the outside sees them."""

from typing import Literal, TypedDict

from twin.features.yard import sensors
from twin.features.yard.events import SensorMode
from twin.features.yard.state import Yard
from twin.railway import Railway
from twin.railway.state import TrainState, Watch

Outlook = Literal["ready", "to_ask", "unmonitored", "moved"]


class YardHeadlines(TypedDict):
    visibility: float | None


class StabledView(TypedDict):
    """The watch over a sleeping train. `outlook` is what it would be told if it woke now."""

    watch: int
    since: float
    sensor: str | None
    seen_at: float | None
    distance: float | None
    outlook: Outlook
    waking: bool


class WatchedTrain(TypedDict):
    moved: bool
    stabled: StabledView | None


class SensorView(TypedDict):
    """A yard sensor, and the trains that it is watching, nearest first."""

    mode: SensorMode
    on: bool
    trains: list[str]


def headlines(railway: Railway) -> YardHeadlines:
    return {"visibility": railway.parts[Yard].visibility}


def train(railway: Railway, name: str) -> WatchedTrain:
    found = railway.trains[name]
    return {"moved": found.moved, "stabled": _stabled(railway, found, found.watch) if found.watch else None}


def _stabled(railway: Railway, train: TrainState, watch: Watch) -> StabledView:
    outlook: Outlook
    silent = not watch.kept_quiet and railway.now > watch.seen_at + railway.rules.scan_timeout
    if train.moved:
        outlook = "moved"
    elif watch.sight is None or watch.gap or silent:
        outlook = "unmonitored"
    else:
        outlook = "to_ask" if watch.kept_quiet else "ready"
    return {
        "watch": watch.id,
        "since": watch.since,
        "sensor": watch.sight.sensor if watch.sight else None,
        "seen_at": watch.seen_at if watch.sight and watch.judged_at >= watch.since else None,
        "distance": watch.distance,
        "outlook": outlook,
        "waking": watch.woken_at is not None,
    }


def sensor(railway: Railway, name: str) -> SensorView:
    trains = [train.id for train, _, _ in sensors.watched_by(railway, name)]
    return {"mode": sensors.mode_of(railway, name), "on": bool(trains), "trains": trains}
