"""Putting a train on the line, keeping track of the blocks that it can be touching, and taking it off."""

from collections.abc import Callable

from twin.features import alarms
from twin.features.trains import body, envelope
from twin.features.trains.consist import consist
from twin.kernel.hook import Hook
from twin.kernel.texts import say
from twin.railway import Railway
from twin.railway.state import Report, TrainState
from twin.track.walk import Reach

APPEARED = Hook[Callable[[Railway, str], None]]()  # a train that was not on the line is being put on it
LEAVING = Hook[Callable[[Railway, TrainState], None]]()  # a train is about to be taken off the line


def locate(railway: Railway, name: str, report: Report) -> TrainState:
    train = railway.trains.get(name)
    if train is None:
        train = railway.trains[name] = TrainState(name, report)
        _claim(railway, train)
        for listener in railway.hooks[APPEARED]:
            listener(railway, name)
    elif name in railway.memory.coupled and train.report.exact and report.exact:
        # Which end the reporting vehicle is at matters only when something is uncoupled.
        train.turned ^= body.has_turned(railway.graph, train.report.front, report.front)
    if report.since - train.report.since > railway.rules.cycle and envelope.is_fresh(train):
        step(railway, train, envelope.reach(railway, train, report.since))  # the track between the two reports
    railway.train_changed(name)  # for those that it is leaving
    lay(railway, train, report)
    train.stale = train.shown_there = False
    if report.exact:
        train.position_at, train.position_serial = report.at, railway.memory.serial
        alarms.clear_alarm(railway, "position_stale", name)
    step(railway, train, envelope.reach(railway, train, railway.now))
    railway.train_changed(name)
    return train


def relocalised(railway: Railway, train: TrainState) -> None:
    """Two beacons, or the dispatcher, have said where a train that moved while stabled is now."""
    train.restored_by = None
    if train.moved:
        train.moved = False
        alarms.clear_alarm(railway, "vehicle_moved", train.id)
        railway.train_changed(train.id)


def lay(railway: Railway, train: TrainState, report: Report) -> None:
    under = railway.graph.blocks_under(report.body)
    if under != train.under:
        railway.stirred_blocks.update(train.under, under)
    train.report, train.under = report, under


def step(railway: Railway, train: TrainState, reach: Reach) -> None:
    """The train can be touching these blocks now. Those that it has left count for a while yet."""
    on = list(reach.blocks)
    if on == train.on:
        return
    until = railway.now + railway.rules.detection_delay + railway.rules.cycle
    left = train.left | dict.fromkeys(train.on, until)
    railway.set_footing(train, on, {name: when for name, when in left.items() if name not in reach.blocks})
    railway.changes.trains.add(train.id)


def go_stale(railway: Railway, train: TrainState) -> None:
    """From now on the train is followed by the occupancy that it is in."""
    train.stale = True
    shown = [name for name in train.on if railway.blocks[name].state != "vacant" or railway.blocks[name].vacating]
    railway.set_footing(train, shown or train.on, train.left)
    railway.changes.trains.add(train.id)
    detail = say(
        "Train {train} has not reported its position for {seconds:g} s.",
        train=train.id,
        seconds=railway.rules.report_timeout,
    )
    if train.dispute and train.dispute.report:
        return  # it is reporting, and the mismatch alarm says what is wrong with that
    alarms.raise_alarm(railway, "position_stale", train.id, detail)


def take_off(railway: Railway, name: str, why: str) -> None:
    train = railway.trains[name]
    for listener in railway.hooks[LEAVING]:
        listener(railway, train)
    railway.set_footing(train, [], {})
    del railway.trains[name]
    railway.decide("trains", name)
    for block in sorted(railway.labelled[name]):
        railway.label(block, None)
    railway.train_changed(name)
    alarms.clear_all_about(railway, "train", name)
    railway.record("register", name, step="train removed", by=railway.by, text=why, train=name)


def _claim(railway: Railway, train: TrainState) -> None:
    """What was last seen where a train is first located was that train."""
    for name in railway.graph.blocks_under(train.report.body):
        block = railway.blocks[name]
        if block.stranger and block.state == "unknown" and block.peak <= consist(railway, train.id).axles:
            block.stranger, block.doubt = False, True
            railway.block_changed(name)
