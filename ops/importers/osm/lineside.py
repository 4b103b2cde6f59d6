"""Signals, buffer stops, detectors, balises and kilometre marks."""

from collections import defaultdict
from typing import NamedTuple

from ops.importers.blocks import Limit
from ops.importers.draft import Draft
from ops.importers.milestones import spread_kilometres
from ops.importers.names import Names
from ops.importers.osm.chains import Chain
from ops.importers.osm.extract import Extract, Node, Tags, is_out_of_use, km_of, text
from twin.kernel.texts import say
from twin.track.geography import near
from twin.track.graph import Graph
from twin.track.network import Beacon, Signal

_PLACES_TO_STOP = {"main", "combined", "stop"}
_NOT_A_KIND = {"direction", "position", "catenary_mast", "regime"}
_BESIDE = 25.0  # metres from the track at which a milestone may stand


class Place(NamedTuple):
    track: str
    offset: float
    forward: bool  # whether the way runs up the track


def places_of(chains: dict[str, Chain], extract: Extract) -> dict[Node, list[Place]]:
    places = defaultdict(list)
    for track, chain in chains.items():
        for index, node in enumerate(chain.nodes):
            if node in extract.tags:
                places[node].append(Place(track, chain.offsets[index], chain.steps[max(index - 1, 0)][1]))
    return dict(places)


def read_lineside(extract: Extract, places: dict[Node, list[Place]], graph: Graph, draft: Draft) -> None:
    def on_track(*kinds: str) -> list[tuple[Node, Tags]]:
        found = [(node, tags) for node, tags in extract.nodes_tagged(*kinds) if not is_out_of_use(tags)]
        for node, tags in found:
            if node not in places:
                draft.notes.add(
                    say("Left out, because the {kind} is no node of a track in use", kind=tags["railway"]),
                    say("node {name}", name=node),
                )
        return [(node, tags) for node, tags in found if node in places]

    for node, _ in on_track("buffer_stop"):
        draft.stops.append(places[node][0][:2])
    balises = on_track("balise")
    names = Names().choose([(text(tags, "ref"), f"B{number}") for number, (_, tags) in enumerate(balises, 1)])
    draft.beacons += [Beacon(name, *places[node][0][:2]) for (node, _), name in zip(balises, names, strict=True)]
    detectors = on_track("vacancy_detection")
    # A few stray detectors would make one detected block of a whole town.
    if len(detectors) > len(draft.switches):
        for node, tags in detectors:
            counts = tags.get("railway:vacancy_detection") == "axle_counter"
            draft.limits.append(Limit(*places[node][0][:2], "axle_counter" if counts else "track_circuit"))
    elif detectors:
        draft.notes.add(
            say("The {n} detectors on the map are too few to close off blocks, and are left out", n=len(detectors))
        )
    _signals(on_track("signal"), places, draft)
    _kilometres(extract, places, graph, draft)


def _signals(signals: list[tuple[Node, Tags]], places: dict[Node, list[Place]], draft: Draft) -> None:
    found = []
    for node, tags in signals:
        kinds = {
            key.split(":")[2] for key, value in tags.items() if key.startswith("railway:signal:") and value != "no"
        }
        kinds -= _NOT_A_KIND
        facing = text(tags, "railway:signal:direction", "direction")
        if kinds and not kinds & _PLACES_TO_STOP:
            draft.notes.add(
                say("Left out, because no warrant ends at distant or shunting signals or boards"),
                say("node {name}", name=node),
            )
        elif facing not in ("forward", "backward", "both"):
            draft.notes.add(
                say("Signals left out, because no tag says which way they face"), say("node {name}", name=node)
            )
        else:
            if not kinds:
                draft.notes.add(
                    say("Signals of no stated kind are taken as main signals"), say("node {name}", name=node)
                )
            for forward in {"forward": [True], "backward": [False], "both": [True, False]}[facing]:
                # Where tracks meet, it belongs to the one by which a train arrives.
                place = max(places[node], key=lambda place: (place.offset > 0) == (place.forward == forward))
                found.append((text(tags, "ref"), place, place.forward == forward))
    names = Names().choose([(ref, f"S{number}") for number, (ref, _, _) in enumerate(found, 1)])
    for (ref, place, up), name in zip(found, names, strict=True):
        draft.signals.append(Signal(name, place.track, place.offset, "up" if up else "down", ref))


def _kilometres(extract: Extract, places: dict[Node, list[Place]], graph: Graph, draft: Draft) -> None:
    marks = defaultdict(list)
    for node, tags in extract.tags.items():
        if node not in extract.points or (km := km_of(tags, draft.notes)) is None:
            continue
        lon, lat = extract.points[node]
        spots = [(spot.track, spot.offset) for spot in near(graph, lat, lon, _BESIDE)]
        own = [place[:2] for place in places.get(node, ())] or spots[:1]
        # One milestone serves all the tracks of its line.
        lines = {draft.tracks[track].line for track, _ in own} - {None}
        for track, offset in dict([spot for spot in spots if draft.tracks[spot[0]].line in lines] + own).items():
            marks[track].append((offset, km))
    spread_kilometres(draft, marks)
    if bare := [track.id for track in draft.tracks.values() if track.km is None]:
        draft.notes.add(say("Tracks with no kilometres, for want of milestones on their line"), *bare)
