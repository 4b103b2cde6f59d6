"""Which of a sender's events enter the journal, and in what form.

An event that the twin will refuse is journaled all the same if it can be: it has used up a number, and one from the
future must make the twin distrust its block. The checks are run here too only so that the answer can name it.
"""

import hashlib
from collections.abc import Container
from typing import Any, NamedTuple

from api import limits
from api.auth.scopes import ANYTHING, Scope
from api.intake.decoding import Decoded, flaw_in
from ops.journal.entries import Event
from twin import events
from twin.kernel.outcome import Refusal
from twin.kernel.texts import english, say
from twin.railway.events import Event as Checked
from twin.track.graph import Graph

STAMPS = ("received", "gateway", "by", "cab", "automatic")
FROM_THE_ADMIN = frozenset({"templates.set"})  # needs a permission, and must match what the admin shows


class Known(NamedTuple):
    """What events may name."""

    graph: Graph
    vehicles: Container[str]


class FieldBatch:
    """One gateway's request or frame: `events` for the journal, and afterwards the acknowledgement."""

    def __init__(self, batch: list[Decoded], gateway: str, known: Known, scope: Scope = ANYTHING) -> None:
        self.events: list[Event] = []
        self._graph = known.graph
        self._sound: list[tuple[int, Checked]] = []
        self._rejected: list[dict[str, Any]] = []
        self._acked: int | None = None
        for index, decoded in enumerate(batch):
            seq = _seq_of(decoded.value)
            if seq is not None:
                self._acked = max(seq, self._acked or 0)
            event = None
            try:
                event = _admit_report(decoded, scope)
                checked = events.decode(event)
                checked.check_names(known.graph, known.vehicles)
                self._sound.append((index, checked))
            except Refusal as refusal:
                self._reject(index, seq, refusal)
                if seq is not None and (event is None or "at" not in event):  # the journal would supply an `at`
                    event = _placeholder(decoded, refusal)
            if event is not None and (seq is not None or "at" in event):
                event["gateway"] = gateway
                self.events.append(event)

    def acknowledgement(self, received: float) -> dict[str, Any]:
        for index, event in self._sound:
            try:
                event.check_clock(received, self._graph)
            except Refusal as refusal:
                self._reject(index, event.seq, refusal)
        return {"acked": self._acked, "rejected": sorted(self._rejected, key=lambda item: item["index"])}

    def _reject(self, index: int, seq: int | None, refusal: Refusal) -> None:
        self._rejected.append({"index": index, "seq": seq, "reason": refusal.reason, "detail": english(refusal.detail)})


def _admit_report(decoded: Decoded, scope: Scope) -> Event:
    event = admit(decoded, events.FIELD_TYPES)
    if event["type"] == "switch.command" and event.get("train") is None:
        raise Refusal(
            "forbidden", say("`switch.command` with no `train` is a dispatcher's; a gateway may not send it.")
        )
    if scope.is_narrow:
        scope.check(event)
    return event


def admit_command(decoded: Decoded, by: str) -> Event:
    """Raises Refusal. All else about a command is for the twin to judge, so that its refusals are on record too."""
    event = admit(decoded, events.COMMAND_TYPES)
    if event["type"] in FROM_THE_ADMIN:
        raise Refusal(
            "forbidden", say("`{kind}` is sent by the admin pages. Make the change there.", kind=event["type"])
        )
    return {name: value for name, value in event.items() if name not in ("seq", "boot")} | {"by": by}


def admit(decoded: Decoded, allowed: Container[str]) -> Event:
    """The event without any stamps of its sender's own. Raises Refusal if it must not be journaled as it is."""
    if decoded.flaw:
        raise Refusal("invalid", decoded.flaw)
    event: Event = decoded.value
    kind = event.get("type")
    if not isinstance(kind, str):
        raise Refusal("invalid", say("An event needs a `type`, as text."))
    if kind not in allowed:
        if kind in events.COMMAND_TYPES:
            raise Refusal("forbidden", say("`{kind}` is a dispatcher's command; a gateway may not send it.", kind=kind))
        if kind in events.FIELD_TYPES:
            raise Refusal(
                "forbidden", say("`{kind}` is a report from the field; only a gateway may send it.", kind=kind)
            )
        raise Refusal("invalid", say("`{kind}` is not a type of event that can be sent.", kind=kind[:60]))
    for stamp in STAMPS:
        event.pop(stamp, None)
    return event


def _seq_of(event: object) -> int | None:
    seq = event.get("seq") if isinstance(event, dict) else None
    return seq if type(seq) is int and 0 <= seq <= limits.LARGEST_INTEGER else None


def _placeholder(decoded: Decoded, refusal: Refusal) -> Event:
    """Stands in for a numbered event, or the twin would take the next number for a sign of loss."""
    boot = decoded.value.get("boot")
    return {
        "type": "rejected",
        "reason": refusal.reason,
        "detail": english(refusal.detail),
        "digest": hashlib.sha256(decoded.source).hexdigest()[:16],
        "seq": decoded.value["seq"],
        **({"boot": boot} if isinstance(boot, str) and len(boot) <= limits.BOOT_LENGTH and not flaw_in(boot) else {}),
    }
