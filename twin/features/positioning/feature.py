"""What this feature declares."""

from twin.features.detection.reports import ENTERED
from twin.features.positioning import crowding, ctc, forgetting, gnss, messages, reports, requests, sections, view
from twin.features.positioning.state import Positioning, from_format_1
from twin.features.trains.presence import LEAVING
from twin.kernel.texts import say
from twin.railway import hooks
from twin.railway.feature import AlarmKind, Columns, Delivery, Feature, GrantKind, Table, collision

FEATURE = Feature(
    rules=(
        reports.position,
        reports.place,
        gnss.fix,
        sections.odometry,
        requests.offer,
        requests.decline,
        requests.request,
        requests.set_reporting,
    ),
    state=Positioning,
    migrations={1: from_format_1},
    alarms={
        "train_parted": collision(
            "train", say("Vehicles may be left on the line. Call the driver, and let nothing follow this train.")
        ),
        "two_trains": collision(
            "block", say("Unless they are meant to share it, stop both trains and call their drivers.")
        ),
        "position_mismatch": collision(
            "train", say("Both places are protected. Ask the driver where the train is, then place it.")
        ),
        "gnss_mismatch": AlarmKind(
            "train", "low", say("Its odometer or its GNSS is wrong. If this lasts, have them checked.")
        ),
        "axle_mismatch": AlarmKind(
            "train",
            "medium",
            say("Check the formation with the driver, then couple or uncouple vehicles here to match."),
        ),
    },
    view=(
        Columns("trains", view.train),
        Table("agreement", lambda railway: sorted(railway.parts[Positioning].agreement), view.agreement),
        Table("offers", lambda railway: sorted(railway.parts[Positioning].offers), view.offer),
    ),
    messages=(
        Delivery(messages.SectionEntered, messages.is_the_latest_entry),
        Delivery(messages.ReportPosition, messages.is_unanswered),
        Delivery(messages.Reporting),
        Delivery(messages.OfferAnswered),
    ),
    grants={
        "placing": GrantKind(
            "place",
            (),
            lambda event: str(event.get("train")),
            lambda railway: (name for name, train in railway.trains.items() if train.report.source == "manual"),
        )
    },
    hooks=(
        ENTERED.calls(sections.entered),
        hooks.TRAIN_STIRRED.calls(ctc.follow),
        hooks.BLOCKS_CHANGED.calls(crowding.check),
        LEAVING.calls(forgetting.forget_train),
        hooks.FORGET_TRACK.calls(forgetting.forget_track),
        hooks.FORGET_VEHICLE.calls(forgetting.forget_vehicle),
    ),
)
