"""What a token may say, and whom it may speak for."""

from collections.abc import Iterable, Mapping
from typing import Any

from twin.events import EVENTS, FIELD_TYPES
from twin.kernel.outcome import Refusal
from twin.kernel.texts import by_english, say
from twin.wire import addressee

KINDS = {"train": "trains", "block": "blocks", "switch": "switches", "sensor": "sensors"}
KIND_WORDS = by_english(
    say("train"),
    say("trains"),
    say("block"),
    say("blocks"),
    say("switch"),
    say("switches"),
    say("sensor"),
    say("sensors"),
)

# The kind of device that sends each event, and the fields that name it. A train that an `occupancy` describes, or a
# block that a train reserves, is spoken about and not for.
SENDERS: dict[str, tuple[str, tuple[str, ...]]] = {
    name: ("train", ("train",)) for name in FIELD_TYPES if "train" in EVENTS[name].__struct_fields__
} | {
    "axles": ("block", ("block",)),
    "occupancy": ("block", ("block",)),
    "axles_passed": ("block", ("from", "to")),
    "switch": ("switch", ("switch",)),
    "scan": ("sensor", ("sensor",)),
    "displacement": ("sensor", ("sensor",)),
    "conditions": ("sensor", ()),
}


class Scope:
    """With no types, any field event; with no devices, any device. Naming one device shuts out all others."""

    def __init__(self, types: Iterable[str] = (), devices: Mapping[str, Iterable[str]] | None = None) -> None:
        self._devices = {kind: frozenset(names) for kind, names in (devices or {}).items() if names}
        chosen = frozenset(types) or FIELD_TYPES
        if self._devices:
            chosen = frozenset(name for name in chosen if name in SENDERS and SENDERS[name][0] in self._devices)
        self.types = chosen | {"heartbeat"}
        self.device_count = sum(map(len, self._devices.values()))
        self.is_narrow = bool(self._devices) or self.types != FIELD_TYPES
        self._kinds = {SENDERS[name][0] for name in self.types if name in SENDERS}

    def check(self, event: Mapping[str, Any]) -> None:
        """Raises Refusal. The event's type is known to be a field event's."""
        name = event["type"]
        if name not in self.types:
            raise Refusal("forbidden", f"This token may not send `{name}`.")
        if self._devices and name != "heartbeat":
            kind, fields = SENDERS[name]
            for field in fields:
                device = event.get(field)  # None is a border, or is missing, which decoding will say
                if device is not None and not (type(device) is str and device in self._devices[kind]):
                    raise Refusal("forbidden", f"This token may not speak for {kind} {str(device)[:100]}.")

    def may_receive(self, message: Mapping[str, Any]) -> bool:
        """A gateway's name may have been another token's, whose messages still come to it."""
        if (kind := addressee(message)) == "gateway":
            return True
        return kind in self._kinds and (not self._devices or message["to"] in self._devices[kind])


ANYTHING = Scope()
