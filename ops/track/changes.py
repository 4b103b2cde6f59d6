"""How a draft differs from the revision in force."""

from typing import Any

from ops.track.models import Area
from twin.track.file import load_network
from twin.track.network import Network

SHOWN = 12
LISTS = {
    "tracks": "Tracks",
    "links": "Links",
    "switches": "Switches",
    "buffer_stops": "Buffer stops",
    "blocks": "Blocks",
    "beacons": "Beacons",
    "signals": "Signals",
    "stations": "Stations",
    "yard_sensors": "Yard sensors",
    "vehicles": "Vehicles",
}


def live_network(area: Area) -> Network | None:
    return load_network(area.live_revision.network) if area.live_revision else None


def differences(old: Network, new: Network) -> list[str]:
    """One line for each kind of change."""
    figures = [(name, getattr(old, name), getattr(new, name)) for name in ("name", "timezone")]
    figures += [(name, getattr(old.rules, name), getattr(new.rules, name)) for name in new.rules.__struct_fields__]
    lines = [
        f"{name.replace('_', ' ').capitalize()}: {_shown(was)} → {_shown(now)}"
        for name, was, now in figures
        if was != now
    ]
    for key, title in LISTS.items():
        before, after = _by_name(getattr(old, key)), _by_name(getattr(new, key))
        for verb, names in (
            ("added", [name for name in after if name not in before]),
            ("changed", [name for name in after if name in before and after[name] != before[name]]),
            ("removed", [name for name in before if name not in after]),
        ):
            if names:
                more = f" and {len(names) - SHOWN} more" if len(names) > SHOWN else ""
                lines.append(f"{title} {verb}: {', '.join(names[:SHOWN])}{more}")
    return lines


def _by_name(elements: tuple[Any, ...]) -> dict[str, object]:
    """Links and buffer stops have no id: they go by their track ends."""
    return {" – ".join(e) if isinstance(e, tuple) else getattr(e, "id", e): e for e in elements}


def _shown(value: object) -> object:
    return "(empty)" if value in (None, "") else value
