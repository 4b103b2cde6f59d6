"""The stored form of the memory: its format, its checksum, and the migrations from earlier formats.

A field that is renamed, dropped or given another meaning or default needs a new format, and a migration to it.
"""

import zlib
from collections.abc import Callable

import msgspec

from twin.memory import Memory
from twin.outcome import Json

FORMAT = 2

# By the format that each one reads. It changes the memory in place, as plain JSON. It is also given the pieces that
# the ledger stores, so any field or entry may be missing.
MIGRATIONS: dict[int, Callable[[Json], None]] = {
    1: lambda memory: None,  # format 2 added the checksum
}


class _Snapshot(msgspec.Struct):
    format: int
    memory: msgspec.Raw
    checksum: int | None = None


def dump(memory: Memory) -> bytes:
    return _sealed(FORMAT, msgspec.json.encode(memory))


def load(data: bytes) -> Memory:
    """Raises ValueError, with the cause, unless all of it can be read."""
    snapshot = msgspec.json.decode(data, type=_Snapshot)
    unchecked = snapshot.checksum is None and snapshot.format == 1
    if not unchecked and snapshot.checksum != _checksum(snapshot.format, snapshot.memory):
        raise ValueError("It does not match its checksum.")
    return read(snapshot.format, snapshot.memory)


def with_checksum(data: bytes) -> bytes:
    """For a snapshot that has none, or whose JSON has been laid out anew. Nothing is migrated."""
    snapshot = msgspec.json.decode(data, type=_Snapshot)
    return _sealed(snapshot.format, bytes(snapshot.memory))


def read(format: int, text: bytes | msgspec.Raw) -> Memory:
    return msgspec.json.decode(text if format == FORMAT else msgspec.json.encode(migrated(format, text)), type=Memory)


def migrated(format: int, text: bytes | msgspec.Raw) -> Json:
    if not 1 <= format <= FORMAT:
        raise ValueError(f"It has format {format}, and this release reads up to {FORMAT}.")
    memory = msgspec.json.decode(text, type=Json)
    for step in range(format, FORMAT):
        MIGRATIONS[step](memory)
    return memory


def _sealed(format: int, memory: bytes) -> bytes:
    return msgspec.json.encode(_Snapshot(format, msgspec.Raw(memory), _checksum(format, memory)))


def _checksum(format: int, memory: bytes | msgspec.Raw) -> int:
    return zlib.crc32(memoryview(memory), format)
