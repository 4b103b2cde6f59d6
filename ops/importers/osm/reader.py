"""Puts the parts of an OpenStreetMap extract together as a network."""

from collections import Counter
from itertools import groupby

from ops.importers.draft import Draft
from ops.importers.findings import Warn
from ops.importers.osm.chains import Chain, read_chains
from ops.importers.osm.extract import Extract, is_out_of_use, is_track, line_of, speed_of, text
from ops.importers.osm.junctions import read_junctions
from ops.importers.osm.lineside import places_of, read_lineside
from ops.importers.osm.stations import read_stations
from ops.importers.osm.text_formats import read_geojson, read_overpass, read_xml
from ops.importers.source import Source
from ops.importers.speeds import Zone
from twin.kernel.texts import say
from twin.track.graph import Graph
from twin.track.network import Network, Track

_READ = {
    *("switch", "railway_crossing", "signal", "buffer_stop", "milestone", "balise", "vacancy_detection"),
    *("station", "halt", "stop", "tram_stop", "platform", "platform_edge"),
}


def read_osm(source: Source, warn: Warn) -> Network:
    draft = Draft()
    extract = _extract(source, draft)
    source.progress(0.3, say("Joining ways into tracks"))
    chains = {f"T{number}": chain for number, chain in enumerate(read_chains(extract), 1)}
    for name, chain in chains.items():
        _add_track(name, chain, draft)
    source.progress(0.4, say("Finding switches and crossings"))
    read_junctions(extract, chains, draft)
    source.progress(0.5, say("Placing signals and kilometres"))
    places, graph = places_of(chains, extract), Graph(draft.network())
    read_lineside(extract, places, graph, draft)
    source.progress(0.6, say("Placing stations"))
    read_stations(extract, places, graph, draft)
    _note_the_rest(extract, draft)
    return draft.finish(source, warn)


def _extract(source: Source, draft: Draft) -> Extract:
    extract = Extract(draft.notes)
    if source.xml:
        read_xml(source.xml, extract)
    elif source.json is None:
        from ops.importers.osm.pbf import read_pbf  # osmium is slow to load

        read_pbf(source.data, extract, source.progress)
    elif "elements" in source.json:
        read_overpass(source.json, extract)
    else:
        read_geojson(source.json, extract)
    return extract


def _add_track(name: str, chain: Chain, draft: Draft) -> None:
    tags = chain.steps[len(chain.steps) // 2][0].tags
    label = text(tags, "railway:track_ref", "name")
    draft.tracks[name] = Track(name, chain.offsets[-1], label, line_of(tags), geometry=tuple(chain.points))
    if ";" in tags.get("ref", ""):
        draft.notes.add(say("Tracks that are in several lines were put in the first"), name)
    index = 0
    for _, group in groupby(chain.steps, key=lambda step: step[0].id):
        steps = list(group)
        limit = speed_of(steps[0][0].tags, draft.notes)
        draft.zones[name].append(Zone(chain.offsets[index], chain.offsets[index + len(steps)], limit))
        index += len(steps)


def _note_the_rest(extract: Extract, draft: Draft) -> None:
    ways = [way.tags for way in extract.ways.values() if not is_track(way.tags)]
    for what, every in (
        (say("Ways that are not track in use are left out"), ways),
        (say("Nodes of other kinds are left out"), extract.tags.values()),
    ):
        kinds = Counter("disused" if is_out_of_use(tags) else text(tags, "railway")[:30] for tags in every)
        if unread := [f"{count} {kind}" for kind, count in kinds.most_common() if kind and kind not in _READ]:
            draft.notes.add(what, *unread)
    draft.notes.add(
        say("OpenStreetMap is drawn by volunteers: check it against the railway's own plans, and credit it (ODbL)")
    )
