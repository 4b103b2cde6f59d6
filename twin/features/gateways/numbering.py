"""Telling a gateway's new events from repeats, and noticing when some are missing."""

import zlib
from typing import Any

import msgspec

from twin.kernel.parts import NEVER
from twin.railway.railway import Turn
from twin.railway.state import GatewayState, Numbering

_REMEMBERED = 256  # digests for each boot; an older number is judged by its time
_BOOTS = 3
_STAMPS = ("received", "gateway", "by")


def digest(raw: dict[str, Any]) -> int:
    """A fingerprint of what the gateway itself sent."""
    content = raw.copy()
    for stamp in _STAMPS:
        content.pop(stamp, None)
    if content.get("type") == "rejected":
        content.pop("at", None)  # the intake's stand-in is dated afresh each time
    elif content.get("type") == "scan":  # the journal lets go of these, and a replay must still know a repeat
        content.pop("samples", None)
        content.pop("image", None)
    try:
        return zlib.crc32(msgspec.json.encode(content, order="sorted"))
    except (ValueError, TypeError, OverflowError, RecursionError):
        return 0


def judge(gateway: GatewayState, raw: dict[str, Any], at: float | None) -> Turn:
    """Take note of the event's `boot` and `seq`. A malformed event has used up its number too."""
    boot, seq = raw.get("boot"), raw.get("seq")
    if not isinstance(boot, str) or len(boot) > 200:
        boot = gateway.boot or ""
    elif not boot.isascii():
        boot = ascii(boot)  # any text must survive a snapshot
    changed = gateway.boot is not None and boot != gateway.boot
    known = boot in gateway.boots
    current = gateway.boots.get(gateway.boot or "")
    if not known:
        gateway.boots[boot] = Numbering()
        if len(gateway.boots) > _BOOTS:
            del gateway.boots[next(name for name in gateway.boots if name != gateway.boot)]
    numbered = type(seq) is int and 0 <= seq <= 2**53
    turn = _number(gateway.boots[boot], raw["seq"], digest(raw), at) if numbered else "next"
    if changed and known and numbered and turn != "reused":  # a straggler from before the restart, or not?
        heard_to = max(gateway.heard_to, current.latest_at if current else NEVER)
        if turn == "repeat" or at is None or at <= heard_to:
            return "repeat" if turn == "repeat" else "outdated"
    gateway.boot = boot
    return "restarted" if changed else turn


def _number(numbering: Numbering, seq: int, fingerprint: int, at: float | None) -> Turn:
    earlier = numbering.digests.get(seq)
    if earlier == fingerprint:
        return "repeat"
    turn: Turn
    if numbering.last is None or seq == numbering.last + 1:
        turn = "next"
    elif seq > numbering.last:
        turn = "skipped"
    elif earlier is not None or (at is not None and at > numbering.latest_at):
        turn = "reused"
        numbering.forgotten = min(numbering.forgotten, seq - 1)
    elif seq <= numbering.forgotten:
        return "repeat"
    else:
        known = numbering.digests.numbers()
        turn = "late" if all(n in known for n in range(seq + 1, numbering.last)) else "outdated"
    if turn not in ("late", "outdated"):
        numbering.last = seq
    if at is not None and at > numbering.latest_at:
        numbering.latest_at = at
    if earlier is not None:
        numbering.digests.remove(seq)
    numbering.digests.add(seq, fingerprint)
    if len(numbering.digests) > _REMEMBERED:
        oldest = numbering.digests.drop_oldest()
        if numbering.last is not None and oldest <= numbering.last:
            numbering.forgotten = max(numbering.forgotten, oldest)
    return turn
