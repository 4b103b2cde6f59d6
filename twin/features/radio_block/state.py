"""What is remembered of the mode, warrants, possessions and notices."""

from typing import Literal

from twin.features.radio_block.events import Language, Mode, Template
from twin.kernel.outcome import Json
from twin.kernel.parts import Part
from twin.track.paths import Leg

WarrantState = Literal[
    "proposed", "sent", "received", "read", "in_force", "completed", "superseded", "cancelling", "cancelled"
]


class SwitchNeed(Part):
    position: str
    until: str  # it is held until this block is given back
    flank: bool = False


class Route(Part):
    blocks: list[str]  # in running order, from under the train
    switches: dict[str, SwitchNeed]
    legs: list[Leg]
    via: list[str]
    change_ends: bool


class Step(Part):
    state: WarrantState
    at: float
    by: str
    serial: int

    written = ("at",)


class Warrant(Part):
    id: str
    train: str
    to: str
    route: Route
    accept_unknown: bool
    on_sight: bool
    state: WarrantState = "proposed"
    text: str = ""
    words: dict[str, str] = {}
    told_of: list[str] = []  # what the text says to look out for
    voice: bool = False
    came_into_force: bool = False  # whatever has become of it since
    escaped: bool = False  # the train has been reported outside it
    kept: list[str] = []  # blocks of the warrant that it replaced, which the train may be on
    kept_switches: dict[str, SwitchNeed] = {}
    steps: list[Step] = []


class Possession(Part):
    blocks: list[str]
    switches: dict[str, str]
    note: str
    since: float
    by: str | None

    written = ("since",)


class Copy(Part):
    """One train's copy of a notice."""

    text: str
    received_at: float | None = None
    read_at: float | None = None

    written = ("received_at", "read_at")


class Notice(Part):
    template: str
    title: str
    at: float
    by: str | None
    copies: dict[str, Copy] = {}

    written = ("at",)


class UsedIds(Part):
    up_to: int = 0  # 1, 2, 3 … are the usual ids, and need no list
    others: dict[str, None] = {}


class RadioBlock(Part):
    mode: Mode = "normal"
    mode_since: float | None = None
    mode_by: str | None = None
    roll_call_at: float | None = None  # when it was answered, in this emergency
    warrants: dict[str, Warrant] = {}
    possessions: dict[str, Possession] = {}
    notices: dict[str, Notice] = {}
    stopped: dict[str, str] = {}  # train: the stop order that has not been lifted
    stop_for_all: str | None = None  # the order to everyone, until the last train is released
    used_ids: dict[str, UsedIds] = {}
    language: Language = "en"
    templates: list[Template] = []
    terms: dict[str, str] = {}
    # In emergency mode, by train: its blocks, and whether it was confirmed, when last checked.
    passed_as: dict[str, tuple[list[str], bool]] = {}

    decided = (
        "mode",
        "mode_since",
        "mode_by",
        "roll_call_at",
        "warrants",
        "possessions",
        "notices",
        "stopped",
        "stop_for_all",
        "used_ids",
        "language",
        "templates",
        "terms",
    )
    written = ("mode_since", "roll_call_at")


def from_format_1(memory: Json) -> None:
    for warrant in memory.get("warrants", {}).values():
        if "forced" in warrant:
            warrant["came_into_force"] = warrant.pop("forced")
    for name, train in memory.get("trains", {}).items():
        if passed_as := train.pop("passed_as", None):
            memory.setdefault("passed_as", {})[name] = passed_as
