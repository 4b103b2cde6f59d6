"""Who is on duty, as the state shows it."""

from typing import TypedDict

from twin.features.shifts.state import Shifts
from twin.railway import Railway


class DutyView(TypedDict):
    """A dispatcher on duty."""

    since: float


def on_duty(railway: Railway, name: str) -> DutyView | None:
    return {"since": railway.parts[Shifts].on_duty[name]} if name in railway.parts[Shifts].on_duty else None
