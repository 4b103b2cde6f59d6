"""What this feature sends, and whether that is still true after waiting."""

from typing import Literal, NotRequired, TypedDict

from twin.features.positioning.state import Positioning
from twin.railway import Railway
from twin.railway.railway import Message

_Origin = TypedDict("_Origin", {"from": NotRequired[str]})


class SectionEntered(Message, _Origin):
    """The train's first axle has entered a block, `from` another if that is known."""

    type: Literal["section_entered"]
    block: str
    entered_at: float


class ReportPosition(Message):
    """The train is to report now."""

    type: Literal["report_position"]
    asked_at: float


class Reporting(Message):
    """When the train is to report."""

    type: Literal["reporting"]
    period: float | None
    at_points: bool


class OfferAnswered(Message):
    """The dispatcher has taken or declined the position that the driver offered."""

    type: Literal["offer_answered"]
    accepted: bool


def is_the_latest_entry(railway: Railway, message: SectionEntered) -> bool:
    latest = railway.parts[Positioning].odometry.get(message["to"])
    return latest is not None and latest.entry is not None and latest.entry.at == message["entered_at"]


def is_unanswered(railway: Railway, message: ReportPosition) -> bool:
    train = railway.trains.get(message["to"])
    return train is None or train.position_at < message["asked_at"]
