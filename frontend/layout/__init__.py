"""The schematic track diagram, worked out from topology alone. Pure and deterministic.

The steps, a module each: runs, flow, columns, strands, levels, shapes, rows. One unit is about a pixel when the
diagram opens on a large screen.
"""

from typing import Any

from frontend.layout.features import features
from frontend.layout.rows import fold
from frontend.layout.runs import Topology
from frontend.layout.shapes import strip
from twin.track.graph import Graph
from twin.track.kilometres import mileage

__all__ = ["lay_out"]


def lay_out(graph: Graph) -> dict[str, Any]:
    """The diagram as JSON. A track has one of its `lines` in each row it is in: `[offset, x, y]`, offsets rising."""
    topology = Topology(graph)
    folded = fold(graph.network, strip(topology))
    knots = [knot for lines in folded.tracks.values() for line in lines for knot in line]
    return {
        "width": max(x for _, x, _ in knots),
        "height": max(y for _, _, y in knots),
        "tracks": [
            {
                "id": track.id,
                "name": track.name,
                "length": track.length,
                "line": track.line,
                "mileage": mileage(track),
                "lines": folded.tracks[track.id],
            }
            for track in graph.network.tracks
        ],
        "continuations": [
            {"name": _letters(i), "leaves": leaves[1:], "resumes": resumes[1:]}
            for i, (leaves, resumes) in enumerate(folded.cuts)
        ],
        **features(topology),
    }


def _letters(number: int) -> str:
    """A, B, … Z, AA, AB, …"""
    return (_letters(number // 26 - 1) if number >= 26 else "") + chr(ord("A") + number % 26)
