"""Whether a train has done what its warrant was for: reached its limit, or the train that it was sent to."""

from collections.abc import Iterable

from twin.features.radio_block import holding, supervision
from twin.features.radio_block.state import Route, Warrant
from twin.features.trains import body, envelope
from twin.features.trains.consist import consist
from twin.features.trains.envelope import STANDING
from twin.kernel.outcome import Refusal
from twin.kernel.texts import say
from twin.railway import Railway
from twin.railway.state import TrainState
from twin.track.interval import intersection
from twin.track.places import limit_of
from twin.track.walk import about_turn, walk

_ALONGSIDE = 50.0  # metres between two trains that are said to touch, beyond their own margins
_DRAWN_UP = 150.0  # metres from a border, within which a train that is about to be removed has reached it


def overhang(railway: Railway, train: str, to: str, route: Route) -> list[str]:
    """The blocks that a train too long for its last one still stands on when it is at the limit."""
    length = consist(railway, train).length + railway.rules.position_tolerance
    lies = {name: need.position for name, need in route.switches.items()}
    spans, _ = body.behind(railway.graph, limit_of(railway.graph, to), length, lies.get)
    return [name for name in railway.graph.blocks_under(spans) if name != route.blocks[-1]]


def need_at_limit(railway: Railway, warrant: Warrant) -> None:
    """One that cannot fit need only stand in the last block. Its own position then protects those under its tail."""
    train, last = _heard_from(railway, warrant), warrant.route.blocks[-1]
    if (touched := set(envelope.s1(railway, train).blocks)) != {last}:
        if not overhang(railway, train.id, warrant.to, warrant.route) or touched & _beyond(railway, warrant):
            raise _not_yet(
                warrant, say("Train {train} is not wholly inside block {block}.", train=train.id, block=last)
            )
        if last not in train.under:
            raise _not_yet(warrant, say("Train {train} has not reached block {block}.", train=train.id, block=last))
        if warrant.to in railway.graph.borders and not _is_drawn_up(railway, train, warrant.to):
            raise _not_yet(warrant, say("Train {train} has not reached the border.", train=train.id))
        _need_standing(warrant, train)
    _need_sound(warrant, train)


def rescue(railway: Railway, rescuer: str, others: Iterable[str]) -> Warrant | None:
    """The warrant that sent it on sight to one of the others, if it holds nothing else. It must have got there."""
    warrant = holding.in_force(railway, rescuer)
    if warrant is None or len(railway.holds.of_train(rescuer)) > 1:
        return None
    met = [railway.trains[name] for name in others if f"train {name}" in warrant.told_of and name in railway.trains]
    if not met:
        return None
    train = _heard_from(railway, warrant)
    _need_standing(warrant, train)
    _need_sound(warrant, train)
    if not any(_is_alongside(railway, train, other) for other in met):
        detail = say("Train {train} has not reached train {other}.", train=train.id, other=met[0].id)
        raise _not_yet(warrant, detail)
    if not any(_is_alongside(railway, other, train, behind=True) for other in met):
        detail = say(
            "Train {train} stands ahead of train {other}, and is coupled behind it. "
            "First place {other} facing the other way.",
            train=train.id,
            other=met[0].id,
        )
        raise Refusal("conflict", detail, trains=[train.id, met[0].id])
    return warrant


def _beyond(railway: Railway, warrant: Warrant) -> set[str]:
    """The blocks that a train touches first if it runs on past its last."""
    graph = railway.graph
    across = sum(piece.end - piece.start for piece in graph.block_pieces[warrant.route.blocks[-1]])
    return set(walk(graph, [limit_of(graph, warrant.to)], across + 1).blocks).difference(warrant.route.blocks)


def _is_drawn_up(railway: Railway, train: TrainState, to: str) -> bool:
    short_of_it = walk(railway.graph, [about_turn(limit_of(railway.graph, to))], _DRAWN_UP).stretches
    return bool(intersection(short_of_it, train.report.body))


def _is_alongside(railway: Railway, train: TrainState, other: TrainState, behind: bool = False) -> bool:
    one, two = train.report, other.report
    slack = _ALONGSIDE + max(one.ahead, one.behind) + max(two.ahead, two.behind)
    near = list(walk(railway.graph, one.rears if behind else [one.front, *one.rears], slack).stretches)
    return bool(intersection(near if behind else [*one.body, *near], two.body))


def _heard_from(railway: Railway, warrant: Warrant) -> TrainState:
    train = railway.trains.get(warrant.train)
    if train is None or not supervision.heard_since(railway, train, warrant, "in_force"):
        detail = say("Train {train} has no confirmed position from after the read-back.", train=warrant.train)
        raise _not_yet(warrant, detail)
    return train


def _need_standing(warrant: Warrant, train: TrainState) -> None:
    if train.report.speed > STANDING:
        raise _not_yet(warrant, say("Train {train} is still moving.", train=train.id))


def _need_sound(warrant: Warrant, train: TrainState) -> None:
    if train.report.doubtful:
        raise _not_yet(warrant, say("Train {train} reports that its position is doubtful.", train=train.id))
    if not train.intact:
        raise _not_yet(warrant, say("Train {train} reports that it is not complete.", train=train.id))


def _not_yet(warrant: Warrant, detail: str) -> Refusal:
    return Refusal("not_arrived", detail, trains=[warrant.train], blocks=warrant.route.blocks[-1:])
