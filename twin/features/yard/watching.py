"""What the sensors say of a sleeping train."""

from twin.features import alarms
from twin.features.discrimination import status
from twin.features.yard import events, messages, sensors, stabling
from twin.features.yard.state import Yard
from twin.kernel.texts import say
from twin.railway import Railway
from twin.railway.state import Sight, TrainState, Watch

MOVEMENT = 0.04  # metres


def scan(railway: Railway, event: events.Scan) -> None:
    """The comparison is slow, so it is done elsewhere; its verdict comes back as a `displacement`."""
    railway.parts[Yard].sensor_routes[event.sensor] = railway.gateway
    for train, watch, sight in sensors.watched_by(railway, event.sensor):
        if event.at >= watch.since:
            watch.scanned_at = max(watch.scanned_at, event.at)
            where = {"near": sight.near, "far": sight.far, "error": sight.error}
            railway.record("scan", event.sensor, observed=event.at, train=train.id, watch=watch.id, **where)


def displacement(railway: Railway, event: events.Displacement) -> None:
    if railway.by is None:
        railway.parts[Yard].sensor_routes[event.sensor] = railway.gateway
    for train, watch, sight in sensors.watched_by(railway, event.sensor):
        # A verdict that names no watch clears only a vehicle that nothing has hidden; it may condemn them all.
        meant = event.watch == watch.id or (event.watch is None and (not watch.hidden or event.moved))
        if meant and event.at >= watch.since:
            _take_verdict(railway, train, watch, sight, event)
            stabling.answer_if_known(railway, train, watch)
    if event.moved:
        for name in sorted(railway.trains):
            _overturn(railway, railway.trains[name], event)


def supervise(railway: Railway, train: TrainState) -> None:
    watch = train.watch
    if watch is None:
        return
    if not train.report.asleep:  # it has been placed, or has reported from somewhere else
        sensors.end_watch(railway, train, "located")
        return
    under = [railway.blocks[name] for name in train.under]
    if all(block.state == "vacant" for block in under) and any(block.fell_at > watch.since for block in under):
        mark_moved(railway, train, say("detection has seen it leave its block"))
    silent_at = watch.seen_at + railway.rules.scan_timeout
    if watch.sight is None or watch.kept_quiet:
        status.lose(railway, train, say("it was stabled where nothing reports a movement at once"))
    elif railway.now > silent_at:
        status.lose(railway, train, say("its yard sensor stopped watching"))
        detail = say(
            "Sensor {sensor} has not seen train {train} for {seconds:g} s.",
            sensor=watch.sight.sensor,
            train=train.id,
            seconds=railway.rules.scan_timeout,
        )
        alarms.raise_alarm(railway, "not_watched", train.id, detail)
    else:
        alarms.clear_alarm(railway, "not_watched", train.id)
        railway.timers.wake_by("train", train.id, silent_at)
    stabling.answer_if_known(railway, train, watch)


def mark_moved(railway: Railway, train: TrainState, how: str) -> None:
    """Rolling back does not undo it: only two beacons or the dispatcher can say where the train is now."""
    if train.moved:
        return
    train.moved = True
    railway.parts[Yard].beacons.pop(train.id, None)
    status.lose(railway, train, say("it moved while stabled"))
    alarms.raise_alarm(
        railway, "vehicle_moved", train.id, say("Stabled train {train} has moved: {how}.", train=train.id, how=how)
    )
    railway.record("yard", train.id, step="moved", watch=train.watch.id if train.watch else None, detail=how)
    railway.train_changed(train.id)


def _overturn(railway: Railway, train: TrainState, event: events.Displacement) -> None:
    """A movement in the night that is heard of only after waking: the train has been given a wrong position."""
    watch = train.restored_by
    if watch is None or watch.sight is None or watch.woken_at is None or watch.sight.sensor != event.sensor:
        return
    if event.watch in (None, watch.id) and watch.since <= event.at < watch.woken_at:
        train.restored_by = None
        mark_moved(
            railway,
            train,
            say("sensor {sensor} saw a movement before it woke, and has only now said so", sensor=event.sensor),
        )
        if train.watch is None:
            train.stale = train.stale or train.report.source == "stabled"
            railway.send(messages.Relocalise(type="relocalise", to=train.id, reason="moved"))


def _take_verdict(railway: Railway, train: TrainState, watch: Watch, sight: Sight, event: events.Displacement) -> None:
    railway.train_changed(train.id)
    facts = {"distance": event.distance, "moved": event.moved, "watching": event.watching}
    railway.record("displacement", train.id, observed=event.at, sensor=sight.sensor, watch=watch.id, **facts)
    if event.moved or (event.watching and not event.suspect and abs(event.distance or 0.0) >= MOVEMENT):
        if event.distance is None:
            how = say("sensor {sensor} saw a movement", sensor=sight.sensor)
        else:
            how = say("sensor {sensor} saw a movement of {n:.0f} cm", sensor=sight.sensor, n=abs(event.distance) * 100)
        mark_moved(railway, train, how)
    elif event.direction not in (None, sight.faces):
        mark_moved(railway, train, say("sensor {sensor} sees it facing the other way", sensor=sight.sensor))
    if event.at < watch.judged_at:
        return
    watch.judged_at, watch.suspect = event.at, event.suspect
    watch.distance = watch.distance if event.distance is None else event.distance
    querying = sensors.mode_of(railway, sight.sensor) == "query"
    answers = watch.woken_at is not None and event.at >= watch.woken_at - railway.rules.clock_tolerance
    # Only a sensor that was told to keep its verdict may vouch for the time in which it said nothing.
    since = event.watched_since if watch.kept_quiet and event.watched_since is not None else event.at
    if watch.kept_quiet and querying and not answers and since - watch.seen_at > railway.rules.scan_timeout:
        return  # its answer on waking may yet cover the gap
    if event.watching:
        watch.gap = watch.gap or since - watch.seen_at > railway.rules.scan_timeout
        watch.seen_at = event.at
    if answers or not querying:
        watch.kept_quiet = False
