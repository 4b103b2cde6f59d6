"""What is coupled, as the state shows it."""

from typing import TypedDict

from twin.railway import Railway


class CoupledView(TypedDict):
    """The vehicles behind a train, nearest first. They stay coupled while it is off the line."""

    vehicles: list[str]


def coupled(railway: Railway, train: str) -> CoupledView | None:
    return {"vehicles": list(railway.memory.coupled[train])} if train in railway.memory.coupled else None
