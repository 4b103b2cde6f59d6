"""A track file that has been opened and parsed, but whose format is not yet known."""

import bz2
import gzip
import io
import json
import re
import zlib
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ops.importers.findings import Progress, TrackFileError
from ops.importers.text import decode_text
from ops.importers.xml_tree import Element, parse_xml
from twin.kernel.texts import say

LARGEST = 100 * 2**20
MOST_PARTS = 3_000_000  # tags or brackets; what parsing costs goes by these and not by bytes
_PACKED = (b"PK\x03\x04", b"\x1f\x8b", b"BZh", b"\xfd7zXZ", b"7z\xbc\xaf")


@dataclass(frozen=True)
class Source:
    path: Path
    data: bytes
    xml: Element | None = None
    json: dict[str, Any] | None = None
    progress: Progress = field(default_factory=lambda: lambda fraction, words: None)

    def has_keys(self, *keys: str) -> bool:
        return self.json is not None and all(key in self.json for key in keys)

    def has_root(self, *tags: str) -> bool:
        return self.xml is not None and self.xml.tag.lower() in tags

    @property
    def is_pbf(self) -> bool:
        return b"\x09OSMHeader" in self.data[:20]


def open_source(path: Path) -> Source:
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST + 1)
    except OSError as error:
        raise TrackFileError(say("cannot be read ({reason}).", reason=error.strerror)) from None
    if len(data) > LARGEST:
        raise TrackFileError(
            say("the file is larger than {size} MB. Export only the area that you supervise.", size=LARGEST // 2**20)
        )
    if data.startswith((b"\x1f\x8b", b"BZh")):
        data = _unpack(data)
    if data.startswith(_PACKED):
        raise TrackFileError(say("this is a compressed archive. Unpack it and give the track file inside."))
    if (source := Source(path, data)).is_pbf:
        return source
    text = decode_text(data)
    if sum(map(text.count, "<{[")) > MOST_PARTS or text.count(",") > 5 * MOST_PARTS:
        raise TrackFileError(
            say("the file has more than {n:,} elements. Export only the area that you supervise.", n=MOST_PARTS)
        )
    match text.lstrip()[:1]:
        case "":
            raise TrackFileError(say("the file is empty."))
        case "<":
            return Source(path, data, xml=parse_xml(text))
        case "/" | "#" if re.search(r"(?m)^[ \t]*\{", text):
            raise TrackFileError(say("the file begins with a comment, which JSON does not allow."))
        case "{":
            return Source(path, data, json=_parse_json(text))
    return source


def _unpack(data: bytes) -> bytes:
    packed = io.BytesIO(data)
    try:
        with bz2.BZ2File(packed) if data.startswith(b"BZh") else gzip.GzipFile(fileobj=packed) as file:
            data = file.read(LARGEST + 1)
    except (OSError, EOFError, zlib.error):
        raise TrackFileError(say("this compressed file is damaged or cut short.")) from None
    if len(data) > LARGEST:
        raise TrackFileError(
            say("it unpacks to more than {size} MB. Export only the area that you supervise.", size=LARGEST // 2**20)
        )
    return data


def _parse_json(text: str) -> dict[str, Any]:
    try:
        parsed: dict[str, Any] = json.loads(text, object_pairs_hook=_without_repeats, parse_float=_number)
    except json.JSONDecodeError as error:
        raise TrackFileError(
            say(
                "line {line}, column {column}: not valid JSON ({reason}).",
                line=error.lineno,
                column=error.colno,
                reason=error.msg,
            )
        ) from None
    except TrackFileError:
        raise
    except (RecursionError, ValueError):
        raise TrackFileError(
            say("the JSON is nested too deeply, or holds a number with thousands of digits.")
        ) from None
    return parsed


def _number(text: str) -> float:
    # Some exporters write every number with a point, and 4.0 axles are 4 axles.
    value = float(text)
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    # JSON parsers keep the last value, which would drop a whole list of blocks in silence.
    found = dict(pairs)
    if len(found) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        if "id" in found:
            raise TrackFileError(
                say(
                    "the key `{key}` is given more than once in the object with id {name!r}.", key=key, name=found["id"]
                )
            )
        raise TrackFileError(say("the key `{key}` is given more than once in one object.", key=key))
    return found
