"""Doubts about how the track is cut into blocks, and about the signals that end them."""

from collections.abc import Iterator

from twin.kernel.texts import say
from twin.track.doubts.parts import parts
from twin.track.findings import Finding
from twin.track.graph import Graph, Piece

SHORTEST_BLOCK = 10.0  # a coach's bogies are further apart than this
JUST_PAST = 5.0


def gaps(graph: Graph) -> Iterator[Finding]:
    given = {block.id for block in graph.network.blocks}
    for track, pieces in graph.pieces.items():
        for piece in pieces:
            if piece.block in given:
                continue
            place = (track, (piece.start + piece.end) / 2)
            if beside := piece.below or piece.above:
                text = say(
                    "Track {track} is in no block from {start:g} to {end:g} m, so it is undetected.",
                    track=track,
                    start=piece.start,
                    end=piece.end,
                )
                mend = say("Extend block {block} over the gap, or give it a block of its own.", block=beside.block)
                yield Finding(say("Gaps between blocks"), "blocks", beside.block, text, mend, place)
            else:
                text = say("Track {track} is in no block, so nothing is detected on it.", track=track)
                mend = say("Add it to a block: one with no detection, if that is how it is.")
                yield Finding(say("Tracks in no block"), "tracks", track, text, mend, place)


def slivers(graph: Graph) -> Iterator[Finding]:
    for block in graph.network.blocks:
        pieces = graph.block_pieces[block.id]
        length = sum(piece.end - piece.start for piece in pieces)
        if length < SHORTEST_BLOCK and (neighbours := graph.neighbours[block.id]):
            text = say(
                "Block {block} is only {length:.3g} m long: a vehicle can stand across it with no axle in it.",
                block=block.id,
                length=length,
            )
            mend = say("Merge it into {other}, or correct its ends.", other=neighbours[0])
            yield Finding("Slivers", "blocks", block.id, text, mend, (pieces[0].track, pieces[0].start))


def scattered(graph: Graph, at_crossings: set[str]) -> Iterator[Finding]:
    def beside(piece: Piece) -> Iterator[Piece]:
        for up in (True, False):
            for following, onward, way in graph.beyond(piece, up):
                # The two legs of a switch lie side by side, whichever block its toe is in.
                legs = [leg for leg, _, _ in graph.beyond(following, not onward)] if way else []
                yield from (other for other in (following, *legs) if other.block == piece.block)

    def has_joint(part: list[Piece]) -> bool:
        return len({piece.track for piece in part}) > 1

    for block in graph.network.blocks:
        found = parts(graph.block_pieces[block.id], beside)
        # A plain crossing is two joints in one block, with no way from one to the other.
        if len(found) > 1 and block.id not in at_crossings and not all(map(has_joint, found)):
            one, other = found[0][0], found[1][0]
            text = say(
                "Block {block} is in parts that do not touch, on {one} and on {other}.",
                block=block.id,
                one=one.track,
                other=other.track,
            )
            mend = say("Unless they cross there, correct its spans or give each part its own block.")
            yield Finding(say("Blocks in separate parts"), "blocks", block.id, text, mend, (other.track, other.start))


def signals(graph: Graph) -> Iterator[Finding]:
    first_at: dict[tuple[str, float, str], str] = {}
    for signal in graph.network.signals:
        place, up = (signal.track, signal.offset), signal.direction == "up"
        if (other := first_at.setdefault((*place, signal.direction), signal.id)) != signal.id:
            text = say(
                "Signals {one} and {other} stand at one place and face the same way.", one=other, other=signal.id
            )
            yield Finding(say("Doubled signals"), "signals", signal.id, text, say("Remove, move or turn one."), place)
        piece = graph.piece_at(*place, up)
        inside = abs(signal.offset - piece.edge(not up))
        behind = {before.block for before, _, _ in graph.beyond(piece, not up)}
        if inside <= JUST_PAST < abs(piece.edge(up) - signal.offset) and behind and piece.block not in behind:
            text = say(
                "Signal {signal} is {metres:.3g} m into block {block}, so a warrant to it takes that block.",
                signal=signal.id,
                metres=inside,
                block=piece.block,
            )
            mend = say("Move it back into {block}, or turn it if it faces the wrong way.", block=min(behind))
            yield Finding(say("Signals just past a block boundary"), "signals", signal.id, text, mend, place)
