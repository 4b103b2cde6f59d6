"""Kilometres from `absPos` and mileage changes."""

from itertools import pairwise
from typing import NamedTuple

from msgspec.structs import replace

from ops.importers.findings import Notes
from ops.importers.railml2.tracks import Piece, SourceTrack
from twin.kernel.texts import say
from twin.track.network import Joint, Track

_AGREE = 5.0  # metres by which two mileages of one place may differ


class Stretch(NamedTuple):
    """A part of a track over which mileage runs evenly."""

    start: float
    end: float
    at_start: float  # mileage in metres
    slope: float

    def km(self, offset: float) -> float:
        return round((self.at_start + self.slope * (offset - self.start)) / 1000, 6)


def read_mileage(track: SourceTrack, notes: Notes) -> list[Stretch]:
    """Empty if the track has no mileage."""
    marks = [
        (offset, element.number("absPos"))
        for element in track.element.descendants()
        if element.get("absPos") and element.get("pos") and element.tag != "mileageChange"
        if (offset := track.offset(element)) is not None
    ]
    changes = {offset: change for change, offset in track.placed("trackTopology/mileageChanges/mileageChange", notes)}
    stretches: list[Stretch] = []
    falling = track.begin.get("absDir") == "falling"
    for start, end in pairwise(sorted({0.0, track.length, *changes})):
        known = {at: value for at, value in marks if start <= at <= end and at not in changes}
        opening = changes.get(start, track.begin)
        closing, name = (changes[end], "absPosIn") if end in changes else (track.end, "absPos")
        if opening.get("absPos"):
            known[start] = opening.number("absPos")
        if closing.get(name):
            known[end] = closing.number(name)
        if not known:
            return []
        direction = opening.get("absDir") or opening.get("dir")
        falling = direction in ("falling", "down") if direction else falling
        first, last = min(known), max(known)
        if first < last and known[first] != known[last]:
            falling = known[last] < known[first]
        elif not direction and not stretches:
            notes.add(say("Mileage is given at one place only, and is taken to rise along the track"), track.id)
        slope = -1.0 if falling else 1.0
        if (first, last) == (start, end):
            slope = (known[end] - known[start]) / (end - start)
            if abs(abs(slope) - 1) * (end - start) > _AGREE + 0.02 * (end - start):
                notes.add(
                    say("Mileage and length disagree, so the kilometres are spread evenly over the track"), track.id
                )
        stretches.append(Stretch(start, end, known[first] - slope * (first - start), slope))
    return stretches


def with_mileage(track: Track, piece: Piece, stretches: list[Stretch]) -> Track:
    under = [stretch for stretch in stretches if stretch.start < piece.end and stretch.end > piece.start]
    if not under:
        return track
    breaks = tuple((round(a.end - piece.start, 3), a.km(a.end), b.km(b.start)) for a, b in pairwise(under))
    return replace(track, km=(under[0].km(piece.start), under[-1].km(piece.end)), km_breaks=breaks)


def only_repeats_pos(mileages: dict[SourceTrack, list[Stretch]], joints: list[Joint]) -> bool:
    """CAD exports fill `absPos` with `pos`: every track begins at km 0, even where it joins another further on."""
    if not all(len(m) == 1 and m[0].at_start == 0 and m[0].slope == 1 for m in mileages.values()):
        return False
    pieces = [piece for track in mileages for piece in track.pieces]
    metres = {f"{p.id}:start": p.start for p in pieces} | {f"{p.id}:end": p.end for p in pieces}
    return any(abs(metres[a] - metres[b]) > _AGREE for a, b in joints if a in metres and b in metres)
