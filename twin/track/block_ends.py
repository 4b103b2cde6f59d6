"""The ends of a block, written TRACK@OFFSET, and the ways through it from one to another."""

from twin.kernel.outcome import Refusal
from twin.kernel.texts import say
from twin.track.checks import SLACK
from twin.track.graph import Graph, Piece, Way
from twin.track.paths import Path, shortest_paths

End = tuple[Piece, bool]  # the block's own piece, and the direction in which a train leaves it there


def name_of(end: End) -> str:
    piece, up = end
    return f"{piece.track}@{piece.edge(up):.3f}".rstrip("0").rstrip(".")


def ends_of(graph: Graph, block: str) -> list[End]:
    """Its boundaries, borders and buffer stops."""
    pieces = graph.block_pieces[block]
    dead = [(piece, up) for piece in pieces for up in (True, False) if not any(graph.beyond(piece, up))]
    return list(dict.fromkeys([*graph.exits[block], *dead]))


def find(graph: Graph, block: str, written: str) -> End:
    track, _, number = written.rpartition("@")
    try:
        offset = float(number)
    except ValueError:
        raise Refusal("invalid", say("{text} is not a block end; write it as TRACK@OFFSET.", text=written)) from None
    ends = ends_of(graph, block)
    for piece, up in ends:
        if piece.track == track and abs(piece.edge(up) - offset) <= SLACK:
            return piece, up
    raise Refusal(
        "not_found",
        say(
            "Block {block} has no end {end}. Its ends are {ends}.",
            block=block,
            end=written,
            ends=", ".join(map(name_of, ends)),
        ),
    )


def way_through(graph: Graph, entry: End, way_out: End) -> list[Path] | None:
    """The shortest way from one end to another inside the block, with any switch that stands on either boundary."""
    piece, outwards = entry

    def inside(following: Piece, way: Way | None) -> float | None:
        return 0.0 if following.block == piece.block else None

    start = (piece.track, (piece.start + piece.end) / 2, not outwards)
    paths = shortest_paths(graph, [start], inside)
    path = next((path for path in paths if (path.piece, path.up) == way_out or entry == way_out), None)
    if path is None:
        return None
    chain = path.chain()
    for near, up in dict.fromkeys([entry, way_out]):
        beyond = list(graph.beyond(near, up))
        if len(beyond) == 1 and beyond[0][2]:  # with several, the leg beyond says which is meant
            chain.append(Path(near, up, near.edge(up), None, beyond[0][2], 0.0))
    return chain
