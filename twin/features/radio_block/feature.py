"""What this feature declares."""

from twin.features.cabs.signing_on import AWAITED
from twin.features.detection.vacating import LEFT_THE_AREA
from twin.features.radio_block import (
    messages,
    modes,
    notices,
    outstanding,
    possessions,
    stops,
    supervision,
    templates,
    view,
    warrants,
)
from twin.features.radio_block.state import RadioBlock, from_format_1
from twin.features.shifts.refusals import CONCERNED
from twin.features.trains.presence import APPEARED, LEAVING
from twin.kernel.texts import say
from twin.railway import hooks
from twin.railway.feature import Columns, Delivery, Feature, GrantKind, Headlines, Table, collision
from twin.railway.railway import OPENED

FEATURE = Feature(
    rules=(
        modes.change,
        modes.answer_roll_call,
        warrants.try_out,
        warrants.propose,
        warrants.send,
        warrants.acknowledge,
        warrants.read_back,
        warrants.complete,
        warrants.cancel,
        warrants.confirm_stop,
        possessions.take,
        possessions.give_up,
        notices.send,
        notices.acknowledge,
        templates.replace_all,
    ),
    state=RadioBlock,
    migrations={1: from_format_1},
    alarms={
        "overrun": collision(
            "train", say("Stop this train and any that could meet it. Then place it and give a new warrant."), settle=0
        ),
        "warrant_obstructed": collision(
            "train", say("Stop the train that holds the warrant at once, by radio. Then cancel the warrant.")
        ),
    },
    view=(
        Headlines(view.headlines),
        Headlines(view.roll_call, screen=True),
        Columns("trains", view.train),
        Table("warrants", lambda railway: railway.parts[RadioBlock].warrants, view.warrant),
        Table("possessions", lambda railway: railway.parts[RadioBlock].possessions, view.possession),
        Table("notices", lambda railway: railway.parts[RadioBlock].notices, view.notice),
        Table("stopped", lambda railway: railway.parts[RadioBlock].stopped, view.stop_order),
    ),
    messages=(
        Delivery(messages.Mode, messages.is_the_mode),
        Delivery(messages.Warrant, messages.warrant_is("sent", "received", "read", "in_force")),
        Delivery(messages.WarrantInForce, messages.warrant_is("in_force")),
        Delivery(messages.WarrantCancel),
        Delivery(messages.WarrantEnded),
        Delivery(messages.Notice, messages.lifts_no_later_stop),
    ),
    questions={"notice.templates": view.notice_templates},
    grants={
        "warrant": GrantKind(
            "warrant.propose",
            ("warrant.send", "warrant.read_back"),
            lambda event: str(event.get("warrant")),
            outstanding.warrants,
        ),
        "possession": GrantKind(
            "possession.take",
            (),
            lambda event: str(event.get("possession")),
            lambda railway: railway.parts[RadioBlock].possessions,
        ),
        "notice": GrantKind("notice.send", (), lambda event: str(event.get("notice")), notices.still_open),
    },
    hooks=(
        OPENED.calls(outstanding.hold),
        hooks.REVIEW_TRAIN.calls(supervision.supervise),
        APPEARED.calls(notices.stop_newcomer),
        AWAITED.calls(notices.stop_newcomer),
        hooks.FORGET_VEHICLE.calls(stops.forget_vehicle),
        LEAVING.calls(supervision.forget_train),
        LEFT_THE_AREA.calls(warrants.train_left),
        hooks.PROMISED.calls(outstanding.promised),
        CONCERNED.calls(warrants.concerned),
        hooks.HANDOVER.calls(outstanding.handover),
    ),
)
