"""Blocks from the places where detection changes hands. Knows nothing of any file format."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from string import ascii_lowercase
from typing import NamedTuple

from msgspec.structs import replace

from ops.importers.findings import Notes
from ops.importers.names import Names
from twin.kernel.texts import say
from twin.track.graph import leaving_by
from twin.track.network import Block, Detection, Network, Signal, Span, TrackEnd

SAME_PLACE = 0.5  # a counter and an insulated joint this close are one limit
BESIDE = 2.0  # a signal this close to a limit was meant to stand at it
THROAT = 40.0  # how far an undetected switch's block reaches along each leg, to clear the fouling point
SHORTEST = 10.0  # no undetected block is cut shorter than this

Cuts = dict[str, dict[float, set[Detection]]]  # track -> offset -> the equipment there


class Limit(NamedTuple):
    """An axle counter or a track circuit's border."""

    track: str
    offset: float
    detection: Detection


@dataclass
class _Region:
    spans: list[Span] = field(default_factory=list)
    limits: list[set[Detection]] = field(default_factory=list)
    open: bool = False  # a vehicle can come in at a border without passing a limit

    @property
    def detection(self) -> Detection:
        if self.open or not self.limits or not all(self.limits):
            return "none"
        return "axle_counter" if all("axle_counter" in limit for limit in self.limits) else "track_circuit"


def settle_signals(signals: Iterable[Signal], limits: Iterable[Limit], notes: Notes) -> tuple[Signal, ...]:
    """Draw back signals that stand just past a limit, or a warrant to one would take the whole block beyond it."""
    offsets = defaultdict(list)
    for limit in limits:
        offsets[limit.track].append(limit.offset)
    settled = []
    for signal in signals:
        sense = 1 if signal.direction == "up" else -1
        nearest = min(offsets[signal.track], key=lambda at: abs(at - signal.offset), default=signal.offset)
        if 0 < sense * (signal.offset - nearest) <= BESIDE:
            notes.add(say("Signals up to {metres:g} m past a detector were moved back to it", metres=BESIDE), signal.id)
            signal = replace(signal, offset=nearest)
        settled.append(signal)
    return tuple(settled)


def derive_blocks(
    network: Network, limits: Iterable[Limit], crossings: Sequence[Sequence[TrackEnd]], notes: Notes
) -> tuple[Block, ...]:
    """Cover all the track with blocks. `crossings` are the ends that meet at each plain crossing."""
    lengths = {track.id: track.length for track in network.tracks}
    cuts: Cuts = {track: {} for track in lengths}
    for track, offset, detection in sorted(limits):
        near = (at for at in (0.0, lengths[track], *cuts[track]) if abs(at - offset) <= SAME_PLACE)
        cuts[track].setdefault(next(near, offset), set()).add(detection)
    any_detection = any(cuts.values())

    forks = [
        list(dict.fromkeys(end for joints in switch.positions.values() for joint in joints for end in joint))
        for switch in network.switches
    ] + [list(ends) for ends in crossings]
    crossed = {end for ends in crossings for end in ends}
    nodes = forks + [list(link) for link in network.links if link[0] not in crossed]

    regions = _flood(network, cuts, nodes)
    undetected = [span for region in regions if region.detection == "none" for span in region.spans]
    _cut_undetected(network, undetected, {end for ends in forks for end in ends}, cuts)
    regions = _flood(network, cuts, nodes)

    blocks = tuple(Block(name, r.detection, tuple(r.spans)) for name, r in zip(_names(regions), regions, strict=True))
    if not any_detection:
        notes.add(
            say(
                "The file has no train detection, so blocks were cut at signals and around switches and are "
                "undetected; no train can be discriminated on them"
            )
        )
        return blocks
    for block, region in zip(blocks, regions, strict=True):
        if block.detection == "none":
            notes.add(
                say("Track that detectors do not close off is undetected; set its detection if it has any"), block.id
            )
        elif block.detection == "track_circuit" and not all("track_circuit" in limit for limit in region.limits):
            notes.add(
                say("Blocks with an axle counter at only some of their ends are taken as track circuits"), block.id
            )
        edges = Counter((span.track, at) for span in block.spans for at in (span.start, span.end))
        for (track, at), times in edges.items():
            if times > 1 and cuts[track].get(at):
                notes.add(
                    say("A detector has the same block on both sides, so another may be missing"), f"{track}@{at:g}"
                )
    return blocks


def _flood(network: Network, cuts: Cuts, nodes: list[list[TrackEnd]]) -> list[_Region]:
    """Cut every track into spans, and gather those that meet with no cut between them."""
    spans = {
        track.id: [Span(track.id, *pair) for pair in pairwise(sorted({0.0, track.length, *cuts[track.id]}))]
        for track in network.tracks
    }

    def at(end: TrackEnd) -> tuple[Span, set[Detection] | None]:
        track, up = leaving_by(end)
        span = spans[track][-1 if up else 0]
        return span, cuts[track].get(span.end if up else span.start)

    meets: dict[Span, list[Span]] = defaultdict(list)
    limits: dict[Span, list[set[Detection]]] = defaultdict(list)
    for track, row in spans.items():
        for below, above in pairwise(row):
            limits[below].append(cuts[track][below.end])
            limits[above].append(cuts[track][below.end])
    for node in nodes:
        ends = [at(end) for end in node]
        joined = [span for span, cut in ends if cut is None]
        here = [cut for _, cut in ends if cut is not None]
        for span, cut in ends:
            if cut is None:
                meets[span] += joined
                limits[span] += here
            else:
                limits[span].append(cut.union(*here) if len(node) == 2 else cut)
    closed = {end for node in nodes for end in node} | set(network.buffer_stops)
    unguarded = set()
    for end in (f"{track}:{side}" for track in spans for side in ("start", "end")):
        span, cut = at(end)
        if end not in closed and cut:
            limits[span].append(cut)
        elif end not in closed:
            unguarded.add(span)

    regions = []
    seen: set[Span] = set()
    for first in (span for row in spans.values() for span in row):
        region, waiting = _Region(), [first]
        while waiting:
            if (span := waiting.pop()) not in seen:
                seen.add(span)
                region.spans.append(span)
                region.limits += limits[span]
                region.open |= span in unguarded
                waiting += meets[span]
        if region.spans:
            regions.append(region)
    return regions


def _cut_undetected(network: Network, spans: list[Span], forks: set[TrackEnd], cuts: Cuts) -> None:
    """Warrants and reservations are given block by block, so undetected track needs useful blocks too."""
    lengths = {track.id: track.length for track in network.tracks}
    signals = defaultdict(list)
    for signal in network.signals:
        signals[signal.track].append(signal.offset)
    for span in spans:
        track, low, high = span.track, span.start, span.end
        made = [low, high]
        for offset in sorted(at for at in signals[track] if low <= at <= high):
            if offset in (low, high) or all(abs(offset - other) >= SHORTEST for other in made):
                made.append(offset)
                cuts[track].setdefault(offset, set())
        wanted = [THROAT] if low == 0 and f"{track}:start" in forks else []
        wanted += [high - THROAT] if high == lengths[track] and f"{track}:end" in forks else []
        if len(wanted) == 2 and wanted[1] - wanted[0] < SHORTEST:
            wanted = [round(high / 2, 3)]
        for offset in wanted:
            if low < offset < high and all(abs(offset - other) >= SHORTEST for other in made):
                cuts[track][round(offset, 3)] = set()


def _names(regions: list[_Region]) -> list[str]:
    """A block is called after the track that holds most of it, with a letter where several share a track."""
    longest = [max(region.spans, key=lambda span: span.end - span.start) for region in regions]
    along: dict[str, list[float]] = defaultdict(list)
    for span in sorted(longest, key=lambda span: span.start):
        along[span.track].append(span.start)

    def suffix(span: Span) -> str:
        starts = along[span.track]
        if len(starts) > len(ascii_lowercase):
            return f"-{starts.index(span.start) + 1}"
        return ascii_lowercase[starts.index(span.start)] if len(starts) > 1 else ""

    names = Names()
    return [names.claim(span.track + suffix(span)) for span in longest]
