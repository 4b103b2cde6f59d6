"""Puts the parts of a railML 2 file together as a network."""

from collections import Counter
from itertools import pairwise

from msgspec.structs import replace

from ops.importers.blocks import derive_blocks, settle_signals
from ops.importers.draft import NO_TIME_ZONE
from ops.importers.findings import Notes, TrackFileError, Warn
from ops.importers.names import Names, slug
from ops.importers.railml2.equipment import read_beacons, read_limits, read_signals
from ops.importers.railml2.geometry import geometry_of, read_courses
from ops.importers.railml2.mileage import only_repeats_pos, read_mileage, with_mileage
from ops.importers.railml2.speeds import read_speeds
from ops.importers.railml2.stations import read_stations
from ops.importers.railml2.topology import Node, Topology, read_nodes
from ops.importers.railml2.tracks import Piece, SourceTrack, choose_ids, label, read_tracks
from ops.importers.source import Source
from ops.importers.speeds import Zone, lowest_limit, with_speed_cuts
from ops.importers.xml_tree import Element
from twin.kernel.texts import say
from twin.track.file import dump_network, load_network
from twin.track.network import FORMAT, Joint, Network, Track

_READ = {
    *("signal", "stopPost", "balise", "baliseGroup", "trainDetector", "trackCircuitBorder"),
    *("speedChange", "platformEdge", "geoMapping"),
}


def read_railml2(source: Source, warn: Warn) -> Network:
    notes = Notes()
    infrastructure = _infrastructure(source, notes)
    names = Names()
    tracks = read_tracks(infrastructure, names, notes)
    nodes = {track: read_nodes(track) for track in tracks}
    speeds = {track: read_speeds(track, notes) for track in tracks}
    for track in tracks:
        _cut(track, nodes[track], speeds[track], names)
    topology = Topology(nodes, names, notes)
    joints = topology.links + [j for s in topology.switches for made in s.positions.values() for j in made]
    limits = read_limits(tracks, notes)
    name = label(infrastructure)
    network = Network(
        format=FORMAT,
        id=slug(source.path.stem),
        # CAD exports put the path of the drawing here.
        name=name if name and "\\" not in name and not name.startswith("/") else source.path.stem[:200],
        tracks=(*_describe(infrastructure, speeds, joints, notes), *topology.connectors),
        links=tuple(topology.links),
        switches=tuple(topology.switches),
        buffer_stops=tuple(topology.buffer_stops),
        beacons=read_beacons(tracks, notes),
        signals=settle_signals(read_signals(tracks, notes), limits, notes),
        stations=read_stations(infrastructure, tracks, notes),
    )
    network = replace(network, blocks=derive_blocks(network, limits, topology.crossings, notes))
    _note_the_rest(tracks, notes)
    notes.tell(warn)
    return load_network(dump_network(network), warn)


def _infrastructure(source: Source, notes: Notes) -> Element:
    roots = [source.xml, *source.xml.all("infrastructure")] if source.xml else []
    found = [root for root in roots if root.first("tracks/track")]
    if not found:
        raise TrackFileError(say("this railML file has no tracks. Export its infrastructure, not only a timetable."))
    for other in found[1:]:
        notes.add(say("Only the first infrastructure was read; left out"), str(other))
    return found[0]


def _cut(track: SourceTrack, nodes: list[Node], zones: list[Zone], names: Names) -> None:
    cuts = with_speed_cuts({0.0, track.length, *(node.offset for node in nodes)}, zones)
    for number, (start, end) in enumerate(pairwise(cuts), 1):
        track.pieces.append(Piece(names.claim(f"{track.id}.{number}") if len(cuts) > 2 else track.id, start, end))


def _describe(
    infrastructure: Element, speeds: dict[SourceTrack, list[Zone]], joints: list[Joint], notes: Notes
) -> list[Track]:
    groups = infrastructure.all("trackGroups/line")
    lines: dict[str, str] = {}
    line_names = Names()
    for group, name in zip(groups, choose_ids(groups, line_names), strict=True):
        for ref in group.all("trackRef"):
            if lines.setdefault(ref.get("ref"), name) != name:
                notes.add(say("Tracks that are in several lines were put in the first"), ref.get("ref"))
    spare_line = line_names.claim("L1")
    mileages = {track: read_mileage(track, notes) for track in speeds}
    if only_repeats_pos(mileages, joints):
        notes.add(say("Kilometres left out, because `absPos` only repeats `pos` and every track would begin at km 0"))
        mileages = {track: [] for track in speeds}
    courses = read_courses(list(speeds), notes)

    described = []
    for track, zones in speeds.items():
        line = lines.get(track.element.get("id"))
        if mileages[track] and line is None:
            line = spare_line
            notes.add(say("Tracks with kilometres but no line were put in line {line}", line=line), track.id)
        for piece in track.pieces:
            plain = Track(
                piece.id,
                piece.length,
                label(track.element),
                line,
                speed_limit=lowest_limit(zones, piece.start, piece.end),
                geometry=geometry_of(piece, courses.get(track, [])),
            )
            described.append(with_mileage(plain, piece, mileages[track]))
    unlimited = [track.id for track in described if track.speed_limit is None]
    if 0 < len(unlimited) < len(described):
        notes.add(
            say("No speed limit, because limits are not carried over from one railML track to the next"), *unlimited
        )
    return described


def _note_the_rest(tracks: list[SourceTrack], notes: Notes) -> None:
    paths = ("trackElements/*/*", "ocsElements/*/*", "trackTopology/borders/*")
    unread = Counter(e.tag for track in tracks for path in paths for e in track.element.all(path) if e.tag not in _READ)
    if unread:
        counts = ", ".join(f"{count} {tag}" for tag, count in sorted(unread.items()))
        notes.add(say("Left out, because the network file has no place for them: {counts}", counts=counts))
    notes.add(NO_TIME_ZONE)
