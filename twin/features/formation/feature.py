"""What this feature declares."""

from twin.features.formation import coupling, revision, view
from twin.railway import hooks
from twin.railway.feature import Feature, GrantKind, Table

FEATURE = Feature(
    rules=(coupling.couple, coupling.uncouple),
    view=(Table("coupled", lambda railway: sorted(railway.memory.coupled), view.coupled, screen=True),),
    grants={
        "coupling": GrantKind(
            "couple", (), lambda event: str(event.get("train")), lambda railway: railway.memory.coupled
        )
    },
    hooks=(hooks.PROMISED.calls(revision.promised),),
)
