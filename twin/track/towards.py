"""Which way a train faces, as a dispatcher would say it."""

from twin.kernel.texts import say
from twin.track.graph import Graph
from twin.track.walk import Cursor, distance_to, walk

_SEARCH = 200_000.0


def towards(graph: Graph, front: Cursor) -> str:
    """The nearest station ahead, other than the one whose platform it is at; failing that, where the track ends."""
    marks: dict[str, list[tuple[float, str]]] = {}
    for station in graph.network.stations:
        if any(p.track == front[0] and p.start <= front[1] <= p.end for p in station.platforms):
            continue
        spots = [(p.track, (p.start + p.end) / 2) for p in station.platforms]
        if station.location:
            spots.append((station.location.track, station.location.offset))
        for track, offset in spots:
            marks.setdefault(track, []).append((offset, station.name or station.id))
    reach = walk(graph, [front], _SEARCH)
    for track, start, end in reach.stretches:  # nearest first
        met = [
            (found[0], name)
            for offset, name in marks.get(track, ())
            if start <= offset <= end and (found := distance_to(graph, front, track, offset, _SEARCH))
        ]
        if met:
            return min(met)[1]
    return say("the border") if reach.at_border else say("the end of the line")
