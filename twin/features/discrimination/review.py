"""Looking again at a train after anything near it has changed, or when time alone may have changed the answer."""

from twin.features import alarms
from twin.features.discrimination import conditions, status
from twin.features.trains import envelope, presence
from twin.features.trains.consist import consist
from twin.kernel.texts import say
from twin.railway import Railway
from twin.railway.state import TrainState


def review(railway: Railway, train: TrainState) -> None:
    _age(railway, train)
    abandoned = _forget_old_blocks(railway, train)
    if train.discriminated:
        _keep(railway, train, abandoned)
    elif envelope.is_fresh(train):
        _try_to_gain(railway, train)
    railway.changes.trains.add(train.id)


def wake(railway: Railway, name: str) -> None:
    if train := railway.trains.get(name):
        railway.stirred_trains.add(name)
        if railway.now >= train.report.since + railway.rules.report_timeout:
            review(railway, train)  # before a new report can cover the gap up


def _age(railway: Railway, train: TrainState) -> None:
    if not envelope.is_fresh(train):
        return
    report, rules, now = train.report, railway.rules, railway.now
    since = report.since
    stale_at = since + rules.report_timeout
    reach = envelope.reach(railway, train, now if now < stale_at else stale_at)
    presence.step(railway, train, reach)
    if now >= stale_at:
        presence.go_stale(railway, train)
        return
    vehicle = consist(railway, train.id)
    fastest = max(vehicle.max_speed, vehicle.max_reverse_speed, report.speed)
    next_block_at = max(now, since + rules.cycle) + reach.room / fastest
    railway.timers.wake_by("train", train.id, min(stale_at, next_block_at))


def _forget_old_blocks(railway: Railway, train: TrainState) -> list[str]:
    """Drop the blocks that the train left long enough ago, and return them."""
    if not train.left:
        return []
    dropped = [name for name, until in train.left.items() if until < railway.now]
    if dropped:
        railway.set_footing(train, train.on, {n: until for n, until in train.left.items() if n not in dropped})
    if train.left:
        railway.timers.wake_by("train", train.id, min(train.left.values()))
    return dropped


def _keep(railway: Railway, train: TrainState, abandoned: list[str]) -> None:
    if because := next(conditions.against_keeping(railway, train), None):
        status.lose(railway, train, because)
        return
    if not abandoned and conditions.plainly_alone(railway, train):
        return
    for name in abandoned:
        if (count := railway.blocks[name].count) and not railway.explained(name):
            _lose_to_axles(
                railway,
                train,
                say("block {block} still counts {n} axles after the train has left it", block=name, n=count),
            )
            return
    trains, blocks = conditions.company(railway, train)
    if because := conditions.unexplained(railway, trains, blocks):
        for member in trains:
            _lose_to_axles(railway, member, because)
    elif because := conditions.could_hide_something(railway, trains, blocks):
        for member in trains:
            status.lose(railway, member, because)
    else:
        _wake_for_counts(railway, train, blocks)


def _lose_to_axles(railway: Railway, train: TrainState, because: str) -> None:
    status.lose(railway, train, because)
    alarms.raise_alarm(
        railway,
        "unexplained_axles",
        train.id,
        say("Train {train} may not be alone: {why}.", train=train.id, why=because),
    )


def _try_to_gain(railway: Railway, train: TrainState) -> None:
    if next(conditions.against_gaining(railway, train), None) is None:
        # Gaining it only to lose it at once would send the train two messages for nothing.
        railway.set_footing(train, train.on, {})
        trains, blocks = conditions.company(railway, train)
        if not (
            next(conditions.against_keeping(railway, train), None)
            or conditions.unexplained(railway, trains, blocks)
            or conditions.could_hide_something(railway, trains, blocks)
        ):
            status.gain(railway, train)
        _wake_for_counts(railway, train, blocks)
        return
    near = [*train.on, *(other for name in train.on for other in railway.graph.neighbours[name])]
    if waits := [when for name in near if (when := conditions.settled_at(railway, name)) > railway.now]:
        railway.timers.wake_by("train", train.id, min(waits))
    elif alarms.is_active(railway, "unexplained_axles", train.id):
        counted = sum(railway.blocks[name].count or 0 for name in set(near))
        if counted <= consist(railway, train.id).axles and all(railway.blocks[n].state != "unknown" for n in near):
            alarms.clear_alarm(railway, "unexplained_axles", train.id)


def _wake_for_counts(railway: Railway, train: TrainState, blocks: list[str]) -> None:
    """A count enters the sum one detection delay after its time."""
    delay = railway.rules.detection_delay
    for name in blocks:
        for at, _ in railway.blocks[name].counts:
            if at > railway.now - delay:
                railway.timers.wake_by("train", train.id, at + delay)
                break
