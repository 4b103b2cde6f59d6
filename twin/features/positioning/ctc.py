"""Trains as the CTC describes them: followed from block to block when nothing better is known."""

from twin.features.positioning import comparison, history
from twin.features.trains import envelope, presence
from twin.features.trains.consist import need_train
from twin.kernel.outcome import Refusal
from twin.kernel.texts import say
from twin.railway import Railway
from twin.railway.state import Report, TrainState


def follow(railway: Railway, name: str) -> None:
    train = railway.trains.get(name)
    if train and envelope.is_fresh(train):
        return
    shown = sorted(railway.labelled[name])
    if train is None:
        if shown:
            _move(railway, name, shown)
    elif not train.report.exact:
        # With no word from the CTC, it is wherever its occupancy has gone.
        if (blocks := shown or sorted(train.on)) and blocks != sorted(train.under):
            _move(railway, name, blocks)
    elif train.report.source == "manual":
        _follow_placed(railway, train, shown)
    elif train.stale and shown and not set(shown).intersection(envelope.s1(railway, train).blocks):
        _move(railway, name, shown)


def elsewhere(railway: Railway, train: TrainState) -> bool:
    """Whether the CTC shows the train, and not where it stands."""
    shown = railway.labelled[train.id]
    return (
        bool(shown) and not shown.intersection(train.under) and not comparison.agrees(railway, train.id, train.report)
    )


def is_confirmed(railway: Railway, train: TrainState) -> bool:
    """Whether the position was reported or placed, and is neither stale nor disputed."""
    if not train.report.exact or train.stale or train.moved:
        return False
    return not elsewhere(railway, train) if not train.report.ages else train.dispute is None


def need_confirmed(railway: Railway, name: str) -> TrainState:
    need_train(railway, name)
    train = railway.trains.get(name)
    if train is not None and is_confirmed(railway, train):
        return train
    if train is None:
        why = say("it has not been located")
    elif train.dispute:
        why = say("its position disagrees with detection")
    else:
        why = say("its last report is stale") if train.stale else say("nobody has said exactly where it is")
    raise Refusal(
        "position_unconfirmed",
        say("Train {train} has no confirmed position: {why}.", train=name, why=why),
        trains=[name],
    )


def _follow_placed(railway: Railway, train: TrainState, shown: list[str]) -> None:
    if not elsewhere(railway, train):
        train.shown_there = train.shown_there or bool(shown)
        if train.dispute and comparison.agrees(railway, train.id, train.report):
            comparison.settle(railway, train)
    elif train.shown_there:
        comparison.settle(railway, train)
        _move(railway, train.id, shown)  # the CTC agreed with the placing, and has since seen the train drive off
    else:
        comparison.contradicted_by_ctc(railway, train)


def _move(railway: Railway, name: str, blocks: list[str]) -> None:
    at = max(railway.blocks[block].occupied_at for block in blocks)
    at = at if at >= 0 else railway.now
    presence.locate(railway, name, Report.somewhere("ctc", railway.graph.track_of(blocks), at))
    history.note_blocks(railway, name, blocks, at)
