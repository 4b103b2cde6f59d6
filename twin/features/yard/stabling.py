"""Putting a train to sleep, and waking it."""

from typing import Literal

from msgspec.structs import replace

from twin.features.discrimination import status
from twin.features.positioning.ctc import need_confirmed
from twin.features.trains import envelope, presence
from twin.features.trains.consist import need_train
from twin.features.trains.envelope import STANDING
from twin.features.yard import events, messages, sensors
from twin.features.yard.state import Yard
from twin.kernel.outcome import Refusal
from twin.kernel.texts import say
from twin.railway import Railway
from twin.railway.state import TrainState, Watch


def stable(railway: Railway, event: events.Stable) -> None:
    if event.train in railway.asleep:
        return  # starting the watch again would forget what it has seen
    train = need_confirmed(railway, event.train)
    if event.at < train.position_at:
        raise Refusal("stale", say("Train {train} has reported a position since.", train=train.id))
    if train.report.speed > STANDING or train.report.others:
        if train.report.speed > STANDING:
            detail = say("Train {train} is moving, by its last report.", train=train.id)
        else:
            detail = say("Train {train} may be on more than one track, by its last report.", train=train.id)
        raise Refusal("position_unconfirmed", detail, trains=[train.id])
    _route(railway, train.id)
    # It may have moved since it last reported, and the margins must go on saying so.
    ahead, behind = envelope.margins(railway, train.id, train.report, event.at)
    report = replace(train.report, source="stabled", asleep=True, speed=0.0, ahead=ahead, behind=behind)
    presence.locate(railway, train.id, report).position_at = event.at
    sight = sensors.best_sight(railway, train)
    watch = train.watch = Watch(railway.memory.serial, event.at, event.at, sight)
    railway.asleep.add(train.id)
    railway.parts[Yard].beacons.pop(train.id, None)
    railway.record("yard", train.id, step="stabled", watch=watch.id, sensor=sight.sensor if sight else None)
    if sight:
        mode = sensors.mode_of(railway, sight.sensor)
        watch.kept_quiet = mode == "query"
        for _, further, _ in sensors.watched_by(railway, sight.sensor)[1:]:
            further.hidden = True
        railway.send(
            messages.SensorOn(
                type="sensor_on",
                to=sight.sensor,
                train=train.id,
                watch=watch.id,
                mode=mode,
                near=sight.near,
                far=sight.far,
                error=sight.error,
            )
        )
        railway.changed("sensors", sight.sensor)


def wake(railway: Railway, event: events.Wake) -> None:
    need_train(railway, event.train)
    _route(railway, event.train)
    train = railway.trains.get(event.train)
    if train is None or train.watch is None:
        if train and train.report.source == "stabled" and not train.stale:
            railway.send(_stored_place(train))  # the first answer was lost
        else:
            railway.send(
                messages.Relocalise(
                    type="relocalise", to=event.train, reason="moved" if train and train.moved else "unmonitored"
                )
            )
        return
    watch = train.watch
    if event.at < watch.since:
        raise Refusal("stale", say("Train {train} has been stabled since.", train=train.id))
    if watch.woken_at is None:
        watch.woken_at = railway.received  # if the event was held up, the watch must cover that time too
    railway.train_changed(train.id)
    if watch.sight and watch.kept_quiet and not train.moved:
        railway.send(messages.SensorQuery(type="sensor_query", to=watch.sight.sensor, train=train.id, watch=watch.id))
    else:
        answer_if_known(railway, train, watch)


def answer_if_known(railway: Railway, train: TrainState, watch: Watch) -> None:
    """Tell a waking train its fate, unless the sensor or the comparison of its last scan has yet to speak."""
    if watch.woken_at is None:
        return
    waiting = watch.kept_quiet or watch.scanned_at > watch.judged_at
    if waiting and not train.moved and not watch.gap and railway.now <= watch.woken_at + railway.rules.scan_timeout:
        railway.timers.wake_by("train", train.id, watch.woken_at + railway.rules.scan_timeout)
        return
    unwatched = watch.sight is None or watch.gap or watch.woken_at - watch.seen_at > railway.rules.scan_timeout
    # A suspicion from a sensor that has lost sight of it may be a tow, or only a blinding.
    moved = train.moved or (watch.suspect and watch.seen_at >= watch.judged_at)
    reason: Literal["moved", "unmonitored"] | None
    reason = "moved" if moved else "unmonitored" if waiting or unwatched or watch.suspect else None
    sensors.end_watch(railway, train, reason or "restored")
    # Awake, it can drive off, so its place starts to age.
    train.report = replace(train.report, asleep=False, at=railway.now, received=railway.now)
    if reason is None:
        train.restored_by = watch
        railway.send(_stored_place(train))
    else:
        train.stale = True  # and followed by detection, with no alarm: it has been told not to report yet
        train.report.at = train.report.received = watch.seen_at
        status.lose(railway, train, say("it was told to relocalise"))
        railway.send(messages.Relocalise(type="relocalise", to=train.id, reason=reason))


def _stored_place(train: TrainState) -> messages.RestorePosition:
    report = train.report
    track, offset, up = report.front
    error = max(report.ahead, report.behind)
    return {
        "type": "restore_position",
        "to": train.id,
        "front": {"track": track, "offset": round(offset, 3)},
        "direction": "up" if up else "down",
        "error": error,
    }


def _route(railway: Railway, train: str) -> None:
    if railway.by is None:
        railway.speaks_for(train)
