"""The types of event by name, and checking one against its type."""

from collections.abc import Mapping
from typing import Any

import msgspec

from twin.events import alarms, detection, people, radio_block, reservations, services, trains, yard  # noqa: F401  (`_kinds` finds their classes)
from twin.events.base import (
    Event,
)
from twin.outcome import Refusal
from twin.times import parse_time
from twin.track.network import in_plain_words


def _kinds(base: type[Event]) -> list[type[Event]]:
    """The classes that nothing builds on."""
    return [kind for child in base.__subclasses__() for kind in _kinds(child)] or [base]


EVENTS = {str(kind.__struct_config__.tag): kind for kind in _kinds(Event)}
FIELD_TYPES = frozenset(name for name, kind in EVENTS.items() if kind.sender in ("field", "either"))
SERVER_TYPES = frozenset(name for name, kind in EVENTS.items() if kind.sender == "server")
ASKING_TYPES = frozenset(name for name, kind in EVENTS.items() if kind.asks)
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
