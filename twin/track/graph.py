"""The network as a graph: which track leads to which, and how blocks cut it."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from twin.track.checks import SLACK
from twin.track.interval import EPSILON, Interval, Stretch, merge
from twin.track.network import Block, Network, Span, Track


class Way(NamedTuple):
    """A way on from the end of a track: the next track, and the direction of travel on it."""

    track: str
    up: bool
    switch: str | None  # None over a plain link
    positions: tuple[str, ...]  # the positions of that switch that make this way


@dataclass(slots=True, eq=False)
class Piece:
    """The part of one track that lies in one block."""

    track: str
    start: float
    end: float
    block: str
    below: "Piece | None" = None
    above: "Piece | None" = None

    def edge(self, up: bool) -> float:
        return self.end if up else self.start


def end_name(track: str, up: bool) -> str:
    """The end that a vehicle reaches by running that way along the track."""
    return f"{track}:{'end' if up else 'start'}"


def leaving_by(end: str) -> tuple[str, bool]:
    """The inverse of `end_name`."""
    track, _, side = end.rpartition(":")
    return track, side == "end"


class Graph:
    """Look-ups over one checked, unchanging network."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.tracks = {track.id: track for track in network.tracks}
        self.switches = {switch.id: switch for switch in network.switches}
        self.blocks = {block.id: block for block in network.blocks}
        self.beacons = {beacon.id: beacon for beacon in network.beacons}
        self.signals = {signal.id: signal for signal in network.signals}
        self.sensors = {sensor.id: sensor for sensor in network.yard_sensors}
        self.vehicles = {vehicle.id: vehicle for vehicle in network.vehicles}
        self.ways = self._join_ends()
        stops = set(network.buffer_stops)
        self.borders = {end_name(*key) for key, ways in self.ways.items() if not ways} - stops

        self.pieces = self._cut_tracks()
        self._cuts = {track: ([piece.start for piece in pieces], pieces) for track, pieces in self.pieces.items()}
        self.block_pieces: dict[str, list[Piece]] = {block: [] for block in self.blocks}
        for pieces in self.pieces.values():
            for piece in pieces:
                self.block_pieces[piece.block].append(piece)

        # Where each block can be left, and for which blocks, however the switches lie.
        self.exits: dict[str, list[tuple[Piece, bool]]] = {}
        self.neighbours: dict[str, tuple[str, ...]] = {}
        self.border_blocks: set[str] = set()
        for block in self.blocks:
            self._find_exits(block)
        self.switch_blocks = {switch: self._blocks_at_switch(switch) for switch in self.switches}

    def piece_at(self, track: str, offset: float, up: bool) -> Piece:
        """The piece under a vehicle whose leading end has run that way as far as `offset`."""
        starts, pieces = self._cuts[track]
        return pieces[(bisect_left(starts, offset, 1) if up else bisect_right(starts, offset, 1)) - 1]

    def block_at(self, track: str, offset: float) -> str:
        """The block at a place; on a boundary, the one with the higher offsets."""
        return self.piece_at(track, offset, False).block

    def blocks_under(self, interval: Iterable[Stretch]) -> list[str]:
        found: dict[str, None] = {}
        for track, start, end in interval:
            piece: Piece | None = self.piece_at(track, start + EPSILON, False)
            while piece and piece.start < end - EPSILON:
                found[piece.block] = None
                piece = piece.above
        return list(found)

    def track_of(self, blocks: Iterable[str]) -> Interval:
        return merge((p.track, p.start, p.end) for block in blocks for p in self.block_pieces[block])

    def first_piece(self, way: Way) -> Piece:
        return self.pieces[way.track][0 if way.up else -1]

    def beyond(self, piece: Piece, up: bool) -> Iterator[tuple[Piece, bool, Way | None]]:
        """The pieces that can follow this one, each with the direction on it and the way taken, if any."""
        if following := piece.above if up else piece.below:
            yield following, up, None
        else:
            for way in self.ways[piece.track, up]:
                yield self.first_piece(way), way.up, way

    def at_border(self, piece: Piece, up: bool) -> bool:
        return not (piece.above if up else piece.below) and end_name(piece.track, up) in self.borders

    def _join_ends(self) -> dict[tuple[str, bool], tuple[Way, ...]]:
        joints: list[tuple[str, str, str | None, str | None]] = [(a, b, None, None) for a, b in self.network.links]
        for switch in self.network.switches:
            joints += [(a, b, switch.id, name) for name, pairs in sorted(switch.positions.items()) for a, b in pairs]
        found: dict[tuple[str, bool], dict[tuple[str, str | None], list[str]]] = {
            (track, up): {} for track in self.tracks for up in (True, False)
        }
        for one, other, through, position in joints:
            for near, far in ((one, other), (other, one)):
                found[leaving_by(near)].setdefault((far, through), []).extend([position] if position else [])
        return {
            key: tuple(
                Way(leaving_by(far)[0], not leaving_by(far)[1], through, tuple(positions))
                for (far, through), positions in ways.items()
            )
            for key, ways in found.items()
        }

    def _cut_tracks(self) -> dict[str, list[Piece]]:
        claimed: dict[str, list[tuple[float, float, str]]] = defaultdict(list)
        for block in self.network.blocks:
            for span in block.spans:
                if span.end > span.start:
                    claimed[span.track].append((span.start, span.end, block.id))
        return {track.id: self._cut(track, sorted(claimed[track.id])) for track in self.network.tracks}

    def _cut(self, track: Track, claimed: list[tuple[float, float, str]]) -> list[Piece]:
        pieces: list[Piece] = []
        reached = 0.0
        for start, end, block in claimed:
            if start > reached + SLACK:
                pieces.append(self._undetected(track, reached, start))
                reached = start
            pieces.append(Piece(track.id, reached, max(reached, min(end, track.length)), block))
            reached = pieces[-1].end
        if not pieces or track.length > reached + SLACK:
            pieces.append(self._undetected(track, reached, track.length))
        pieces[-1].end = track.length
        for index in range(1, len(pieces)):
            pieces[index - 1].above, pieces[index].below = pieces[index], pieces[index - 1]
        return pieces

    def _undetected(self, track: Track, start: float, end: float) -> Piece:
        name = track.id if end - start == track.length else f"{track.id}~{start:.0f}"
        while name in self.blocks:
            name += "~"
        self.blocks[name] = Block(name, "none", (Span(track.id, start, end),))
        return Piece(track.id, start, end, name)

    def _find_exits(self, block: str) -> None:
        neighbours: set[str] = set()
        self.exits[block] = []
        for piece in self.block_pieces[block]:
            for up in (True, False):
                others = {following.block for following, _, _ in self.beyond(piece, up)} - {block}
                neighbours |= others
                if self.at_border(piece, up):
                    self.border_blocks.add(block)
                if others or self.at_border(piece, up):
                    self.exits[block].append((piece, up))
        self.neighbours[block] = tuple(sorted(neighbours))

    def _blocks_at_switch(self, switch: str) -> tuple[str, ...]:
        ends = {end for joints in self.switches[switch].positions.values() for joint in joints for end in joint}
        return tuple(sorted({self.pieces[track][-1 if up else 0].block for track, up in map(leaving_by, ends)}))
