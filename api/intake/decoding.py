"""From bytes to events, such that one unreadable event does not take its batch with it."""

import json
import math
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import msgspec

from api import limits
from api.refusals import Refused
from twin.kernel.texts import say

_split_strictly = msgspec.json.Decoder(list[msgspec.Raw]).decode
_TOKEN = re.compile(rb'"(?:[^"\\]++|\\.)*+"?|[\[\]{},]|[^"\[\]{},]++', re.DOTALL)
_SURROGATE = re.compile("[\ud800-\udfff]")
_OUTLINE = bytes.maketrans(b"123456789{", b"000000000[")
_MANY_DIGITS = b"0" * len(str(limits.LARGEST_INTEGER))
_TOO_DEEP = say("is nested more than {n} deep", n=limits.DEPTH)


class Decoded(NamedTuple):
    value: Any  # with a flaw, only good for finding `seq` and `boot`
    flaw: str | None
    source: bytes


def decode_batch(body: bytes) -> list[Decoded]:
    """Raises Refused if the body as a whole is no list, or too big."""
    if len(body) > limits.BATCH_BYTES:
        raise too_large()
    if body.lstrip()[:1] != b"[":
        raise Refused(400, "invalid", "Send a JSON list of events, even for a single one.")
    try:
        pieces = [bytes(piece) for piece in _split_strictly(body)]
    except (msgspec.DecodeError, UnicodeError, RecursionError):
        pieces = list(_split_leniently(body.strip()))
    if len(pieces) > limits.BATCH_EVENTS:
        raise Refused(413, "too_large", f"A batch may hold at most {limits.BATCH_EVENTS} events.")
    return [decode_event(piece) for piece in pieces]


def too_large() -> Refused:
    return Refused(413, "too_large", f"A batch may be at most {limits.BATCH_BYTES} bytes.")


def decode_event(source: bytes) -> Decoded:
    """Raises Refused if it is not JSON even by a generous reading."""
    try:
        value, suspect = msgspec.json.decode(source), _may_hide_a_flaw(source)
    except (msgspec.DecodeError, UnicodeError, RecursionError):
        value, suspect = _read_leniently(source), True
    if not isinstance(value, dict):
        return Decoded(value, say("An event must be a JSON object."), source)
    if len(source) > limits.EVENT_BYTES:
        return Decoded(value, say("An event may be at most {n} bytes.", n=limits.EVENT_BYTES), source)
    for name, item in value.items() if suspect else ():
        if flaw := flaw_in(name):
            return Decoded(value, say("A field's name {problem}.", problem=flaw), source)
        if flaw := flaw_in(item):
            return Decoded(value, say("`{key}` {problem}.", key=name[:60], problem=flaw), source)
    return Decoded(value, None, source)


def flaw_in(value: object, depth: int = 1) -> str | None:
    """What would keep a value from being stored and read back alike on every database."""
    if isinstance(value, str):
        if "\0" in value:
            return say("holds a NUL character")
        return None if value.isascii() or not _SURROGATE.search(value) else say("holds text that is not valid Unicode")
    if isinstance(value, float):
        return None if math.isfinite(value) else say("holds a number that is not finite")
    if isinstance(value, int):
        return None if abs(value) <= limits.LARGEST_INTEGER else say("holds an integer that does not fit 64 bits")
    if isinstance(value, list | dict):
        if depth >= limits.DEPTH:
            return _TOO_DEEP
        for item in value if isinstance(value, list) else (*value, *value.values()):
            if flaw := flaw_in(item, depth + 1):
                return flaw
    return None


def _may_hide_a_flaw(strict_json: bytes) -> bool:
    """A strict reading lets only these through: an escaped NUL, a long integer, deep nesting."""
    outline = strict_json.translate(_OUTLINE)
    return b"\\u0000" in strict_json or _MANY_DIGITS in outline or outline.count(b"[") > limits.DEPTH


def _split_leniently(body: bytes) -> Iterator[bytes]:
    """Cut a list at its own commas without reading what lies between."""
    depth, start = 0, 1
    for token in _TOKEN.finditer(body):
        mark = token[0]
        depth += (mark in (b"[", b"{")) - (mark in (b"]", b"}"))
        if depth == 0:
            if mark != b"]" or token.end() != len(body):
                break
            yield body[start : token.start()].strip()
            return
        if depth == 1 and mark == b",":
            yield body[start : token.start()].strip()
            start = token.end()
    raise Refused(400, "invalid", "The body is not valid JSON: its brackets or quotes do not match.")


def _read_leniently(source: bytes) -> Any:
    """Read NaN, broken Unicode and absurd sizes as values that `flaw_in` will then name."""
    kept, depth = [], 0
    for token in _TOKEN.findall(source):
        depth -= token in (b"]", b"}")
        if depth <= limits.DEPTH:  # one level too many survives, empty
            kept.append(token)
        depth += token in (b"[", b"{")
    try:
        text = b"".join(kept).decode(errors="surrogateescape")
        return json.loads(text, parse_int=lambda digits: int(digits[:30]), strict=False)
    except (ValueError, RecursionError) as error:
        raise Refused(400, "invalid", f"The body is not valid JSON: {getattr(error, 'msg', error)}.") from None
