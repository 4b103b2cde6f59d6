"""What stands on the track: blocks, switches, track ends, signals and stations, by track location."""

from typing import Any

from frontend.layout.runs import End, Topology, parse_end
from twin.track import block_ends
from twin.track.graph import Graph

Json = dict[str, Any]


def features(topology: Topology) -> Json:
    """Lists rather than objects keyed by id, so that no id can collide with a JavaScript property."""
    graph = topology.graph
    network = graph.network
    buffers = {parse_end(end) for end in network.buffer_stops}

    def place(end: End) -> Json:
        return {"track": end[0], "offset": graph.tracks[end[0]].length if end[1] else 0}

    switches = []
    for switch in network.switches:
        legs: dict[End, list[str]] = {}
        for position, joints in switch.positions.items():
            for joint in joints:
                for text in joint:
                    legs.setdefault(parse_end(text), []).append(position)
        switches.append({"id": switch.id, "legs": [{**place(end), "positions": names} for end, names in legs.items()]})
    return {
        "blocks": [
            {
                "id": block.id,
                "detection": block.detection,
                "spans": [{"track": span.track, "from": span.start, "to": span.end} for span in block.spans],
                "ends": _ends(graph, block.id),
            }
            for block in graph.blocks.values()
        ],
        "boundaries": _boundaries(topology),
        "switches": switches,
        "ends": [
            {**place(end), "kind": "buffer_stop" if end in buffers else "border"}
            for end in topology.node
            if not topology.joined[end]
        ],
        "signals": [
            {"id": s.id, "name": s.name or s.id, "track": s.track, "offset": s.offset, "direction": s.direction}
            for s in network.signals
        ],
        "stations": [
            {
                "id": station.id,
                "name": station.name or station.id,
                "platforms": [{"id": p.id, "track": p.track, "from": p.start, "to": p.end} for p in station.platforms],
                "location": station.location and {"track": station.location.track, "offset": station.location.offset},
            }
            for station in network.stations
        ],
    }


def _ends(graph: Graph, block: str) -> list[Json]:
    """A block's ends as reservations write them, and the blocks beyond each."""
    return [
        {
            "name": block_ends.name_of(end),
            "beyond": sorted({piece.block for piece, _, _ in graph.beyond(*end)} - {block}),
            "border": graph.at_border(*end),
        }
        for end in block_ends.ends_of(graph, block)
    ]


def _boundaries(topology: Topology) -> list[Json]:
    """Each place where one block gives way to another, once."""
    graph = topology.graph
    meeting: dict[tuple[str, float] | int, dict[str, tuple[str, float]]] = {}
    for block in graph.blocks.values():
        for span in block.spans:
            for offset in (span.start, span.end):
                place = span.track, offset
                inside = 0 < offset < graph.tracks[span.track].length
                meeting.setdefault(place if inside else topology.node[span.track, offset > 0], {})[block.id] = place
    places = (next(iter(blocks.values())) for blocks in meeting.values() if len(blocks) > 1)
    return [{"track": track, "offset": offset} for track, offset in places]
