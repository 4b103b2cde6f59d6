"""What the files have in common: nodes and ways with tags; and what the tags mean."""

import re
import unicodedata
from dataclasses import dataclass, field
from typing import NamedTuple

from ops.importers.coordinates import Point
from ops.importers.findings import Notes
from twin.kernel.texts import say
from twin.track.kilometres import parse_km

Tags = dict[str, str]
Node = int | Point  # where a format has no node ids, the place is the id

_TRACK = ("rail", "light_rail", "tram", "subway", "narrow_gauge")
_MILE = 1.609344


class Way(NamedTuple):
    id: str
    nodes: list[Node]
    tags: Tags


@dataclass
class Extract:
    notes: Notes
    points: dict[Node, Point] = field(default_factory=dict)
    tags: dict[Node, Tags] = field(default_factory=dict)
    ways: dict[str, Way] = field(default_factory=dict)

    def add_node(self, node: Node, point: Point | None, tags: Tags | None = None) -> None:
        if point:
            self.points[node] = point
        if tags and is_of_interest(tags):
            self.tags[node] = self.tags.get(node, {}) | _tidy(tags)

    def add_way(self, name: str, nodes: list[Node], tags: Tags) -> None:
        # Overpass gives a way twice, once without its tags, if two statements of the query find it.
        if is_of_interest(tags):
            self.ways[name] = Way(name, nodes, _tidy(tags))

    def nodes_tagged(self, *kinds: str) -> list[tuple[Node, Tags]]:
        found = [(n, tags) for n, tags in self.tags.items() if tags.get("railway") in kinds and n in self.points]
        return sorted(found, key=lambda item: self.points[item[0]])


def _tidy(tags: Tags) -> Tags:
    """Data that has been through a GIS may say `Rail`."""
    return tags | {key: tags[key].strip().lower() for key in ("railway", "railway:signal:direction") if key in tags}


def is_of_interest(tags: Tags) -> bool:
    return "railway" in tags or "railway:position" in tags or is_by_rail(tags)


def is_by_rail(tags: Tags) -> bool:
    """Whether a `public_transport` object is for trains or trams, and not only for buses."""
    return "public_transport" in tags and any(tags.get(m) == "yes" for m in ("train", "tram", "subway", "light_rail"))


def is_out_of_use(tags: Tags) -> bool:
    return any(tags.get(key) == "yes" for key in ("disused", "abandoned", "razed", "proposed"))


def is_track(tags: Tags) -> bool:
    return tags.get("railway") in _TRACK and tags.get("area") != "yes" and not is_out_of_use(tags)


def text(tags: Tags, *keys: str) -> str:
    """The first of these tags that is there, as one line."""
    value = next((tags[key] for key in keys if tags.get(key)), "")
    return " ".join("".join(c if c.isprintable() else " " for c in unicodedata.normalize("NFC", value[:200])).split())


def line_of(tags: Tags) -> str | None:
    return text(tags, "ref").split(";")[0].strip()[:100] or None


def speed_of(tags: Tags, notes: Notes) -> float | None:
    """The lowest of the limits given, in metres a second."""
    speeds = []
    for key in ("maxspeed", "maxspeed:forward", "maxspeed:backward"):
        for value in filter(None, tags.get(key, "").split(";")):
            written = re.fullmatch(r"\s*(\d{1,3}(?:[.,]\d+)?)\s*(mph|km/?h|kph)?\s*", value.lower())
            if written and (number := float(written[1].replace(",", "."))) >= 1:
                speeds.append(round(number * (_MILE if written[2] == "mph" else 1) / 3.6, 2))
            else:
                notes.add(say("Speed limits that are not a number are left out"), repr(value[:20]))
    return min(speeds, default=None)


def km_of(tags: Tags, notes: Notes) -> float | None:
    keys = ("railway:position:exact", "railway:position", *(["distance"] if tags.get("railway") == "milestone" else []))
    for value in filter(None, map(tags.get, keys)):
        number, miles = re.subn(r"^\s*mi:|\s*mi\s*$", "", value[:100])
        try:
            return parse_km(number) * (_MILE if miles else 1)
        except ValueError:
            notes.add(say("Kilometre marks that are not one number are left out"), repr(value[:20]))
    return None
