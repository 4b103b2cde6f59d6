"""What this feature declares."""

from twin.features.services import plan, progress, view
from twin.features.services.state import Services
from twin.features.trains.fleet import EXPECTED
from twin.kernel.texts import say
from twin.railway import hooks
from twin.railway.feature import AlarmKind, Feature, Table

FEATURE = Feature(
    rules=(plan.assign, plan.amend, plan.release),
    state=Services,
    timeouts={"service": progress.update_delay},
    alarms={
        "off_service": AlarmKind(
            "train",
            "medium",
            say("Call the driver and check the route. If the move is meant, change or release the service."),
        ),
    },
    view=(Table("services", lambda railway: sorted(railway.parts[Services].services), view.service),),
    hooks=(
        hooks.TRAIN_REVIEWED.calls(progress.follow),
        hooks.PROMISED.calls(plan.promised),
        EXPECTED.calls(lambda railway, train: train in railway.parts[Services].services),
    ),
)
