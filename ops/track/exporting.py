"""Track data on its way out: as a network file, which imports unchanged, and as GeoJSON for a map."""

import json
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from msgspec.structs import replace

from ops.track.models import Area
from ops.track.store import draft_network, with_diagram
from twin.track.file import load_network, network_text
from twin.track.geography import lonlat_at, part_between
from twin.track.graph import Graph, leaving_by
from twin.track.network import Network

Json = dict[str, Any]


def chosen(area: Area, revision: int | None = None, draft: bool = False) -> Network:
    """That revision, the draft, or else what is in force. Raises Revision.DoesNotExist or NetworkError."""
    found = area.live_revision if revision is None else area.revisions.get(number=revision)
    network = draft_network(area) if draft or found is None else load_network(found.network)
    return with_diagram(replace(network, id=area.slug), area, draft=draft)


def geojson(network: Network) -> str:
    """Whatever is on track with no coordinates is listed too, with a null geometry."""
    features = [
        {"type": "Feature", "properties": {k: v for k, v in facts.items() if v not in (None, "")}, "geometry": shape}
        for facts, shape in _features(Graph(network))
    ]
    lines = ",\n".join(json.dumps(feature, ensure_ascii=False) for feature in features)
    return f'{{"type": "FeatureCollection", "name": {json.dumps(network.id)}, "features": [\n{lines}\n]}}\n'


def _features(graph: Graph) -> Iterator[tuple[Json, Json | None]]:
    network = graph.network

    def point(kind: str, name: str, track: str, offset: float, /, **facts: object) -> tuple[Json, Json | None]:
        at = lonlat_at(graph.tracks[track], offset)
        about = {"kind": kind, "id": name, "track": track, "offset": offset, **facts}
        return about, {"type": "Point", "coordinates": at} if at else None

    def at_end(kind: str, name: str, end: str) -> tuple[Json, Json | None]:
        track, up = leaving_by(end)
        return point(kind, name, track, graph.tracks[track].length * up)

    def stretches(spans: Any) -> Json | None:
        lines = [line for s in spans if (line := part_between(graph.tracks[s.track], s.start, s.end))]
        return {"type": "MultiLineString", "coordinates": lines} if lines else None

    for t in network.tracks:
        facts = {"kind": "track", "id": t.id, "name": t.name, "length": t.length, "speed_limit": t.speed_limit}
        facts |= {"line": t.line, "km_start": t.km and t.km[0], "km_end": t.km and t.km[1]}
        yield facts, {"type": "LineString", "coordinates": t.geometry} if len(t.geometry) > 1 else None
    for block in network.blocks:
        yield {"kind": "block", "id": block.id, "detection": block.detection}, stretches(block.spans)
    for switch in network.switches:
        joint = next((joint for joints in switch.positions.values() for joint in joints), None)
        yield at_end("switch", switch.id, joint[0]) if joint else ({"kind": "switch", "id": switch.id}, None)
    for end in network.buffer_stops:
        yield at_end("buffer_stop", end, end)
    for s in network.signals:
        yield point("signal", s.id, s.track, s.offset, name=s.name, direction=s.direction)
    for b in network.beacons:
        yield point("beacon", b.id, b.track, b.offset)
    for y in network.yard_sensors:
        yield point("yard_sensor", y.id, y.track, y.offset, sensor=y.kind, direction=y.direction, range=y.range)
    for station in network.stations:
        if spot := station.location:
            yield point("station", station.id, spot.track, spot.offset, name=station.name)
        else:
            yield {"kind": "station", "id": station.id, "name": station.name}, stretches(station.platforms)


class Format(NamedTuple):
    write: Callable[[Network], str]
    content_type: str


FORMATS = {"json": Format(network_text, "application/json"), "geojson": Format(geojson, "application/geo+json")}
