"""The stored form of the memory: its format, its checksum, and the migrations from earlier formats.

A field that is renamed, dropped or given another meaning or default needs a migration in its feature,
which raises the format.
"""

import zlib
from collections.abc import Callable
from typing import Any

import msgspec

from twin.installed import FEATURES, Memory
from twin.kernel import texts
from twin.kernel.outcome import Json
from twin.kernel.texts import say
from twin.railway.state import Shared

# Reads a sentence. Format 1 has only its English, whose template the caller may know how to find.
Revive = Callable[[type, Any], Any]

encode = msgspec.json.Encoder(enc_hook=texts.to_json).encode

_CHECKSUMS_SINCE = 2
_MIGRATIONS = [each for feature in FEATURES.features.values() for each in feature.migrations.items()]
FORMAT = max([_CHECKSUMS_SINCE, *(reads + 1 for reads, _ in _MIGRATIONS)])


class _Snapshot(msgspec.Struct):
    format: int
    memory: msgspec.Raw
    checksum: int | None = None


def dump(memory: Shared) -> bytes:
    return _sealed(FORMAT, encode(memory))


def load(data: bytes, revive: Revive = texts.revive) -> Shared:
    """Raises ValueError, with the cause, unless all of it can be read."""
    snapshot = msgspec.json.decode(data, type=_Snapshot)
    unchecked = snapshot.checksum is None and snapshot.format < _CHECKSUMS_SINCE
    if not unchecked and snapshot.checksum != _checksum(snapshot.format, snapshot.memory):
        raise ValueError(say("It does not match its checksum."))
    return read(snapshot.format, snapshot.memory, revive)


def with_checksum(data: bytes) -> bytes:
    """For a snapshot that has none, or whose JSON has been laid out anew. Nothing is migrated."""
    snapshot = msgspec.json.decode(data, type=_Snapshot)
    return _sealed(snapshot.format, bytes(snapshot.memory))


def read(format: int, text: bytes | msgspec.Raw, revive: Revive = texts.revive) -> Shared:
    text = text if format == FORMAT else encode(migrated(format, text))
    return msgspec.json.decode(text, type=Memory, dec_hook=revive)


def migrated(format: int, text: bytes | msgspec.Raw) -> Json:
    if not 1 <= format <= FORMAT:
        raise ValueError(f"It has format {format}, and this release reads up to {FORMAT}.")
    memory = msgspec.json.decode(text, type=Json)
    for step in range(format, FORMAT):
        for reads, migrate in _MIGRATIONS:
            if reads == step:
                migrate(memory)
    return memory


def _sealed(format: int, memory: bytes) -> bytes:
    return msgspec.json.encode(_Snapshot(format, msgspec.Raw(memory), _checksum(format, memory)))


def _checksum(format: int, memory: bytes | msgspec.Raw) -> int:
    return zlib.crc32(memoryview(memory), format)
