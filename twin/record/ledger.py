"""The part of the memory that is stored as it is decided, and put back over whatever a replay makes of the events."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import msgspec

from twin import snapshots
from twin.core import Twin
from twin.features.alarms import life
from twin.features.alarms.state import Alarm, Alarms
from twin.features.trains import presence
from twin.installed import DECIDED, DECIDED_TABLES
from twin.kernel.outcome import Json
from twin.railway import EVERYTHING

Key = tuple[str, str]  # a field of the memory, and an entry if it is a table

_encode = snapshots.encode


class Page(msgspec.Struct, omit_defaults=True):
    """What a run of events decided."""

    format: int
    serial: int
    refused: dict[int, str] = {}  # an event's place in the run, from 0: the reason
    memory: msgspec.Raw = msgspec.Raw(b"{}")  # the fields and entries that changed
    gone: list[Key] = []


class Ledger:
    """Follows one twin. After each run of events, call `write` if they are new and `uphold` if they are not."""

    def __init__(self, twin: Twin) -> None:
        self._twin = twin
        twin.railway.decided.clear()
        self._kept = {key: value for key in self._all() if (value := self._present(key)) is not None}

    def write(self, refused: dict[int, str]) -> Page | None:
        """None if nothing was decided."""
        changed: Json = defaultdict(dict)
        gone = []
        for key in sorted(self._marked()):
            (field, name), value = key, self._present(key)
            if _is_exact(key) and value == self._kept.get(key):
                continue
            self._keep(key, value)
            if value is None:
                gone.append(key)
            elif field in DECIDED:
                changed[field] = msgspec.Raw(value)
            else:
                changed[field][name] = msgspec.Raw(value)
        if not (changed or gone or refused):
            return None
        return Page(snapshots.FORMAT, self._twin.railway.memory.serial, refused, msgspec.Raw(_encode(changed)), gone)

    def uphold(self, page: Page | None) -> bool:
        """Make the twin agree with what was written for this run. True if it did not."""
        recorded = _entries(page) if page else {}
        for key, value in recorded.items():
            self._keep(key, value)
        wanted = recorded | {key: self._kept.get(key) for key in self._marked() if _is_exact(key)}
        if page:
            memory = self._twin.railway.memory
            memory.serial = max(memory.serial, page.serial)
        return self._put({key: value for key, value in wanted.items() if value != self._present(key)})

    def before(self, key: Key) -> Any:
        """An entry as it was when the ledger was last written or upheld; None if there was none."""
        return _decoded(key, self._kept[key]) if key in self._kept else None

    def _marked(self) -> set[Key]:
        marks = self._twin.railway.decided
        keys = marks.union((field, "") for field in DECIDED)
        marks.clear()
        return keys.union(self._all(), self._kept) - {EVERYTHING} if EVERYTHING in keys else keys

    def _all(self) -> Iterable[Key]:
        yield from ((field, "") for field in DECIDED)
        for field in DECIDED_TABLES:
            yield from ((field, name) for name in getattr(self._twin.railway.memory, field))

    def _present(self, key: Key) -> bytes | None:
        field, name = key
        value = getattr(self._twin.railway.memory, field)
        if field in DECIDED:
            return _encode(value)
        return _encode(value[name]) if name in value else None

    def _keep(self, key: Key, value: bytes | None) -> None:
        if value is None:
            self._kept.pop(key, None)
        elif _is_exact(key):
            self._kept[key] = value

    def _put(self, wanted: dict[Key, bytes | None]) -> bool:
        railway, differed = self._twin.railway, False
        for key, value in sorted(wanted.items()):
            (field, name), entry = key, None if value is None else _decoded(key, value)
            if value is not None and _encode(entry) == self._present(key):
                continue  # only the way of writing it has changed
            if field == "alarms" and not _outranks(entry, railway.parts[Alarms].alarms.get(name)):
                continue
            differed = True
            if field in DECIDED:
                setattr(railway.memory, field, entry)
            elif entry is not None:
                getattr(railway.memory, field)[name] = entry
            elif field == "trains":
                presence.take_off(railway, name, "")
            else:
                del getattr(railway.memory, field)[name]
            if isinstance(entry, Alarm):
                life.wake(railway, entry, railway.now)
        if differed:
            self._twin.reconsider()
        return differed


def _is_exact(key: Key) -> bool:
    """Other entries are kept only as a command left them: reports go on changing them."""
    return key[0] in DECIDED or key[0] in DECIDED_TABLES


def _outranks(recorded: Alarm | None, present: Alarm | None) -> bool:
    """An alarm that was raised stays raised, and one that was dealt with stays so. But the new rules may add some."""
    if recorded is None:
        return False
    if present is None:
        return recorded.active or not recorded.acknowledged
    dealt_with = (recorded.acknowledged, recorded.shelf) != (present.acknowledged, present.shelf)
    return recorded.active > present.active or (dealt_with and recorded.active == present.active)


def _entries(page: Page) -> dict[Key, bytes | None]:
    text = page.memory if page.format == snapshots.FORMAT else _encode(snapshots.migrated(page.format, page.memory))
    found: dict[Key, bytes | None] = dict.fromkeys(page.gone)
    for field, value in msgspec.json.decode(text, type=dict[str, msgspec.Raw]).items():
        if field in DECIDED:
            found[field, ""] = bytes(value)
        else:
            entries = msgspec.json.decode(value, type=dict[str, msgspec.Raw])
            found.update({(field, name): bytes(entry) for name, entry in entries.items()})
    return found


def _decoded(key: Key, value: bytes) -> Any:
    field, name = key
    raw = msgspec.Raw(value)
    memory = snapshots.read(snapshots.FORMAT, _encode({field: raw if field in DECIDED else {name: raw}}))
    return getattr(memory, field) if field in DECIDED else getattr(memory, field)[name]
