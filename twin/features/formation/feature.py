"""What this feature declares."""

from twin.features.formation import coupling, revision
from twin.railway import hooks
from twin.railway.feature import Feature, GrantKind

FEATURE = Feature(
    rules=(coupling.couple, coupling.uncouple),
    grants={
        "coupling": GrantKind(
            "couple", (), lambda event: str(event.get("train")), lambda railway: railway.memory.coupled
        )
    },
    hooks=(hooks.PROMISED.calls(revision.promised),),
)
