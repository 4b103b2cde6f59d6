"""Puts the parts of a railML 3 file together as a network."""

from collections import Counter

from msgspec.structs import replace

from ops.importers.draft import Draft
from ops.importers.findings import Warn
from ops.importers.names import Names, readable
from ops.importers.railml3.document import Document, designators, label
from ops.importers.railml3.equipment import read_equipment
from ops.importers.railml3.stations import read_stations
from ops.importers.railml3.topology import read_topology
from ops.importers.railml3.tracks import Tracks
from ops.importers.source import Source
from twin.kernel.texts import say
from twin.track.network import Network

_READ = {
    *("balise", "baliseGroup", "border", "bufferStop", "crossing", "line", "mileageChange", "operationalPoint"),
    *("platform", "platformEdge", "signalIS", "speedSection", "switchIS", "track", "trainDetectionElement"),
}


def read_railml3(source: Source, warn: Warn) -> Network:
    assert source.xml
    draft = Draft()
    document = Document(source.xml, draft.notes)
    tracks = Tracks(document)
    draft.tracks = {track.id: track for track in tracks.by_id.values()}
    _name_tracks(document, tracks, draft)
    source.progress(0.4, say("Joining tracks"))
    read_topology(document, tracks, draft)
    read_equipment(document, tracks, draft)
    read_stations(document, tracks, draft)
    _note_loose_ends(document, tracks, draft)
    if unread := Counter(element.tag for element in document.functional("*") if element.tag not in _READ):
        counts = ", ".join(f"{count} {tag}" for tag, count in sorted(unread.items()))
        draft.notes.add(say("Left out, because the network file has no place for them: {counts}", counts=counts))
    return draft.finish(source, warn)


def _name_tracks(document: Document, tracks: Tracks, draft: Draft) -> None:
    for element in document.functional("track"):
        for track in tracks.covered(element):
            draft.tracks[track.id] = replace(draft.tracks[track.id], name=draft.tracks[track.id].name or label(element))
    lines, names = document.functional("line"), Names()
    candidates = [(label(e), *designators(e), readable(e.get("id"), f"L{n}")) for n, e in enumerate(lines, 1)]
    line_of: dict[str, str] = {}
    for line, name in zip(lines, names.choose(candidates), strict=True):
        for track in tracks.covered(line):
            if line_of.setdefault(track.id, name) != name:
                draft.notes.add(say("Tracks that are in several lines were put in the first"), track.id)
    # Kilometres mean nothing without a line. Track shares that of its positioning system.
    by_system = {system: line_of[track] for track, system in tracks.system.items() if track in line_of}
    for name, system in tracks.system.items():
        if name not in line_of:
            line_of[name] = by_system[system] = by_system.get(system) or names.claim(readable(system, "L1"))
            draft.notes.add(say("Tracks with kilometres but no line were put in line {line}", line=line_of[name]), name)
    for name, own in line_of.items():
        draft.tracks[name] = replace(draft.tracks[name], line=own)


def _note_loose_ends(document: Document, tracks: Tracks, draft: Draft) -> None:
    marked = draft.stops + [spot[:2] for border in document.functional("border") for spot in tracks.spots(border)]
    known = {f"{track}:{'start' if at < draft.tracks[track].length / 2 else 'end'}" for track, at in marked}
    known.update(end for joint in draft.joints() for end in joint)
    if loose := [end for track in draft.tracks for end in (f"{track}:start", f"{track}:end") if end not in known]:
        draft.notes.add(say("Track ends with no navigable relation, buffer stop or border are borders"), *loose)
