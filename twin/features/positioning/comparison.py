"""Checking where a train is said to be against the CTC, or else against detection."""

from collections.abc import Collection

from twin.features import alarms
from twin.features.discrimination import status
from twin.features.positioning import history
from twin.features.positioning.state import Agreement, Positioning
from twin.features.trains import presence
from twin.features.trains.consist import need_train
from twin.kernel.outcome import Refusal
from twin.kernel.texts import say
from twin.railway import Railway
from twin.railway.state import Dispute, Report, TrainState
from twin.track.interval import intersection
from twin.track.walk import about_turn, shunting_reach, walk
from twin.track.words import describe


def need_newest(railway: Railway, name: str, at: float) -> None:
    need_train(railway, name)
    if (train := railway.trains.get(name)) and at < train.position_at:
        raise Refusal(
            "stale",
            say(
                "Train {train} has a position that is {seconds:.3g} s newer.",
                train=name,
                seconds=train.position_at - at,
            ),
        )


def take(railway: Railway, name: str, report: Report) -> TrainState:
    """Store a train's own report. If detection contradicts it, protect both places and raise a Refusal instead."""
    if name in railway.asleep and _where_it_sleeps(railway.trains[name], report):
        return railway.trains[name]
    agreed = agrees(railway, name, report)
    railway.speaks_for(name, listens=report.source != "gnss")  # a tracker must not take a cab's warrants
    if agreed is not None:
        if (tally := railway.parts[Positioning].agreement.get(name)) is None:
            tally = railway.parts[Positioning].agreement[name] = Agreement()
        tally.compared, tally.agreed = tally.compared + 1, tally.agreed + agreed
        railway.changed("agreement", name)
    if agreed is False:
        raise _dispute(railway, name, report)
    history.note(railway, name, report, agreed)
    train = presence.locate(railway, name, report)
    if agreed:
        settle(railway, train)
    elif train.dispute:
        train.dispute.report = None  # losing detection does not make a faulty odometer right
    return train


def take_placing(railway: Railway, name: str, report: Report) -> None:
    """The dispatcher's word is always stored: light vehicles do not always work a track circuit."""
    agreed, shown = agrees(railway, name, report), _shown_in(railway, name)
    history.note(railway, name, report, None, shown if agreed is False else ())
    train = presence.locate(railway, name, report)
    settle(railway, train)
    presence.relocalised(railway, train)
    if agreed is False:
        train.dispute = Dispute(None, shown)
        _raise_alarm(railway, name, report, shown)


def settle(railway: Railway, train: TrainState) -> None:
    if train.dispute:
        train.dispute = None
        railway.changes.trains.add(train.id)
        alarms.clear_alarm(railway, "position_mismatch", train.id)


def contradicted_by_ctc(railway: Railway, train: TrainState) -> None:
    """The CTC has come to show a placed train somewhere else."""
    train.dispute = Dispute(None, sorted(railway.labelled[train.id]))
    _raise_alarm(railway, train.id, train.report, train.dispute.blocks)


def agrees(railway: Railway, name: str, report: Report) -> bool | None:
    """Whether the front is where detection has the train. None where detection cannot say."""
    if not report.others:
        return _agrees(railway, name, report)
    verdicts = [_agrees(railway, name, candidate) for candidate in (report, *report.others)]
    return True if True in verdicts else None if None in verdicts else False


def _agrees(railway: Railway, name: str, report: Report) -> bool | None:
    graph, rules, shown = railway.graph, railway.rules, railway.labelled[name]

    def shows_it(block: str) -> bool:
        state = railway.blocks[block]
        if shown and state.train != name:
            return False
        # A late report is judged by how the block stood at its time.
        return state.state == "occupied" or (state.state == "vacant" and report.ages and state.fell_at > report.at)

    here = graph.piece_at(*report.front).block
    if shows_it(here):
        return True
    slack = rules.position_tolerance + report.speed * rules.detection_delay
    if report.source == "gnss":
        slack += min(report.ahead, report.behind)  # the fix's own error
    near = [here, *walk(graph, [report.front, about_turn(report.front)], slack + 1e-3).blocks]
    if any(map(shows_it, near)):
        return True

    def unwatched(block: str) -> bool:
        return railway.blocks[block].state in ("unknown", "undetected")

    if not any(map(unwatched, near)):
        # A silent gateway excuses the report only if the train can have come here during the silence.
        if not (silence := max(map(railway.blind_for, near))):
            return False
        track, offset, _ = report.front
        unseen = slack + railway.top_speed * (silence + rules.detection_delay)
        origins = [here, *shunting_reach(graph, [(track, offset, offset)], unseen)]
        if not any(shows_it(block) or unwatched(block) or block in graph.border_blocks for block in origins):
            return False
    # Nothing watches this track, but a working CTC may still have the whole train somewhere else.
    body = graph.blocks_under(report.body)
    touching = {*near, *body, *(other for block in body for other in graph.neighbours[block])}
    return False if shown and not shown & touching and not any(map(railway.blind_for, shown)) else None


def _where_it_sleeps(train: TrainState, report: Report) -> bool:
    """Equipment that goes on reporting after the train is stabled must not end the watch."""
    if report.source == "gnss":
        return any(intersection(train.report.body, one.body) for one in (report, *report.others))
    return report.speed == 0 and report.front == train.report.front


def _shown_in(railway: Railway, name: str) -> list[str]:
    """Where detection has the train: the CTC's blocks, or else the occupancy that it was last in."""
    if railway.labelled[name] or name not in railway.trains:
        return sorted(railway.labelled[name])
    return [block for block in railway.trains[name].on if railway.blocks[block].state == "occupied"]


def _dispute(railway: Railway, name: str, report: Report) -> Refusal:
    shown = _shown_in(railway, name)
    history.note(railway, name, report, False, shown)
    train = railway.trains.get(name) or presence.locate(railway, name, Report.somewhere(report.source, [], report.at))
    train.dispute, train.position_at = Dispute(report, shown), report.at
    status.lose(railway, train, say("its report disagreed with detection"))
    railway.train_changed(name)
    return Refusal("position_mismatch", _raise_alarm(railway, name, report, shown), trains=[name], blocks=shown)


def _raise_alarm(railway: Railway, name: str, report: Report, shown: Collection[str]) -> str:
    track, offset, _ = report.front
    block = railway.graph.piece_at(*report.front).block
    place = describe(railway.graph.tracks[track], offset)
    if not shown:
        against = say("detection shows {block} vacant", block=block)
    elif railway.labelled[name]:
        against = say("the CTC has it in {blocks}", blocks=", ".join(shown))
    else:
        against = say("detection has it in {blocks}", blocks=", ".join(shown))
    if report.source == "manual":
        detail = say(
            "Train {train} was placed at {place} in {block}, but {against}.",
            train=name,
            place=place,
            block=block,
            against=against,
        )
    else:
        detail = say(
            "Train {train} reports that it is at {place} in {block}, but {against}.",
            train=name,
            place=place,
            block=block,
            against=against,
        )
    alarms.raise_alarm(railway, "position_mismatch", name, detail)
    return detail
