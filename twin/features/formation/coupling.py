"""Coupling and uncoupling."""

from msgspec.structs import replace

from twin.features import alarms
from twin.features.discrimination import status
from twin.features.formation import events
from twin.features.positioning.ctc import is_confirmed
from twin.features.positioning.reports import standing
from twin.features.radio_block import arrival, holding, notices, stops
from twin.features.trains import body, envelope, presence
from twin.features.trains.consist import consist, members, need_train, set_coupled
from twin.features.trains.fleet import need_no_holds
from twin.features.yard.watching import mark_moved
from twin.kernel.outcome import Refusal
from twin.kernel.texts import say
from twin.railway import Railway
from twin.railway.state import Report, TrainState
from twin.track.interval import intersection, merge
from twin.track.walk import Cursor, about_turn, walk


def couple(railway: Railway, event: events.Couple) -> None:
    need_train(railway, event.train)
    if len({event.train, *event.vehicles}) <= len(event.vehicles):
        raise Refusal("invalid", say("A vehicle is named twice."))
    rescues = []
    for name in event.vehicles:
        if railway.coupled_to.get(name) not in event.vehicles:
            need_train(railway, name)
        if warrant := arrival.rescue(railway, name, (event.train, *event.vehicles)):
            rescues.append(warrant)
        else:
            need_no_holds(railway, name)
    if train := railway.trains.get(event.train):
        _need_together(railway, train, [railway.trains[name] for name in event.vehicles if name in railway.trains])
    for warrant in rescues:
        holding.take_step(railway, warrant, "complete", say("The train was coupled to {train}.", train=event.train))
    join(railway, event)
    notices.pass_on_stop(railway, stops.order_on(railway, event.train), event.train)


def join(railway: Railway, event: events.Couple) -> None:
    train = railway.trains.get(event.train)
    joining = [railway.trains[name] for name in event.vehicles if name in railway.trains]
    own_length = consist(railway, event.train).length
    added = list(dict.fromkeys(unit for name in event.vehicles for unit in members(railway, name)))
    for name in event.vehicles:
        set_coupled(railway, name, [])
    set_coupled(railway, event.train, [*members(railway, event.train)[1:], *added])
    for other in joining:
        status.lose(railway, other, say("it was coupled"))
        presence.take_off(railway, other.id, say("coupled to {train}", train=event.train))
    if train:
        report = _relaid(railway, train, train.report.front)
    elif joining and not joining[0].report.exact:
        report = replace(joining[0].report)
    elif joining:
        ahead = walk(railway.graph, [joining[0].report.front], own_length, railway.lie_since(railway.now))
        report = standing(railway, event.train, ahead.tips[0], event.at)
    else:
        return
    report.body = merge([*report.body, *(span for other in joining for span in other.report.body)])
    _reform(railway, event.train, report)
    if train is None and joining[0].moved:
        mark_moved(
            railway,
            railway.trains[event.train],
            say("its place is that of {vehicle}, which had moved", vehicle=joining[0].id),
        )


def uncouple(railway: Railway, event: events.Uncouple) -> None:
    need_train(railway, event.train)
    coupled = members(railway, event.train)[1:]
    for name in event.vehicles:
        if name not in coupled:
            raise Refusal(
                "not_found", say("Vehicle {vehicle} is not coupled to train {train}.", vehicle=name, train=event.train)
            )
    cut = min(map(coupled.index, event.vehicles))
    if beyond := [name for name in coupled[cut:] if name not in event.vehicles]:
        raise Refusal(
            "invalid",
            say("{vehicles} would be cut off too. Take vehicles off the end of the train.", vehicles=", ".join(beyond)),
        )
    order = stops.order_on(railway, event.train)
    part(railway, event)
    for name in (event.train, coupled[cut]):
        notices.pass_on_stop(railway, order, name)


def part(railway: Railway, event: events.Uncouple) -> None:
    coupled = members(railway, event.train)[1:]
    cut = min(map(coupled.index, event.vehicles))
    kept, taken = coupled[:cut], coupled[cut:]
    set_coupled(railway, event.train, kept)
    set_coupled(railway, taken[0], taken[1:])
    if (train := railway.trains.get(event.train)) is None:
        return
    if not train.report.exact:  # they are somewhere in the same blocks
        presence.locate(railway, taken[0], replace(train.report))
        _reform(railway, train.id, train.report)
        return
    if train.turned:
        front, left_front = _along_body(railway, train, consist(railway, taken[0]).length), train.report.front
    else:
        front, left_front = train.report.front, _along_body(railway, train, consist(railway, train.id).length)
    left = presence.locate(railway, taken[0], standing(railway, taken[0], left_front, event.at))
    left.turned = train.turned
    if not is_confirmed(railway, train):  # then nobody knows where they stood, until they are placed
        reach = envelope.reach(railway, train, railway.now).blocks
        unwatched = [name for name in reach if railway.blocks[name].state in ("unknown", "undetected")]
        shown = train.dispute.blocks if train.dispute else []
        left.stale = True
        railway.set_footing(left, list(dict.fromkeys([*left.on, *train.on, *shown, *unwatched])), {})
    _reform(railway, train.id, _relaid(railway, train, front))


def _need_together(railway: Railway, train: TrainState, joining: list[TrainState]) -> None:
    """A slip of the finger must not wipe a distant train off the diagram."""
    reached, apart = set(train.on), list(joining)
    while apart:
        near = reached | {other for name in reached for other in railway.graph.neighbours[name]}
        beside = [other for other in apart if near.intersection(other.on)]
        if not beside:
            detail = say(
                "Vehicle {vehicle} is not beside train {train}. If it is there, place it first.",
                vehicle=apart[0].id,
                train=train.id,
            )
            raise Refusal("conflict", detail, trains=[apart[0].id])
        reached.update(name for other in beside for name in other.on)
        apart = [other for other in apart if other not in beside]


def _along_body(railway: Railway, train: TrainState, distance: float) -> Cursor:
    """The spot that far behind the front, facing as the train does."""
    tips = walk(railway.graph, [about_turn(train.report.front)], distance).tips
    under = [tip for tip in tips if intersection(train.report.body, [(tip[0], tip[1] - 0.01, tip[1] + 0.01)])]
    return about_turn((under or tips)[0])


def _relaid(railway: Railway, train: TrainState, front: Cursor) -> Report:
    if not train.report.exact:
        return replace(train.report)
    length = consist(railway, train.id).length
    spans, rears = body.behind(railway.graph, front, length, railway.lie_since(railway.now))
    others = []
    for other in train.report.others:
        other_spans, other_rears = body.behind(railway.graph, other.front, length, railway.lie_since(railway.now))
        others.append(replace(other, body=other_spans, rears=other_rears))
    return replace(train.report, front=front, body=spans, rears=rears, others=others)


def _reform(railway: Railway, name: str, report: Report) -> None:
    train = railway.trains.get(name)
    if train is None:
        presence.locate(railway, name, report)
        return
    status.lose(railway, train, say("its formation changed"))
    if train.watch:
        train.watch.gap = True  # what the sensor sees may no longer be this train
    presence.lay(railway, train, report)
    train.claimed_axles = None
    alarms.clear_alarm(railway, "axle_mismatch", name)
    railway.set_footing(train, list(dict.fromkeys([*train.on, *train.under])), train.left)
    railway.train_changed(name)
