"""Keeping only some lines, or what lies in a box. Where track is cut, it ends in a border."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from msgspec.structs import replace

from ops.importers.blocks import THROAT
from ops.importers.cutting import Cutter, Range, vertex_offsets
from ops.importers.findings import Notes, TrackFileError
from twin.kernel.texts import in_a_row, say
from twin.track.graph import leaving_by
from twin.track.network import Block, Joint, Network, Track

Box = tuple[float, float, float, float]  # west, south, east, north
_SLIVER = 1.0


def parse_bbox(text: str) -> Box:
    try:
        west, south, east, north = map(float, text.replace(",", " ").split())
    except ValueError:
        raise TrackFileError(say("a bounding box is four numbers in degrees: WEST,SOUTH,EAST,NORTH.")) from None
    return check_bbox((west, south, east, north))


def check_bbox(box: Box) -> Box:
    west, south, east, north = box
    if not (-180 <= west < east <= 180 and -90 <= south < north <= 90):
        raise TrackFileError(say("a bounding box is WEST,SOUTH,EAST,NORTH in degrees, the lower of each pair first."))
    return box


def keep_only(network: Network, lines: Sequence[str], box: Box | None, notes: Notes) -> Network:
    wanted = _of_lines(network, lines) if lines else {track.id for track in network.tracks}
    if box and not any(track.geometry for track in network.tracks):
        raise TrackFileError(say("the file has no coordinates, so a bounding box cannot be applied."))
    ranges: dict[str, list[Range]] = {track.id: [] for track in network.tracks}
    for track in network.tracks:
        if track.id in wanted:
            ranges[track.id] = _merged(list(_inside(track, box))) if box else [(0.0, track.length)]
            if box and not track.geometry:
                notes.add(say("Tracks with no coordinates count as outside the bounding box"), track.id)
    if not any(ranges.values()):
        lons, lats = zip(*(point for track in network.tracks for point in track.geometry), strict=True)
        whole = f"{min(lons):.4f},{min(lats):.4f},{max(lons):.4f},{max(lats):.4f}"
        raise TrackFileError(
            say("none of the track asked for lies in the bounding box. The file covers {box}.", box=whole)
        )
    _keep_legs(network, ranges)
    cutter = Cutter(network, ranges)
    kept = cutter.network()
    before, after = (sum(track.length for track in n.tracks) / 1000 for n in (network, kept))
    notes.add(
        say(
            "The filter kept {kept:.1f} of {all:.1f} km; where it cut the track there are borders",
            kept=after,
            all=before,
        )
    )

    sizes = {block.id: _size(block) for block in network.blocks}
    opened = {b.id for b in kept.blocks if b.detection != "none" and _size(b) < sizes[b.id] - 0.01}
    if opened:
        notes.add(
            say("Blocks that the filter cut are undetected, as a vehicle could come in uncounted"), *sorted(opened)
        )
    return replace(kept, blocks=tuple(replace(b, detection="none") if b.id in opened else b for b in kept.blocks))


def _size(block: Block) -> float:
    return sum(span.end - span.start for span in block.spans)


def _of_lines(network: Network, lines: Sequence[str]) -> set[str]:
    """The tracks of those lines, with the loops, crossovers and sidings of no line that hang on them."""

    def plain(line: str) -> str:
        return "".join(filter(str.isalnum, line)).casefold() or line

    known = sorted({track.line for track in network.tracks if track.line})
    for line in lines:
        if plain(line) not in map(plain, known):
            names = ", ".join(known[:60]) + (", …" if len(known) > 60 else "")
            raise TrackFileError(
                in_a_row(
                    say("there is no line {line!r}.", line=line),
                    say("It has: {names}.", names=names) if known else say("It names none."),
                )
            )
    meets = defaultdict(list)
    for joint in (*network.links, *(j for s in network.switches for made in s.positions.values() for j in made)):
        one, other = (leaving_by(end)[0] for end in joint)
        meets[one].append(other)
        meets[other].append(one)
    spare = {track.id for track in network.tracks if not track.line}
    asked = set(map(plain, lines))
    waiting = [track.id for track in network.tracks if track.line and plain(track.line) in asked]
    wanted = set(waiting)
    while waiting:
        more = spare.intersection(meets[waiting.pop()]) - wanted
        wanted |= more
        waiting += more
    return wanted


def _inside(track: Track, box: Box) -> Iterator[Range]:
    for (a, b), (near, far) in zip(pairwise(track.geometry), pairwise(vertex_offsets(track)), strict=True):
        low, high = 0.0, 1.0
        for axis in (0, 1):
            if step := b[axis] - a[axis]:
                enters, leaves = sorted((edge - a[axis]) / step for edge in box[axis::2])
                low, high = max(low, enters), min(high, leaves)
            elif not box[axis] <= a[axis] <= box[axis + 2]:
                high = -math.inf
        if low < high:
            start, end = (near + share * (far - near) for share in (low, high))
            yield (
                0.0 if start < _SLIVER else round(start, 3),
                track.length if end > track.length - _SLIVER else round(end, 3),
            )


def _merged(ranges: list[Range]) -> list[Range]:
    merged: list[Range] = []
    for start, end in sorted(ranges):
        if merged and start <= merged[-1][1] + _SLIVER:
            start, reached = merged.pop()
            end = max(end, reached)
        merged.append((start, end))
    return [(start, end) for start, end in merged if end > start]


def _keep_legs(network: Network, ranges: dict[str, list[Range]]) -> None:
    """A switch on kept track keeps a stub of every leg: it can still be thrown, and vehicles come in by it."""
    lengths = {track.id: track.length for track in network.tracks}

    def is_kept(joint: Joint) -> bool:
        return all(
            ranges[track] and (ranges[track][-1][1] == lengths[track] if far else ranges[track][0][0] == 0)
            for track, far in map(leaving_by, joint)
        )

    every = [[joint for made in switch.positions.values() for joint in made] for switch in network.switches]
    for joints in [joints for joints in every if any(map(is_kept, joints))]:
        for end in (end for joint in joints for end in joint if not is_kept((end, end))):
            track, far = leaving_by(end)
            length = lengths[track]
            stub = (round(max(length - THROAT, 0.0), 3), length) if far else (0.0, min(THROAT, length))
            ranges[track] = _merged([*ranges[track], stub])
