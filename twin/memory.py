"""All that the twin remembers. A snapshot is exactly this, so a new field needs a default. See snapshots.py."""

from typing import Literal

from msgspec import Struct, field

from twin.digests import Digests
from twin.events import Language, Template, Waiting
from twin.onboard.section import Speeds
from twin.positioning.matching_state import Matching
from twin.services.state import Run
from twin.track.interval import Interval
from twin.track.network import Vehicle
from twin.track.paths import Leg
from twin.track.walk import Cursor

NEVER = -1e9  # earlier than any event, and still a JSON number

Source = Literal["onboard", "gnss", "ctc", "manual", "stabled", "beacon"]
WarrantState = Literal[
    "proposed", "sent", "received", "read", "in_force", "completed", "superseded", "cancelling", "cancelled"
]
Occupation = Literal["vacant", "occupied", "unknown", "undetected"]
Blindness = Literal["unreported", "lost", "restarted", "skipped", "reused", "clock", "set_back", "disturbed"]


class Part(Struct, omit_defaults=True, forbid_unknown_fields=True):
    """Base of everything remembered."""


class Vacating(Part):
    """A block has turned vacant or lost a stranger's axles, and the twin has yet to hear where its vehicle went."""

    at: float
    received: float
    protected: bool  # no discriminated train explained it
    stranger: bool  # no train at all accounted for it
    traced: bool = False  # wheel sensors have said where the axles went


class Sweep(Part):
    """A vehicle on its way through a block whose count is lost."""

    came_from: list[str] = []  # blocks; "" is a border
    went_to: list[str] = []
    inside: int = 0
    emptied_at: float | None = None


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


class Passing(Part):
    beacon: str
    at: float


class TrainState(Part):
    id: str
    report: Report
    position_at: float = NEVER  # of its latest report or placing, stored or not
    overtaken_at: float = NEVER  # of its latest own report that a phone's fix had overtaken
    position_serial: int = 0  # of the event that last stored one
    passed_as: tuple[list[str], bool] | None = (
        None  # in emergency mode: its blocks, and whether confirmed, when last checked
    )
    watch: Watch | None = None
    restored_by: Watch | None = None  # the watch that its position rests on, which a late verdict can still overturn
    moved: bool = False
    dispute: Dispute | None = None
    matching: Matching | None = None  # of its GNSS fixes to the track
    shown_there: bool = False  # the CTC has shown it where it was placed
    under: list[str] = []  # the blocks under its body
    stale: bool = False
    discriminated: bool = False
    lost_because: str | None = None
    lost_at: float = NEVER
    intact: bool = True
    claimed_axles: int | None = None
    turned: bool = False  # the vehicle that reports is now at the rear
    on: list[str] = []  # the blocks that it can be touching now
    left: dict[str, float] = {}  # blocks that it could touch until lately, and when they stop counting


class Entry(Part):
    at: float
    way_in: Cursor | None
    run: float | None = None  # the distance run at that time, once the speeds cover it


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


class Cab(Part):
    """A driver signed on from the cab page."""

    driver: str
    device: str
    since: float
    relieved: str | None = None
    link: str | None = None  # the socket that is open
    heard: float | None = None
    asked_at: float | None = None
    offer_accepted: bool | None = None
    offer_at: float | None = None


class Reporting(Part):
    period: float | None
    at_points: bool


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
    forced: bool = False  # it has come into force, whatever has become of it since
    escaped: bool = False  # the train has been reported outside it
    kept: list[str] = []  # blocks of the warrant that it replaced, which the train may be on
    kept_switches: dict[str, SwitchNeed] = {}
    steps: list[Step] = []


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


class Possession(Part):
    blocks: list[str]
    switches: dict[str, str]
    note: str
    since: float
    by: str | None


class Copy(Part):
    """One train's copy of a notice."""

    text: str
    received_at: float | None = None
    read_at: float | None = None


class Notice(Part):
    template: str
    title: str
    at: float
    by: str | None
    copies: dict[str, Copy] = {}


class UsedIds(Part):
    up_to: int = 0  # 1, 2, 3 … are the usual ids, and need no list
    others: dict[str, None] = {}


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


class Shelf(Part):
    until: float
    note: str
    by: str | None


class Stray(Part):
    """An occupancy that is no known train."""

    since: float
    blocks: list[str]


class Alarm(Part):
    kind: str
    subject: str
    detail: str
    since: float
    active: bool = True
    acknowledged: bool = False
    shelf: Shelf | None = None
    place: str | None = None
    count: int = 1  # how often it has been raised since it was last normal
    changed_at: float = NEVER  # when its condition last came or went
    flickering: bool = False
    silent: str | None = None  # the gateway whose silence explains it
    with_group: bool = False  # it was acknowledged only as a consequence of that
    came_back: bool = False  # it was acknowledged or shelved the last time, and nobody has looked at it this time
    alone_at: float | None = None  # the gateway is back, and explains it until then
    warrants: tuple[str, ...] = ()  # those that it makes unsafe to run on


class ShiftNote(Part):
    text: str
    at: float


class Memory(Part):
    now: float = 0.0
    mode: Literal["normal", "emergency"] = "normal"
    mode_since: float | None = None
    mode_by: str | None = None
    serial: int = 0  # counts the events taken, to tell the order of two with one time
    warrants: dict[str, Warrant] = {}
    possessions: dict[str, Possession] = {}
    tables: dict[str, Table] = {}
    authorities: dict[str, Authority] = {}
    notices: dict[str, Notice] = {}
    stopped: dict[str, str] = {}  # train: the stop order that has not been lifted
    services: dict[str, Run] = {}  # by train
    used_ids: dict[str, UsedIds] = {}
    language: Language = "en"
    templates: list[Template] = []
    blocks: dict[str, BlockState] = {}
    switches: dict[str, SwitchState] = {}
    trains: dict[str, TrainState] = {}
    coupled: dict[str, list[str]] = {}  # train: the vehicles coupled to it, nearest first
    registered: dict[str, Vehicle] = {}
    odometry: dict[str, Odometry] = {}
    agreement: dict[str, Agreement] = {}
    beacons: dict[str, Passing] = {}  # train: the last that it passed
    sensor_modes: dict[str, str] = {}  # where they differ from the track data
    visibility: float | None = None
    visibility_at: float = NEVER
    offers: dict[str, Offer] = {}
    cabs: dict[str, Cab] = {}  # by train
    works_shifts: bool = False  # somebody has been on duty here
    on_duty: dict[str, float] = {}  # dispatcher: since when
    shift_notes: dict[str, ShiftNote] = {}  # by author
    reporting: dict[str, Reporting] = {}
    gateways: dict[str, GatewayState] = {}
    routes: dict[str, str] = {}  # train: the gateway that last spoke for it
    listeners: dict[str, str] = {}  # the same, leaving out GNSS fixes
    sensor_routes: dict[str, str] = {}  # apart, since a sensor may have a train's id
    alarms: dict[str, Alarm] = {}
    strays: dict[str, Stray] = {}  # by the subject of its alarm
    timers: dict[str, dict[str, float]] = {}


# What only a decision changes. The ledger stores every change: of a table, each entry that `Railway.decide` names.
DECIDED = frozenset({"mode", "mode_since", "mode_by", "language", "templates", "works_shifts"})
DECIDED_TABLES = frozenset(
    {"warrants", "possessions", "tables", "notices", "stopped", "used_ids", "coupled", "registered"}
    | {"on_duty", "shift_notes", "sensor_modes", "reporting"}
)
