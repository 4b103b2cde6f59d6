"""Stations from operation control points (ocps), their cross sections and platform edges."""

from collections import defaultdict

from ops.importers.findings import Notes
from ops.importers.names import Names
from ops.importers.railml2.tracks import SourceTrack, label
from ops.importers.xml_tree import Element
from twin.kernel.texts import say
from twin.track.network import Location, Platform, Station

_SAME_STATION = 500.0  # how far from a station's cross section its platform may begin
Edge = tuple[SourceTrack, Element, float]


def read_stations(infrastructure: Element, tracks: list[SourceTrack], notes: Notes) -> tuple[Station, ...]:
    ocps = infrastructure.all("operationControlPoints/ocp")
    by_id = {ocp.get("id"): ocp for ocp in ocps if ocp.get("id")}
    places: dict[Element, Location] = {}
    edges: dict[Element, list[Edge]] = defaultdict(list)
    for track in tracks:
        marks = list(track.placed("trackTopology/crossSections/crossSection", notes))
        for end, offset in ((track.begin, 0.0), (track.end, track.length)):
            marks += [(node, offset) for node in end.all("macroscopicNode")]
        known = [(by_id[mark.get("ocpRef")], offset) for mark, offset in marks if mark.get("ocpRef") in by_id]
        for ocp, offset in known:
            places.setdefault(ocp, Location(*track.locate(offset)))
        for edge, offset in track.placed("trackElements/platformEdges/platformEdge", notes):
            owner = by_id.get(edge.get("ocpRef"))
            if owner is None:
                near = sorted(known, key=lambda mark: abs(mark[1] - offset))
                owner = near[0][0] if near and abs(near[0][1] - offset) <= _SAME_STATION else edge
                notes.add(
                    say("Platforms that name no station go to the nearest on their track, or stand alone"), str(edge)
                )
                ocps += [edge] if owner is edge else []
            edges[owner].append((track, edge, offset))
            places.setdefault(owner, Location(*track.locate(offset)))

    by_track_id = {track.element.get("id"): track for track in tracks}
    stations = []
    for ocp, name in zip(ocps, Names().choose([_candidates(ocp) for ocp in ocps]), strict=True):
        listed = [by_track_id[r.get("ref")] for r in ocp.all("propEquipment/trackRef") if r.get("ref") in by_track_id]
        if platforms := _platforms(edges[ocp], notes):
            stations.append(Station(name, label(ocp), platforms))
        elif ocp in places:
            stations.append(Station(name, label(ocp), location=places[ocp]))
        elif listed:
            notes.add(say("Stations with no cross section were put in the middle of their first track"), name)
            stations.append(Station(name, label(ocp), location=Location(*listed[0].locate(listed[0].length / 2))))
        else:
            notes.add(say("Stations left out, because nothing places them on a track"), str(ocp))
    return tuple(stations)


def _candidates(ocp: Element) -> list[str]:
    codes = [designator.get("entry") for designator in ocp.all("designator")]
    return [
        *codes,
        ocp.get("abbrevation"),
        ocp.get("code"),
        ocp.get("name"),
        ocp.get("id", "station"),
    ]  # railML's spelling


def _platforms(edges: list[Edge], notes: Notes) -> tuple[Platform, ...]:
    names = Names()
    chosen = names.choose([(e.get("name"), track.element.get("name"), e.get("id", track.id)) for track, e, _ in edges])
    platforms = []
    for (track, edge, start), name in zip(edges, chosen, strict=True):
        end = start + edge.number("length", 0.0)
        if end <= start:
            notes.add(say("Platforms with no length are left out"), str(edge))
        elif end > track.length:
            notes.add(say("Platforms that run past the end of their track were cut short"), str(edge))
        under = [piece for piece in track.pieces if min(end, piece.end) > max(start, piece.start)]
        for number, piece in enumerate(under):
            low, high = (round(at - piece.start, 3) for at in (max(start, piece.start), min(end, piece.end)))
            platforms.append(Platform(names.claim(name) if number else name, piece.id, low, high))
    return tuple(platforms)
