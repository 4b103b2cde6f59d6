"""The base of all that is stored, and dating it back when the clock is set back."""

from collections.abc import Callable
from typing import Any, ClassVar

from msgspec import Struct
from msgspec.structs import replace

NEVER = -1e9  # earlier than any event, and still a JSON number


class Part(Struct, omit_defaults=True, forbid_unknown_fields=True):
    """A snapshot holds exactly its fields, so a new one needs a default, and a changed one a migration."""

    aged: ClassVar[tuple[str, ...]] = ()  # times that the twin reasons from: they go back with the clock
    written: ClassVar[tuple[str, ...]] = ()  # times that people have read: they stay, unless that is in the future
    decided: ClassVar[tuple[str, ...]] = ()  # of a feature's state: what only a decision changes. The ledger stores it


def redated(part: Any, seconds: float, now: float) -> Any:
    """A copy of some part of the memory, that much older."""
    if isinstance(part, dict):
        return {key: redated(value, seconds, now) for key, value in part.items()}
    if isinstance(part, list):
        return [redated(value, seconds, now) for value in part]
    if not isinstance(part, Struct):
        return part
    fields = {name: redated(getattr(part, name), seconds, now) for name in part.__struct_fields__}
    for name in getattr(part, "aged", ()):
        fields[name] = _each(fields[name], lambda time: time if time < 0 else max(0.0, time - seconds))
    for name in getattr(part, "written", ()):
        fields[name] = _each(fields[name], lambda time: min(time, now))
    return replace(part, **fields)


def _each(times: Any, change: Callable[[float], float]) -> Any:
    """A field is a time, a table of times, or a list of samples that each begin with one."""
    if isinstance(times, dict):
        return {key: _each(value, change) for key, value in times.items()}
    if isinstance(times, list):
        return [(change(time), *rest) for time, *rest in times]
    return None if times is None else change(times)
