"""What is remembered to find trains, beyond where each is."""

from msgspec import field

from twin.features.positioning.matching_state import Matching
from twin.kernel.outcome import Json
from twin.kernel.parts import Part
from twin.onboard.section import Speeds
from twin.track.walk import Cursor


class Entry(Part):
    at: float
    way_in: Cursor | None
    run: float | None = None  # the distance run at that time, once the speeds cover it

    aged = ("at",)


class Odometry(Part):
    speeds: Speeds = field(default_factory=Speeds)
    entry: Entry | None = None
    fix: Cursor | None = None
    fused: bool = False


class Agreement(Part):
    compared: int = 0
    agreed: int = 0


class Offer(Part):
    front: Cursor
    at: float
    by: str | None

    aged = ("at",)


class Reporting(Part):
    period: float | None
    at_points: bool


class Positioning(Part):
    odometry: dict[str, Odometry] = {}
    agreement: dict[str, Agreement] = {}
    offers: dict[str, Offer] = {}
    reporting: dict[str, Reporting] = {}
    matching: dict[str, Matching] = {}  # of each train's GNSS fixes to the track

    decided = ("reporting",)


def from_format_1(memory: Json) -> None:
    for name, train in memory.get("trains", {}).items():
        if matching := train.pop("matching", None):
            memory.setdefault("matching", {})[name] = matching
