"""Watching a train against its warrant: giving back the track behind it, and noticing when it overruns."""

from collections.abc import Callable, Iterable

from twin.features import alarms
from twin.features.positioning.ctc import is_confirmed
from twin.features.radio_block import holding
from twin.features.radio_block.obstacles import stopping_reach
from twin.features.radio_block.state import RadioBlock, Warrant, WarrantState
from twin.features.trains import envelope
from twin.features.trains.envelope import STANDING
from twin.kernel.hook import Hook
from twin.kernel.texts import say
from twin.railway import Railway
from twin.railway.state import Report, TrainState

AUTHORISED = Hook[Callable[[Railway, str], Iterable[str]]]()  # the blocks that a train may enter with no warrant


def supervise(railway: Railway, train: TrainState) -> None:
    memory = railway.parts[RadioBlock]
    if memory.mode != "emergency":
        if memory.passed_as:
            memory.passed_as.pop(train.id, None)
        return
    warrants = [warrant for warrant in holding.open_warrants(railway, train.id) if warrant.came_into_force]
    _show_stops(railway, train.id)
    _watch_for_overrun(railway, train, warrants)
    _watch_for_obstruction(railway, train)
    if is_confirmed(railway, train) and train.intact and not train.report.doubtful:
        for warrant in warrants:
            if not warrant.escaped:
                _give_back(railway, train, warrant)


def heard_since(railway: Railway, train: TrainState, warrant: Warrant, state: WarrantState) -> bool:
    """Whether a confirmed position was both taken and received after that step."""
    step = next(step for step in warrant.steps if step.state == state)
    taken_after = train.report.at >= step.at or (train.report.source == "manual" and train.report.received >= step.at)
    return is_confirmed(railway, train) and train.position_serial > step.serial and taken_after


def against_the_stop(railway: Railway, warrant: Warrant) -> str | None:
    """Why the train of a warrant that is being cancelled is not known to have stopped."""
    train = railway.trains.get(warrant.train)
    if train is None:
        return None
    if not heard_since(railway, train, warrant, "cancelling"):
        return say("Train {train} has no confirmed position from after the cancellation.", train=train.id)
    return say("Train {train} is still moving.", train=train.id) if train.report.speed > STANDING else None


def forget_train(railway: Railway, train: TrainState) -> None:
    railway.parts[RadioBlock].passed_as.pop(train.id, None)
    _show_stops(railway, train.id)


def front_block(railway: Railway, report: Report) -> str:
    return railway.graph.piece_at(*report.front).block


def _show_stops(railway: Railway, train: str) -> None:
    """Whether a stop can be confirmed depends on the train."""
    for warrant in holding.open_warrants(railway, train):
        if warrant.state == "cancelling":
            railway.changes.entries["warrants"].add(warrant.id)


def _watch_for_overrun(railway: Railway, train: TrainState, warrants: list[Warrant]) -> None:
    # Each group is one end of the train. Over an undetected switch, or with GNSS in doubt, it is in one of several.
    ends = [[name] for name in sorted(railway.labelled[train.id].union(() if train.report.exact else train.under))]
    for report in (train.report, train.dispute.report if train.dispute else None):
        if report and report.exact:
            ends.append([front_block(railway, one) for one in (report, *report.others)])
            ends.append([railway.graph.piece_at(*rear).block for one in (report, *report.others) for rear in one.rears])
    passed_as = railway.parts[RadioBlock].passed_as
    before, confirmed_before = passed_as.get(train.id) or (None, False)
    passed_as[train.id] = (
        sorted({*train.under, *(name for end in ends for name in end)}),
        is_confirmed(railway, train),
    )
    # Placing a lost train at the roll call says where it was all along.
    if before is None or (train.report.source == "manual" and not confirmed_before and not warrants):
        return
    allowed = {*before, *(name for warrant in warrants for name in holding.blocks_of(warrant))}
    # A train that was running when the emergency began needs the track that it was authorised into to stop in.
    for authorised in railway.hooks[AUTHORISED]:
        allowed.update(authorised(railway, train.id))
    if outside := next((end[0] for end in ends if end and allowed.isdisjoint(end)), None):
        for warrant in warrants:
            warrant.escaped = True
            railway.changed("warrants", warrant.id)
        if warrants:
            detail = say(
                "Train {train} has entered block {block} outside warrant {warrant}.",
                train=train.id,
                block=outside,
                warrant=warrants[-1].id,
            )
        else:
            detail = say("Train {train} has entered block {block} with no warrant.", train=train.id, block=outside)
        alarms.raise_alarm(railway, "overrun", train.id, detail)


def _watch_for_obstruction(railway: Railway, train: TrainState) -> None:
    """A vehicle that turns up on another's path, as at a late roll call, has overrun nothing but is as dangerous."""
    met: dict[str, str] = {}
    for block in sorted({*train.under, *railway.labelled[train.id]}):
        for holder in railway.holds.of_block(block):
            if holder.kind != "warrant" or holder.train == train.id:
                continue
            warrant = railway.parts[RadioBlock].warrants[holder.id]
            if warrant.came_into_force and f"train {train.id}" not in warrant.told_of:
                met.setdefault(
                    warrant.id,
                    say(
                        "Train {train} is in block {block}, on the path of {holder}.",
                        train=train.id,
                        block=block,
                        holder=holder,
                    ),
                )
    if met:
        alarms.raise_alarm(railway, "warrant_obstructed", train.id, next(iter(met.values())), warrants=tuple(met))
    else:
        alarms.clear_alarm(railway, "warrant_obstructed", train.id)


def _give_back(railway: Railway, train: TrainState, warrant: Warrant) -> None:
    route, touched = warrant.route, envelope.s1(railway, train).blocks
    blocks = route.blocks[next((index for index, name in enumerate(route.blocks) if name in touched), 0) :]
    kept = warrant.kept
    # A placed train may have run on under the old warrant since it was placed.
    if kept and (train.report.ages or heard_since(railway, train, warrant, "in_force")):
        may_be_on = stopping_reach(railway, train).blocks
        kept = [name for name in kept if name in may_be_on]
    holding.shrink(railway, warrant, blocks, kept)
