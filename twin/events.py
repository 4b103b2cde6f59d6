"""The types of event by name, and checking one against its type."""

from collections.abc import Mapping
from typing import Any

from twin.installed import FEATURES
from twin.kernel.outcome import Refusal
from twin.kernel.texts import say
from twin.kernel.times import parse_time
from twin.railway.events import Event

EVENTS = FEATURES.events
FIELD_TYPES = frozenset(name for name, kind in EVENTS.items() if kind.sender in ("field", "either"))
SERVER_TYPES = frozenset(name for name, kind in EVENTS.items() if kind.sender == "server")
ASKING_TYPES = frozenset(name for name, kind in EVENTS.items() if kind.asks)
COMMAND_TYPES = frozenset(name for name, kind in EVENTS.items() if kind.sender in ("dispatcher", "either"))
_TIMES = sorted({key for kind in EVENTS.values() for key in kind.times})


def decode(raw: Any) -> Event:
    """Check an event's form. Raises a Refusal, `invalid`, that names the field."""
    if not isinstance(raw, dict):
        raise Refusal("invalid", say("An event must be a JSON object."))
    name = raw.get("type")
    if not isinstance(name, str):
        raise Refusal("invalid", say("An event needs a `type`, as text."))
    if name not in EVENTS:
        raise Refusal("invalid", say("There is no event type {kind!r}.", kind=name[:60]))
    at = _time(raw, "at")
    for key in _TIMES:
        if raw.get(key) is not None:
            raw = {**raw, key: _time(raw, key)}
    return EVENTS[name].read(raw if at is raw["at"] else {**raw, "at": at})


def _time(raw: Mapping[str, Any], key: str) -> float:
    if key not in raw:
        raise Refusal("invalid", say("An event needs `{key}`, the time when it was observed.", key=key))
    try:
        return parse_time(raw[key])
    except ValueError as error:
        raise Refusal("invalid", say("`{key}` {problem}.", key=key, problem=error)) from None
