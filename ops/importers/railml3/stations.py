"""Stations from operationalPoints, with the platforms that they own."""

from collections import defaultdict

from ops.importers.draft import Draft
from ops.importers.names import Names, readable
from ops.importers.railml3.document import Document, choose_ids, designators, label, refs
from ops.importers.railml3.tracks import Tracks
from ops.importers.xml_tree import Element
from twin.kernel.texts import say
from twin.track.network import Location, Platform, Station


def read_stations(document: Document, tracks: Tracks, draft: Draft) -> None:
    points = list(document.in_use("operationalPoint"))
    edges = _platforms_by_owner(document, tracks, draft, points)
    owners = list(dict.fromkeys([*points, *edges]))
    candidates = [(*designators(e), label(e), readable(e.get("id"), f"OP{n}")) for n, e in enumerate(owners, 1)]
    for owner, name in zip(owners, Names().choose(candidates), strict=True):
        names = Names()
        platforms = tuple(
            Platform(names.claim(platform), *stretch)
            for edge, platform in zip(edges[owner], choose_ids(edges[owner], ""), strict=True)
            for stretch in tracks.stretches(edge)
        )
        if platforms:
            draft.stations.append(Station(name, label(owner), platforms))
        elif spot := next(tracks.spots(owner), None):
            draft.stations.append(Station(name, label(owner), location=Location(*spot[:2])))
        elif covered := tracks.covered(owner):
            draft.notes.add(say("Stations with no exact place were put in the middle of their first track"), name)
            draft.stations.append(Station(name, label(owner), location=Location(covered[0].id, covered[0].length / 2)))
        else:
            draft.notes.add(say("Stations left out, because nothing places them on a track"), str(owner))


def _platforms_by_owner(
    document: Document, tracks: Tracks, draft: Draft, points: list[Element]
) -> dict[Element, list[Element]]:
    owner_of = {name: point for point in points for name in refs(point, "opEquipment/*")}
    on_track = {track.id: point for point in reversed(points) for track in tracks.covered(point)}
    every = list(document.in_use("platform", "platformEdge"))
    parent = {name: whole.get("id") for whole in every for name in refs(whole, "ownsPlatformEdge")}
    parent |= {e.get("id"): name for e in every if (name := e.get("belongsToPlatform") or e.get("belongsToParent"))}
    placed = {edge: stretch for edge in every if (stretch := next(tracks.stretches(edge), None))}
    has_edges = {parent.get(edge.get("id")) for edge in placed}
    found: dict[Element, list[Element]] = defaultdict(list)
    for edge in every:
        name = edge.get("id")
        if name in has_edges:
            continue
        if edge not in placed:
            draft.notes.add(say("Platforms with no extent along a track are left out"), str(edge))
            continue
        owner = owner_of.get(name) or owner_of.get(parent.get(name, ""))
        if owner is None:
            draft.notes.add(say("Platforms that no station owns go to one on their track, or stand alone"), str(edge))
        found[owner or on_track.get(placed[edge].track, edge)].append(edge)
    return found
