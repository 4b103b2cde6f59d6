"""Stabled trains and their sensors as the outside sees them."""

from twin.memory import TrainState
from twin.outcome import Json
from twin.railway import Railway
from twin.yard import sensors


def stabled(railway: Railway, train: TrainState) -> Json | None:
    watch = train.watch
    if watch is None:
        return None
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


def sensor(railway: Railway, name: str) -> Json:
    trains = [train.id for train, _, _ in sensors.watched_by(railway, name)]
    return {"mode": sensors.mode_of(railway, name), "on": bool(trains), "trains": trains}
