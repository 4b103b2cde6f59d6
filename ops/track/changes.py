"""How one state of an area's track data differs from another, element by element."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import msgspec

from ops import track_words
from ops.track.models import Area
from twin.kernel.texts import Sentence, a_few, capital, joined, say
from twin.track import network as file
from twin.track.checks import link_name
from twin.track.file import dump_network, load_network
from twin.track.network import Network

Plain = Mapping[str, Any]  # a network file as JSON values, checked or not

SHOWN = 12
LISTS: dict[str, tuple[str, type[file.Element] | None]] = {
    "tracks": ("Track", file.Track),
    "links": ("Link", None),
    "switches": ("Switch", file.Switch),
    "buffer_stops": ("Buffer stop", None),
    "blocks": ("Block", file.Block),
    "beacons": ("Beacon", file.Beacon),
    "signals": ("Signal", file.Signal),
    "stations": ("Station", file.Station),
    "yard_sensors": ("Yard sensor", file.YardSensor),
    "vehicles": ("Vehicle", file.Vehicle),
}
_UNITS = {
    "m": "length offset range front_overhang rear_overhang unknown_margin position_tolerance gnss_threshold separation",
    "m/s": "speed_limit max_speed max_reverse_speed top_speed",
    "m/s²": "acceleration braking",
    "s": "detection_delay clock_tolerance cycle report_timeout link_timeout scan_timeout",
}
_UNIT = {name: f" {unit}" for unit, names in _UNITS.items() for name in names.split()}


class Row(NamedTuple):
    table: str  # a key of LISTS, or "rules" for the area itself
    noun: str
    subject: str
    verb: str
    fields: list[tuple[str, str, str]]  # name, old value, new value


def live_network(area: Area) -> Network | None:
    return load_network(area.live_revision.network) if area.live_revision else None


def in_force(area: Area) -> dict[str, Any]:
    """With the area's own name and zone, which release 0.1.0 let differ from its revision's."""
    return area.live_revision.network | {"name": area.name, "timezone": area.timezone} if area.live_revision else {}


def unpublished(area: Area, draft: Plain) -> list[Row]:
    layout = [] if area.draft_diagram is None else redrawn(area.diagram, area.draft_diagram)
    return compare(in_force(area), draft) + layout


def redrawn(old: Plain, new: Plain) -> list[Row]:
    """Between two layouts of the diagram."""
    return [Row("tracks", "Track", name, "redrawn", []) for name in {**old, **new} if old.get(name) != new.get(name)]


def compare(old: Plain, new: Plain) -> list[Row]:
    """The order of elements and the diagram's layout are no difference."""
    settings = _fields(_settings(old), _settings(new))
    rows = [Row("rules", "Area", "", "changed", settings)] if settings else []
    for table, (noun, struct) in LISTS.items():
        before, after = (dict(_elements(plain.get(table, ()), struct)) for plain in (old, new))
        for verb, names in (
            ("added", [name for name in after if name not in before]),
            ("changed", [name for name in after if name in before and after[name] != before[name]]),
            ("removed", [name for name in before if name not in after]),
        ):
            rows += [Row(table, noun, n, verb, _fields(before.get(n, {}), after.get(n, {}))) for n in names]
    return rows


def summary(rows: list[Row]) -> list[str]:
    """One line for each kind of change."""
    lines: list[str] = []
    groups: dict[str, list[str]] = {}
    for row in rows:
        if row.table == "rules":
            for name, *values in row.fields:
                was, now = (value or say("(empty)") for value in values)
                lines.append(say("{name}: {was} → {now}", name=capital(track_words.noun(name)), was=was, now=now))
        else:
            groups.setdefault(
                track_words.HEADINGS[f"{row.table.replace('_', ' ').capitalize()} {row.verb}"], []
            ).append(row.subject)
    return lines + [joined(": ", (title, a_few(names, SHOWN))) for title, names in groups.items()]


def differences(old: Network, new: Network) -> list[str]:
    layout = [] if new.diagram is None else redrawn(old.diagram or {}, new.diagram)
    kept = {track.id for track in new.tracks}
    return summary(compare(dump_network(old), dump_network(new)) + [row for row in layout if row.subject in kept])


def _settings(plain: Plain) -> dict[str, Any]:
    named = {"name": plain.get("name", ""), "timezone": plain.get("timezone", "UTC")}
    return named | _defaults(file.Rules) | dict(plain.get("rules", {}))


def _defaults(struct: type[file.Element]) -> dict[str, Any]:
    return {
        f.encode_name: None if f.default is msgspec.NODEFAULT else f.default for f in msgspec.structs.fields(struct)
    }


def _elements(items: Any, struct: type[file.Element] | None) -> Iterator[tuple[str, dict[str, Any]]]:
    defaults = _defaults(struct) if struct else {}
    for item in items:
        if struct is None:
            yield item if isinstance(item, str) else link_name(item), {}
        else:  # a file leaves out what is empty or usual, and the draft's tables do not
            given = (defaults | item).items()
            yield (
                item["id"],
                {key: value for key, value in given if key != "id" and value not in (None, "", (), [], {})},
            )


def _fields(old: Plain, new: Plain) -> list[tuple[str, str, str]]:
    return [
        (key.replace("_", " "), _shown(key, old.get(key)), _shown(key, new.get(key)))
        for key in {**old, **new}
        if old.get(key) != new.get(key)
    ]


def _shown(key: str, value: Any) -> str:
    if value is None:
        return ""
    if key in ("spans", "platforms"):
        lines = [f"{s['id'] + ': ' if 'id' in s else ''}{s['track']} {s['from']:.10g}–{s['to']:.10g} m" for s in value]
    elif key == "positions":
        lines = [
            joined(": ", (name, ", ".join(map(link_name, joints)) or say("nowhere"))) for name, joints in value.items()
        ]
    elif key == "flank":
        lines = [f"{name}: {other} {lie}" for name, needs in value.items() for other, lie in needs.items()]
    elif key == "location":
        lines = [f"{value['track']} {value['offset']:.10g} m"]
    elif key == "geometry":
        lines = [say("{n} points, from {first} to {last}", n=len(value), first=value[0], last=value[-1])]
    elif key == "km":
        lines = [say("{first:.10g} to {last:.10g}", first=value[0], last=value[1])]
    elif key == "km_breaks":
        lines = [
            say("at {at:.10g} m, km {before:.10g} = km {after:.10g}", at=at, before=before, after=after)
            for at, before, after in value
        ]
    else:
        lines = [f"{value:.10g}{_UNIT.get(key, '')}" if isinstance(value, int | float) else str(value)]
    return joined("\n", lines) if any(isinstance(line, Sentence) for line in lines) else "\n".join(lines)
