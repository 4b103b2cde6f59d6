"""The picture of the line that every feature works on: blocks, switches, trains and gateways. It is stored."""

from typing import Literal

from msgspec import field

from twin.kernel.digests import Digests
from twin.kernel.parts import NEVER, Part
from twin.kernel.texts import Sentence
from twin.track.interval import Interval
from twin.track.network import Vehicle
from twin.track.walk import Cursor

Source = Literal["onboard", "gnss", "ctc", "manual", "stabled", "beacon"]
Occupation = Literal["vacant", "occupied", "unknown", "undetected"]
Blindness = Literal["unreported", "lost", "restarted", "skipped", "reused", "clock", "set_back", "disturbed"]


class Vacating(Part):
    """A block has turned vacant or lost a stranger's axles, and the twin has yet to hear where its vehicle went."""

    at: float
    received: float
    protected: bool  # no discriminated train explained it
    stranger: bool  # no train at all accounted for it
    traced: bool = False  # wheel sensors have said where the axles went

    aged = ("at", "received")


class Sweep(Part):
    """A vehicle on its way through a block whose count is lost."""

    came_from: list[str] = []  # blocks; "" is a border
    went_to: list[str] = []
    inside: int = 0
    emptied_at: float | None = None

    aged = ("emptied_at",)


class BlockState(Part):
    state: Occupation
    why: Blindness | None = None
    count: int | None = None
    train: str | None = None  # as the CTC describes its latest occupation
    at: float = NEVER  # of its latest report
    gateways: list[str] = []
    counts: list[tuple[float, int]] = []  # the recent counts by `at`, oldest first
    peak: int = 0  # the highest count of this occupation
    occupied_at: float = NEVER
    rose_at: float = NEVER
    fell_at: float = NEVER
    fell_received: float = NEVER
    vacating: Vacating | None = None
    disturbed: bool = False
    dark: bool = False  # disturbed, and giving no count at all
    residue: int = 0  # axles that were in it when its count was lost, and have not been seen to leave
    sweep: Sweep | None = None
    stranger: bool = False  # without detection now, and last seen holding something that is no known train
    doubt: bool = False  # unknown, and something may have got in

    aged = ("at", "counts", "occupied_at", "rose_at", "fell_at", "fell_received")


class SwitchState(Part):
    position: str | None = None
    locked: bool = False
    failed: bool = False
    at: float = NEVER
    changed_at: float = NEVER
    commanded: str | None = None  # ordered to this position, and not yet reported there
    commanded_at: float = NEVER
    due_at: float | None = None  # when it should have arrived; repeating the order does not put this off
    gateway: str | None = None

    aged = ("at", "changed_at", "commanded_at", "due_at")


class Report(Part):
    """Where a train was said to be."""

    source: Source
    at: float
    received: float
    front: Cursor
    rears: list[Cursor]  # pointing backwards; several if the body lies over an undetected switch
    body: Interval
    speed: float = 0.0
    ahead: float = 0.0
    behind: float = 0.0
    asleep: bool = False
    exact: bool = True  # False if only the body is known, as whole blocks; `front` then means nothing
    others: list["Report"] = []  # where else it may be, when the track is in doubt
    doubtful: bool = False

    aged = ("at", "received")

    @classmethod
    def somewhere(cls, source: Source, body: Interval, at: float) -> "Report":
        return cls(source, at, at, ("", 0.0, True), [], body, exact=False)

    @property
    def ages(self) -> bool:
        return self.exact and self.source != "manual" and not self.asleep

    @property
    def since(self) -> float:
        """When its age starts. A clock that runs ahead must not make it look younger."""
        return self.at if self.at < self.received else self.received


class Dispute(Part):
    """A train and detection disagree about where it is, so both places are protected."""

    report: Report | None  # the train's side, if it was not stored
    blocks: list[str]  # detection's side


class Sight(Part):
    """How a yard sensor sees a train."""

    sensor: str
    near: float  # metres from the sensor to each end of it
    far: float
    error: float  # by which those may be out
    faces: str  # as a direction on the sensor's track


class Watch(Part):
    """One night's watch over a stabled train."""

    id: int
    since: float
    seen_at: float  # it is known not to have moved up to this time, but for any gap
    sight: Sight | None
    gap: bool = False
    hidden: bool = False  # another vehicle has stood between it and the sensor
    kept_quiet: bool = False  # the sensor has been in query mode since its last verdict
    scanned_at: float = NEVER
    judged_at: float = NEVER
    suspect: bool = False
    distance: float | None = None
    woken_at: float | None = None  # the train is waiting for its answer

    aged = ("since", "seen_at", "scanned_at", "judged_at", "woken_at")


class TrainState(Part):
    id: str
    report: Report
    position_at: float = NEVER  # of its latest report or placing, stored or not
    overtaken_at: float = NEVER  # of its latest own report that a phone's fix had overtaken
    position_serial: int = 0  # of the event that last stored one
    watch: Watch | None = None
    restored_by: Watch | None = None  # the watch that its position rests on, which a late verdict can still overturn
    moved: bool = False
    dispute: Dispute | None = None
    shown_there: bool = False  # the CTC has shown it where it was placed
    under: list[str] = []  # the blocks under its body
    stale: bool = False
    discriminated: bool = False
    lost_because: Sentence | None = None
    lost_at: float = NEVER
    intact: bool = True
    claimed_axles: int | None = None
    turned: bool = False  # the vehicle that reports is now at the rear
    on: list[str] = []  # the blocks that it can be touching now
    left: dict[str, float] = {}  # blocks that it could touch until lately, and when they stop counting

    aged = ("position_at", "overtaken_at", "lost_at", "left")


class Numbering(Part):
    """One boot's worth of a gateway's sequence numbers."""

    last: int | None = None
    latest_at: float = NEVER
    digests: Digests = field(default_factory=Digests)
    forgotten: int = -1  # the digests up to this number have been dropped


class GatewayState(Part):
    heard: float  # by the server's clock
    heard_to: float = NEVER  # it has told us all that it observed up to this time
    lost: bool = False
    backdated_at: float | None = None  # when its newest report was last refused as older than an earlier one
    boot: str | None = None
    boots: dict[str, Numbering] = {}
    clock_offset: float | None = None
    spell_from: float = NEVER  # the rest is the spell of events that the next estimate will come from
    samples: int = 0
    leads: list[float] = []

    aged = ("heard", "heard_to", "backdated_at", "spell_from")


class Shared(Part):
    """The part of the memory that is no one feature's."""

    now: float = 0.0
    serial: int = 0  # counts the events taken, to tell the order of two with one time
    blocks: dict[str, BlockState] = {}
    switches: dict[str, SwitchState] = {}
    trains: dict[str, TrainState] = {}
    coupled: dict[str, list[str]] = {}  # train: the vehicles coupled to it, nearest first
    registered: dict[str, Vehicle] = {}
    gateways: dict[str, GatewayState] = {}
    routes: dict[str, str] = {}  # train: the gateway that last spoke for it
    listeners: dict[str, str] = {}  # the same, leaving out GNSS fixes
    timers: dict[str, dict[str, float]] = {}

    decided = ("coupled", "registered")
    aged = ("now", "timers")
