"""The network file, format 1. Lengths are metres, times seconds, speeds metres a second."""

import re
from typing import Annotated, Literal

from msgspec import Meta, Struct, field

from twin.kernel.texts import Sentence, say

FORMAT = 1

Id = Annotated[str, Meta(min_length=1, max_length=100, pattern=r"^[^\x00-\x1f\x7f\ud800-\udfff]+\Z")]
Text = Annotated[str, Meta(max_length=200, pattern=r"^[^\x00\ud800-\udfff]*\Z")]
Amount = Annotated[float, Meta(ge=0, le=1e7)]
Positive = Annotated[float, Meta(gt=0, le=1e7)]
Kilometre = Annotated[float, Meta(ge=-1e5, le=1e5)]
Longitude = Annotated[float, Meta(ge=-180, le=180)]
Latitude = Annotated[float, Meta(ge=-90, le=90)]
Pixel = Annotated[int, Meta(ge=0, le=10_000)]
Pixels = Annotated[int, Meta(ge=16, le=10_000)]
Region = tuple[Pixel, Pixel, Pixels, Pixels]
Direction = Literal["up", "down"]
Detection = Literal["axle_counter", "track_circuit", "none"]
TrackEnd = str  # "t1:start" or "t1:end"
Joint = tuple[TrackEnd, TrackEnd]
_Shift = Annotated[float, Meta(ge=-1e5, le=1e5)]
# By track: (share of its length, right, down), for how far it is drawn from where the automatic layout puts it.
Shifts = dict[Id, tuple[tuple[Annotated[float, Meta(ge=0, le=1)], _Shift, _Shift], ...]]

_ONLY_LETTERS = say("Use only letters, digits, - and _")
_NO_CONTROLS = say("Text may not hold control characters")


def in_plain_words(error: Exception, root: str = "$.") -> str:
    """A validation error of these types, without its regular expressions. `root` goes before a field's path."""
    text = re.sub(r"Expected `str` matching regex '\^\[-a-z.*'", _ONLY_LETTERS, str(error))
    text = re.sub(r"Expected `str` matching regex '.*'", _NO_CONTROLS, text)[:300].replace("`$.", f"`{root}")
    if found := re.fullmatch("(.*) - at `(.*)`", text):
        return say("{problem} - at `{field}`", problem=_problem(found[1], error), field=found[2])
    return _problem(text, error)


def _problem(text: str, error: Exception) -> str:
    """msgspec gives only finished English, and keeps what a `__post_init__` raised as the cause."""
    for known in (_ONLY_LETTERS, _NO_CONTROLS, str(error.__cause__ or error)):
        if known == text and isinstance(known, Sentence):
            return known
    if found := re.fullmatch("Expected `(.*)`, got `(.*)`", text):
        return say("Expected `{wanted}`, got `{given}`", wanted=found[1], given=found[2])
    if found := re.fullmatch("Expected `(.*)` of length (.*)", text):
        return say("Expected `{wanted}` of length {bound}", wanted=found[1], bound=found[2])
    if found := re.fullmatch("Expected `(.*)` ([<>].*)", text):
        return say("Expected `{wanted}` {bound}", wanted=found[1], bound=found[2])
    if found := re.fullmatch("Object missing required field `(.*)`", text):
        return say("Object missing required field `{field}`", field=found[1])
    if found := re.fullmatch("Invalid enum value (.*)", text):
        return say("Invalid enum value {value}", value=found[1])
    return text


class Element(Struct, frozen=True, omit_defaults=True):
    """Base of everything in the file."""


class Rules(Element, frozen=True):
    detection_delay: Amount = 2.0
    clock_tolerance: Amount = 1.0
    cycle: Positive = 1.0
    report_timeout: Positive = 10.0
    link_timeout: Positive = 30.0
    unknown_margin: Amount | None = None  # worked out from the fleet when left out
    top_speed: Positive | None = None  # likewise
    position_tolerance: Amount = 10.0
    gnss_threshold: Positive = 20.0
    scan_timeout: Positive = 30.0
    separation: Amount = 20.0


class Location(Element, frozen=True):
    track: Id
    offset: Amount


class Span(Element, frozen=True):
    track: Id
    start: Amount = field(name="from")
    end: Amount = field(name="to")


class Track(Element, frozen=True):
    id: Id
    length: Positive
    name: Text = ""
    line: Id | None = None
    km: tuple[Kilometre, Kilometre] | None = None
    # Where mileage breaks inside the track: (offset, km just before, km just after).
    km_breaks: tuple[tuple[Amount, Kilometre, Kilometre], ...] = ()
    speed_limit: Positive | None = None
    geometry: tuple[tuple[Longitude, Latitude], ...] = ()


class Switch(Element, frozen=True):
    id: Id
    positions: dict[Id, tuple[Joint, ...]]
    flank: dict[Id, dict[Id, Id]] = {}


class Block(Element, frozen=True):
    id: Id
    detection: Detection
    spans: tuple[Span, ...]


class Beacon(Element, frozen=True):
    id: Id
    track: Id
    offset: Amount


class Signal(Element, frozen=True):
    id: Id
    track: Id
    offset: Amount
    direction: Direction
    name: Text = ""


class Platform(Element, frozen=True):
    id: Id
    track: Id
    start: Amount = field(name="from")
    end: Amount = field(name="to")


class Station(Element, frozen=True):
    id: Id
    name: Text = ""
    platforms: tuple[Platform, ...] = ()
    location: Location | None = None  # for a station with no platform


class YardSensor(Element, frozen=True):
    id: Id
    kind: Literal["radar", "ultrasonic", "infrared", "optical"]
    track: Id
    offset: Amount
    direction: Direction
    range: Positive
    mode: Literal["push", "query"] = "push"
    # For pictures: where the vehicle is (left, top, width, height), metres a pixel there, and which way is further off.
    region: Region | None = None
    scale: Annotated[float, Meta(ge=0.0001, le=0.08)] | None = None
    away: Literal["right", "left", "up", "down"] = "right"


class Vehicle(Element, frozen=True):
    id: Id
    length: Positive
    axles: Annotated[int, Meta(ge=1, le=2000)]
    front_overhang: Amount
    rear_overhang: Amount
    max_speed: Positive
    max_reverse_speed: Amount
    acceleration: Positive
    braking: Positive


class Network(Element, frozen=True):
    """One area: what one control room supervises."""

    format: int
    id: Annotated[str, Meta(max_length=64, pattern=r"^[-a-zA-Z0-9_]+\Z")]
    tracks: tuple[Track, ...]
    name: Text = ""
    timezone: Text = "UTC"
    rules: Rules = Rules()
    links: tuple[Joint, ...] = ()
    switches: tuple[Switch, ...] = ()
    buffer_stops: tuple[TrackEnd, ...] = ()
    blocks: tuple[Block, ...] = ()
    beacons: tuple[Beacon, ...] = ()
    signals: tuple[Signal, ...] = ()
    stations: tuple[Station, ...] = ()
    yard_sensors: tuple[YardSensor, ...] = ()
    vehicles: tuple[Vehicle, ...] = ()
    diagram: Shifts | None = None  # only for drawing; the twin never reads it
