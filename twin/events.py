"""The events that the twin takes: reports from the field and dispatchers' commands."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal

import msgspec
from msgspec import Meta, Struct, field

from twin.outcome import Refusal
from twin.times import LATEST, parse_time
from twin.track.network import Amount, Direction, Id, Kilometre, Latitude, Longitude, Span, Vehicle, in_plain_words

__all__ = ["COMMAND_TYPES", "EVENTS", "FIELD_TYPES", "Event", "decode", "parse_time"]

Note = Annotated[str, Meta(max_length=2000, pattern=r"^[^\x00\ud800-\udfff]*\Z")]
Count = Annotated[int, Meta(ge=0, le=100_000)]
Speed = Annotated[float, Meta(ge=0, le=200)]
Seq = Annotated[int, Meta(ge=0, le=2**53)]
Boot = Annotated[str, Meta(max_length=200, pattern=r"^[^\x00\ud800-\udfff]*\Z")]
Language = Literal["en", "es"]
BlockEnd = Annotated[str, Meta(max_length=130, pattern=r"^[^\x00-\x1f\ud800-\udfff]+\Z")]
Time = Annotated[float, Meta(ge=0, le=LATEST)]
Ids = Annotated[tuple[Id, ...], Meta(min_length=1, max_length=1000)]


class Place(Struct, frozen=True):
    """A location as a sender gives it: `track` and `offset`, `line` and `km`, or `lat` and `lon`."""

    track: Id | None = None
    offset: Annotated[float, Meta(ge=-1e9, le=1e9)] | None = None
    line: Id | None = None
    km: Kilometre | Id | None = None
    lat: Latitude | None = None
    lon: Longitude | None = None

    def __post_init__(self) -> None:
        if self.km is None and None in (self.track, self.offset) and None in (self.lat, self.lon):
            raise ValueError("A location needs `track` and `offset`, `line` and `km`, or `lat` and `lon`")


class Template(Struct, frozen=True):
    """One piece of the operator's wording, with blanks such as {train}."""

    kind: Literal["warrant", "notice"]
    name: Id
    language: Language
    text: Note
    title: Note = ""


class Event(Struct, kw_only=True, tag_field="type"):
    sender: ClassVar[Literal["server", "field", "dispatcher", "either"]] = "field"

    at: float
    seq: Seq | None = None
    boot: Boot | None = None


class Command(Event, kw_only=True):
    sender = "dispatcher"


class Tick(Event, tag="tick"):
    """Only moves the clock."""

    sender = "server"


class SetBack(Event, tag="clock.set_back"):
    """The server's clock was set back to `received`, at most `gap` real seconds after the event before this one."""

    sender = "server"

    gap: Time | None = None


class Heartbeat(Event, tag="heartbeat"):
    """The gateway is alive, and has sent all that it observed before `at`."""


class Axles(Event, tag="axles"):
    """The axles that a counter has in a block."""

    block: Id
    count: Annotated[int, Meta(ge=-100_000, le=100_000)] | None = None
    disturbed: bool = False

    def __post_init__(self) -> None:
        if self.count is None and not self.disturbed:
            raise ValueError("needs `count`, or `disturbed: true`")


class AxlesPassed(Event, tag="axles_passed"):
    """A raw wheel sensor: axles that crossed from one block into another. Null stands for a border."""

    count: Count
    origin: Id | None = field(default=None, name="from")
    to: Id | None = None

    def __post_init__(self) -> None:
        if self.origin == self.to:
            raise ValueError("`from` and `to` must be different blocks, or a block and null")


class Occupancy(Event, tag="occupancy"):
    """A track circuit, or the CTC's view of a block."""

    block: Id
    occupied: bool
    train: Id | None = None


class SwitchReport(Event, tag="switch"):
    """How a switch lies; null when it is not detected."""

    switch: Id
    position: Id | None
    locked: bool = False
    failed: bool = False


class Position(Event, tag="position"):
    """A train's own report of where it is, with the margins that hold for one cycle."""

    train: Id
    front: Place
    direction: Direction
    speed: Speed
    ahead: Amount
    behind: Amount
    rear: Place | None = None
    axles: Count | None = None
    intact: bool | None = None
    doubtful: bool = False  # its instruments are known to be wrong, so the margins may not hold


class Odometry(Event, tag="odometry"):
    """From a train that knows only its speed, and perhaps where GNSS has its front."""

    train: Id
    speed: Speed
    gnss: Place | None = None


class Gnss(Event, tag="gnss"):
    """All that a phone or tracker knows. `accuracy` is in metres."""

    train: Id
    lat: Latitude
    lon: Longitude
    accuracy: Amount | None = None
    speed: Speed | None = None


class OfferPosition(Event, tag="position.offer"):
    """Where the driver says that the train stands, for the dispatcher to accept."""

    train: Id
    front: Place
    direction: Direction


class DeclineOffer(Command, tag="position.decline"):
    """The driver's offer is not taken."""

    train: Id


class RequestPosition(Command, tag="position.request"):
    """Asks the train to report now."""

    train: Id


class SetReporting(Command, tag="reporting.set"):
    """Tells the train when to report: every `period` seconds, at marked points, both, or only when asked."""

    train: Id
    period: Annotated[float, Meta(ge=0.1, le=86_400)] | None
    at_points: bool = False


class PlaceTrain(Command, tag="place"):
    """The train stands at this spot."""

    train: Id
    front: Place
    direction: Direction


class Couple(Command, tag="couple"):
    """Vehicles are added behind the train."""

    train: Id
    vehicles: Ids


class Uncouple(Command, tag="uncouple"):
    """Vehicles are taken off the end of the train."""

    train: Id
    vehicles: Ids


class RemoveTrain(Command, tag="train.remove"):
    """The train is off the line."""

    train: Id
    note: Note = ""


class ClearBlock(Command, tag="block.clear"):
    """The dispatcher's word that a block is empty."""

    block: Id
    note: Note = ""


class RegisterVehicle(Command, tag="vehicle.register"):
    """Adds a vehicle that the network file lacks."""

    vehicle: Vehicle


class AcknowledgeAlarm(Command, tag="alarm.acknowledge"):
    """The dispatcher has seen an alarm."""

    kind: Id
    subject: Id


class AlarmName(Struct, frozen=True):
    """Which alarm is meant."""

    kind: Id
    subject: Id


class AcknowledgeAlarms(Command, tag="alarm.acknowledge_all"):
    """The dispatcher has seen all of these alarms."""

    alarms: Annotated[tuple[AlarmName, ...], Meta(min_length=1, max_length=1000)]


class ShelveAlarm(Command, tag="alarm.shelve"):
    """Puts an alarm aside for at most a shift. The note gives the reason."""

    kind: Id
    subject: Id
    minutes: Annotated[int, Meta(ge=1, le=480)]
    note: Note


class UnshelveAlarm(Command, tag="alarm.unshelve"):
    """Brings a shelved alarm back before its time."""

    kind: Id
    subject: Id


class SetMode(Command, tag="mode"):
    """Emergency mode adds warrants."""

    mode: Literal["normal", "emergency"]
    note: Note = ""


class ProposeWarrant(Command, tag="warrant.propose"):
    """Holds the track from a train to a signal or track end. `note` is the reason for passing a deadlock warning."""

    warrant: Id
    train: Id
    to: Id
    via: Annotated[tuple[Id, ...], Meta(max_length=200)] = ()
    accept_unknown: bool = False
    on_sight: bool = False
    note: Note = ""


class SendWarrant(Command, tag="warrant.send"):
    """Sends it to the cab or, with `voice`, says that it has been dictated."""

    warrant: Id
    voice: bool = False


class WarrantReceived(Event, tag="warrant.received"):
    """The cab's device has it."""

    warrant: Id
    train: Id


class WarrantRead(Event, tag="warrant.read"):
    """The driver has read it."""

    warrant: Id
    train: Id


class ReadBack(Command, tag="warrant.read_back"):
    """What the driver repeated. If it is right, the warrant comes into force."""

    warrant: Id
    train: Id
    to: Id


class CompleteWarrant(Command, tag="warrant.complete"):
    """The train has arrived."""

    warrant: Id


class CancelWarrant(Command, tag="warrant.cancel"):
    """Once sent, it holds its blocks until the driver confirms having stopped."""

    warrant: Id


class ConfirmCancel(Command, tag="warrant.cancel_confirmed"):
    """The driver has confirmed having stopped."""

    warrant: Id


class TakePossession(Command, tag="possession.take"):
    """Closes blocks for work."""

    possession: Id
    blocks: Ids
    note: Note = ""


class GiveUpPossession(Command, tag="possession.give_up"):
    """Opens them again."""

    possession: Id
    note: Note = ""


class SendNotice(Command, tag="notice.send"):
    """A written order or information, to the `trains` named or to `everyone`."""

    notice: Id
    template: Id
    trains: Annotated[tuple[Id, ...], Meta(max_length=10_000)] = ()
    fields: dict[Id, Note | Annotated[float, Meta(ge=-1e9, le=1e9)]] = {}
    everyone: bool = False

    def __post_init__(self) -> None:
        if not self.trains and not self.everyone:
            raise ValueError("needs `trains`, or `everyone: true`")


class NoticeReceived(Event, tag="notice.received"):
    """The cab's device has it."""

    notice: Id
    train: Id


class NoticeRead(Event, tag="notice.read"):
    """The driver has read it."""

    notice: Id
    train: Id


class NoticeDictated(Command, tag="notice.dictated"):
    """It was given by voice, and the driver repeated it."""

    notice: Id
    train: Id


class SetTemplates(Command, tag="templates.set"):
    """The language of warrants and notices, and all of the operator's own wording."""

    language: Language
    templates: Annotated[tuple[Template, ...], Meta(max_length=500)] = ()


class PlannedCall(Struct, frozen=True):
    """One time may be left out, and is then the same as the other."""

    station: Id
    arrival: float | str | None = None
    departure: float | str | None = None


class AssignService(Command, tag="service.assign"):
    """The train runs this service. The plan travels with it, so that a replay needs no timetable."""

    train: Id
    service: Id
    calls: Annotated[tuple[PlannedCall, ...], Meta(max_length=500)]
    day: Id | None = None


class AmendService(Command, tag="service.amend"):
    """A new plan for whichever train runs this service, if any does. With no calls it is cancelled."""

    service: Id
    calls: Annotated[tuple[PlannedCall, ...], Meta(max_length=500)]
    day: Id | None = None


class ReleaseService(Command, tag="service.release"):
    """The train has no service any more."""

    train: Id


class TakeShift(Command, tag="shift.take"):
    """Accepts the list that the question `shift.handover` gave with `seen`. Relieves those on duty, unless `join`."""

    seen: Id
    join: bool = False


class NoteShift(Command, tag="shift.note"):
    """A note for the next dispatcher, in place of the sender's last."""

    note: Note


class EndShift(Command, tag="shift.end"):
    """The sender goes off duty, perhaps with a note."""

    note: Note | None = None


class SignOn(Event, tag="sign_on"):
    """A cab takes the messages for this train from now on."""

    train: Id


class SignOff(Event, tag="sign_off"):
    """The driver has left the cab page."""

    sender = "server"

    train: Id


class CabLink(Event, tag="cab.link"):
    """A cab page's socket is still open, or has closed."""

    sender = "server"

    train: Id
    link: Id
    connected: bool


class CommandSwitch(Event, tag="switch.command"):
    """Throws a switch, for a train or, with no `train`, for the dispatcher."""

    sender = "either"

    switch: Id
    position: Id
    train: Id | None = None


class Stable(Event, tag="stable"):
    """The train is being shut down where it stands."""

    sender = "either"

    train: Id


class Wake(Event, tag="wake"):
    """The train is being started, and asks where it is."""

    sender = "either"

    train: Id


class BeaconPassed(Event, tag="beacon"):
    """The train's front has passed a beacon."""

    train: Id
    beacon: Id


class Scan(Event, tag="scan"):
    """A yard sensor's range profile (`start`, `step`, `samples`), or its `image`: a PNG or JPEG in base64."""

    sensor: Id
    start: Amount = 0.0
    step: Annotated[float, Meta(gt=0, le=10)] | None = None
    samples: Annotated[list[Annotated[float, Meta(ge=-1e12, le=1e12)]], Meta(min_length=8, max_length=8192)] | None = (
        None
    )
    image: Annotated[str, Meta(min_length=1, max_length=400_000)] | None = None

    def __post_init__(self) -> None:
        if (self.image is None) == (self.samples is None) or (self.samples is not None and self.step is None):
            raise ValueError("needs either `step` and `samples`, or `image`")


class Displacement(Event, tag="displacement"):
    """A verdict on a stabled train. `distance` is away from the sensor; `direction` is the way that the train faces."""

    sensor: Id
    moved: bool
    distance: Annotated[float, Meta(ge=-1e7, le=1e7)] | None = None
    direction: Direction | None = None
    watched_since: float | None = None
    watching: bool = True  # False if the sensor is blinded or frozen, or cannot find the vehicle
    suspect: bool = False  # it looks like a movement, which the next scan will settle
    watch: Seq | None = None  # as given in `sensor_on`


class Conditions(Event, tag="conditions"):
    """The weather in the yard: how many metres one can see."""

    sender = "either"

    visibility: Amount


class SetSensorMode(Command, tag="sensor.mode"):
    """Whether a sensor reports as it goes, or keeps its verdict until asked."""

    sensor: Id
    mode: Literal["push", "query"]
    note: Note = ""


class TableRequest(Event, kw_only=True):
    """Base of what a train asks of a block's table. `ref` comes back in the answer."""

    train: Id
    block: Id
    ref: Seq | None = None


class ReadTable(TableRequest, tag="table.read"):
    """Asks for a block's table."""


class Reserve(TableRequest, tag="reserve"):
    """Reserves a way through a block. Others may enter by the ends in `share`. `slot` is when it will be there."""

    entry: BlockEnd
    exit: BlockEnd
    version: Seq
    share: Annotated[tuple[BlockEnd, ...], Meta(max_length=100)] = ()
    slot: tuple[Time, Time] | None = None


class Authorise(TableRequest, tag="authorise"):
    """Asks whether the reserved way is fit to run over."""


class Release(TableRequest, tag="release"):
    """Gives a reservation up."""

    version: Seq


class Relay(Event, tag="relay"):
    """One controller's question or answer to another: any JSON value of up to 4 kB."""

    train: Id
    to: Id
    body: Any

    def __post_init__(self) -> None:
        try:
            encoded = msgspec.json.encode(self.body)
        except (ValueError, TypeError, OverflowError, RecursionError):
            raise ValueError("`body` is not plain JSON") from None
        if len(encoded) > 4096:
            raise ValueError("`body` is over 4 kB")
        self.body = msgspec.json.decode(encoded)


class Waiting(Struct, frozen=True):
    """Why a train's authority ends where it does, in a word; with the train, switch or block concerned."""

    why: Id
    other: Id | None = field(default=None, name="for")
    block: Id | None = None


class ReportAuthority(Event, tag="authority"):
    """The movement authority that a train has worked out for itself."""

    train: Id
    spans: Annotated[tuple[Span, ...], Meta(max_length=1000)]
    waiting: Waiting | None = None


class RevokeReservations(Command, tag="reservation.revoke"):
    """Frees all that a dead train holds, once it has been placed."""

    train: Id
    note: Note = ""


def _kinds(base: type[Event]) -> list[type[Event]]:
    """The classes that nothing builds on."""
    return [kind for child in base.__subclasses__() for kind in _kinds(child)] or [base]


EVENTS = {str(kind.__struct_config__.tag): kind for kind in _kinds(Event)}
FIELD_TYPES = frozenset(name for name, kind in EVENTS.items() if kind.sender in ("field", "either"))
COMMAND_TYPES = frozenset(name for name, kind in EVENTS.items() if kind.sender in ("dispatcher", "either"))


def decode(raw: Any) -> Event:
    """Check an event's form. Raises a Refusal, `invalid`, that names the field."""
    if not isinstance(raw, dict):
        raise Refusal("invalid", "An event must be a JSON object.")
    name = raw.get("type")
    if not isinstance(name, str):
        raise Refusal("invalid", "An event needs a `type`, as text.")
    if name not in EVENTS:
        raise Refusal("invalid", f"There is no event type {name[:60]!r}.")
    at = _time(raw, "at")
    if raw.get("watched_since") is not None:
        raw = {**raw, "watched_since": _time(raw, "watched_since")}
    try:
        return msgspec.convert(raw if at is raw["at"] else {**raw, "at": at}, EVENTS[name])
    except (ValueError, OverflowError) as error:
        raise Refusal("invalid", f"In `{name}`: {in_plain_words(error).replace('`$.', '`')}.") from None


def _time(raw: Mapping[str, Any], key: str) -> float:
    if key not in raw:
        raise Refusal("invalid", f"An event needs `{key}`, the time when it was observed.")
    try:
        return parse_time(raw[key])
    except ValueError as error:
        raise Refusal("invalid", f"`{key}` {error}.") from None
