"""What this feature declares."""

from twin.features.detection.vacating import LEFT_THE_AREA
from twin.features.radio_block.supervision import AUTHORISED
from twin.features.reservations import ahead, authorities, messages, revision, tables, view
from twin.features.reservations.state import Reservations
from twin.features.trains.presence import LEAVING
from twin.kernel.texts import say
from twin.railway import hooks
from twin.railway.feature import Columns, Delivery, Feature, GrantKind, collision
from twin.railway.railway import OPENED

FEATURE = Feature(
    rules=(
        tables.read,
        tables.reserve,
        tables.authorise,
        tables.release,
        tables.revoke,
        authorities.relay,
        authorities.report,
    ),
    state=Reservations,
    alarms={
        "authority_overlap": collision(
            "train", say("Its controller is at fault. Stop this train and any that it could meet.")
        ),
    },
    view=(Columns("blocks", view.table), Columns("trains", view.train)),
    messages=(
        Delivery(messages.Table, lambda railway, message: messages.is_recent(railway, message["as_of"])),
        Delivery(messages.Relay, lambda railway, message: messages.is_recent(railway, message["sent_at"])),
        Delivery(messages.ReservationsRevoked),
    ),
    questions={"braking.curve": ahead.curve},
    grants={
        "reservation": GrantKind(
            "reserve",
            ("authorise",),
            lambda event: f"{event.get('train')}/{event.get('block')}",
            lambda railway: (
                f"{r.train}/{name}" for name, it in railway.parts[Reservations].tables.items() for r in it.reservations
            ),
        )
    },
    hooks=(
        OPENED.calls(tables.hold_all),
        hooks.REFUSED.calls(lambda railway, event, _: tables.hear(railway, event)),
        AUTHORISED.calls(tables.authorised),
        LEAVING.calls(lambda railway, train: authorities.drop(railway, train.id)),
        LEFT_THE_AREA.calls(tables.free_all),
        hooks.PROMISED.calls(revision.promised),
        hooks.FORGET_TRACK.calls(revision.forget_track),
        hooks.FORGET_VEHICLE.calls(authorities.drop),
    ),
)
