"""What this feature declares."""

from twin.features.trains import fleet, revision, view
from twin.kernel.texts import say
from twin.railway import hooks
from twin.railway.feature import AlarmKind, Feature, Table

FEATURE = Feature(
    rules=(fleet.register, fleet.remove),
    alarms={
        "position_stale": AlarmKind(
            "train",
            "medium",
            say("Call the driver and ask where the train is."),
            silenced_by=lambda railway, train: railway.memory.routes.get(train),
        ),
    },
    view=(Table("trains", lambda railway: sorted(railway.trains), view.train),),
    hooks=(hooks.IN_THE_WAY.calls(revision.in_the_way), hooks.FORGET_VEHICLE.calls(revision.forget_vehicle)),
)
