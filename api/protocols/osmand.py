"""The OsmAnd protocol, as Traccar Client and many trackers speak it, turned into `gnss` events."""

import math
from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any

import msgspec

KNOT = 1852 / 3600  # metres a second
_MILLISECONDS = 1e11  # as seconds, this would be the year 5138


class Unreadable(Exception):
    """Its text is a sentence for whoever set the tracker up."""


class _Coordinates(msgspec.Struct):
    latitude: float
    longitude: float
    accuracy: float | None = None
    speed: float | None = None


class _Location(msgspec.Struct):
    timestamp: str | float
    coords: _Coordinates


class _Body(msgspec.Struct):
    device_id: str | int
    location: _Location | list[_Location]


def from_form(fields: Mapping[str, str], now: float) -> list[dict[str, Any]]:
    """Query or form parameters. Speed is in knots."""
    if not (train := fields.get("id") or fields.get("deviceid")):
        raise Unreadable("`id` or `deviceid` must give the train's id.")
    if fields.get("valid", "").lower() in ("false", "0"):
        raise Unreadable("The tracker says that it has no fix.")
    given = dict(zip(("lat", "lon"), fields.get("location", "").split(",", 1), strict=False)) | dict(fields)
    lat, lon, accuracy, knots = (_number(given, name) for name in ("lat", "lon", "accuracy", "speed"))
    if lat is None or lon is None:
        raise Unreadable("`lat` and `lon` are both needed.")
    at = _time(fields["timestamp"]) if fields.get("timestamp") else now
    return [_event(train, at, _Coordinates(lat, lon, accuracy, None if knots is None else knots * KNOT))]


def from_json(body: bytes) -> list[dict[str, Any]]:
    """What Traccar Client sends from version 9. Speed is in metres a second."""
    try:
        sent = msgspec.json.decode(body, type=_Body)
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise Unreadable(f"The body is not a tracker's JSON: {error}.") from None
    locations = sent.location if isinstance(sent.location, list) else [sent.location]
    events = [_event(str(sent.device_id), _time(one.timestamp), one.coords) for one in locations]
    return sorted(events, key=lambda event: event["at"])


def _event(train: str, at: float, fix: _Coordinates) -> dict[str, Any]:
    event = {"type": "gnss", "at": at, "train": train, "lat": fix.latitude, "lon": fix.longitude}
    # Phones give -1 for a figure that they lack, and an accuracy of 0.
    if fix.accuracy is not None and fix.accuracy > 0:
        event["accuracy"] = fix.accuracy
    if fix.speed is not None and fix.speed >= 0:
        event["speed"] = round(fix.speed, 3)
    return event


def _number(fields: Mapping[str, str], name: str) -> float | None:
    if not (text := fields.get(name)):
        return None
    try:
        if math.isfinite(number := float(text)):
            return number
    except ValueError:
        pass
    raise Unreadable(f"`{name}` must be a number, not {text[:40]!r}.")


def _time(value: str | float) -> float:
    try:
        number = float(value)
    except ValueError:
        text = str(value)
        if "T" in text:
            text = text.replace(" ", "+")  # an offset whose + was not escaped
        try:
            moment = datetime.fromisoformat(text)
            return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
        except (ValueError, OverflowError):
            number = math.nan
    if not math.isfinite(number):
        raise Unreadable(f"`timestamp` must be Unix seconds, milliseconds or ISO 8601, not {str(value)[:40]!r}.")
    return number / 1000 if number >= _MILLISECONDS else number
