"""The lines of an exported events file that are not events: the twin to start from, a revision, a fault, a correction.

They have neither `type` nor `received`. Every journaled event has both, so nothing that a sender wrote can pass for
one, and `Twin.apply` refuses them.
"""

from typing import TypeGuard

import msgspec

from twin import snapshots
from twin.core import Twin
from twin.kernel.outcome import Json, Outcome
from twin.kernel.texts import say
from twin.track.file import load_network
from twin.track.network import Network


def start(snapshot: bytes) -> Json:
    return {"replay": "start", "snapshot": msgspec.Raw(snapshot)}


def revision(network: Json) -> Json:
    return {"replay": "revision", "network": network}


def fault(position: int, event: Json) -> Json:
    return {"replay": "fault", "position": position, "event": event}


def correction(snapshot: bytes, network: Json) -> Json:
    """The twin as it really went on, where today's rules make something else of the events before."""
    return {"replay": "correction", "snapshot": msgspec.Raw(snapshot), "network": network}


def is_line(line: object) -> TypeGuard[Json]:
    return isinstance(line, dict) and "replay" in line and not line.keys() & {"type", "received"}


def started(network: Network, line: Json) -> Twin:
    """Raises ValueError if the snapshot cannot be read, or is of another network."""
    try:
        twin = Twin.restore(network, snapshots.with_checksum(msgspec.json.encode(line.get("snapshot"))))
        twin.state()
    except LookupError as error:
        raise ValueError(f"It names {error}, which this network lacks.") from error
    return twin


def follow(twin: Twin, line: Json) -> Outcome:
    """Take any line but the start. Raises ValueError if it is not as the export wrote it."""
    match line:
        case {"replay": "revision", "network": dict(network)}:
            return twin.revise(load_network(network))
        case {"replay": "fault", "position": int(position), "event": {"type": _, "received": _} as event}:
            leave_out(twin, position, dict(event))
            return Outcome()
        case {"replay": "correction", "network": dict(network)}:
            twin.railway = started(load_network(network), line).railway
            return Outcome()
        case {"replay": "start"}:
            raise ValueError("Only the first line can be the start.")
    raise ValueError("It is neither a revision with its `network` nor a fault with its `position` and `event`.")


def leave_out(twin: Twin, position: int, event: Json) -> None:
    """In the place of an event that once made the twin fail."""
    sender = event.get("by") or event.get("gateway") or say("the server")
    twin.note_fault(
        say(
            "The twin failed on event {position} ({kind}, from {sender}) and left it out.",
            position=position,
            kind=event["type"],
            sender=sender,
        )
    )
    # What the event said is lost, so the gateway's reports must not be trusted until it repeats them.
    # A numbered event leaves a gap that tells the twin so. For any other, make such a gap.
    if "gateway" in event and event.get("seq") is None:
        stamps = {"at": event["received"], "received": event["received"], "gateway": event["gateway"]}
        for seq in (1, 3):
            twin.apply({"type": "heartbeat", "boot": f"fault {position}", "seq": seq, **stamps})
