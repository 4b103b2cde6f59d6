"""What is remembered of the blocks' tables and the trains' authorities."""

from twin.features.radio_block.state import SwitchNeed
from twin.features.reservations.events import Waiting
from twin.kernel.parts import Part
from twin.track.interval import Interval


class Reservation(Part):
    train: str
    entry: str
    exit: str
    share: list[str]
    switches: dict[str, SwitchNeed]
    slot: tuple[float, float] | None = None
    authorised: bool = False
    ever_authorised: bool = False


class Table(Part):
    version: int = 0
    reservations: list[Reservation] = []  # in the order that they were made


class Authority(Part):
    spans: Interval
    at: float
    waiting: Waiting | None = None

    aged = ("at",)


class Reservations(Part):
    tables: dict[str, Table] = {}
    authorities: dict[str, Authority] = {}

    decided = ("tables",)
