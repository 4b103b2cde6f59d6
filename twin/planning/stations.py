"""The roads on which a train counts as being at a station."""

from twin.features.services.sites import sites
from twin.track.graph import Graph, Piece
from twin.track.network import Station

Road = tuple[Piece, float, float]  # and the offsets between which a train stops


def platforms(graph: Graph, station: Station) -> list[Road]:
    spans = [(p.track, min(p.start, p.end), max(p.start, p.end)) for p in station.platforms]
    if not spans and (spot := station.location):
        spans = [(spot.track, spot.offset, spot.offset)]
    found = []
    for track, low, high in spans:
        piece = graph.piece_at(track, (low + high) / 2, False)
        found.append((piece, max(low, piece.start), min(high, piece.end)))
    return found


def roads(graph: Graph, station: Station) -> list[Road]:
    """Its platforms, then the tracks beside them and, if it is on a siding, the other sidings of the fan."""
    found = platforms(graph, station)
    own = [piece.block for piece, _, _ in found]
    for track, offset in sites(graph)[station.id].marks.items():
        if all(piece.track != track for piece, _, _ in found):
            found.append((graph.piece_at(track, offset, False), offset, offset))

    def siding(block: str) -> bool:
        return len(graph.neighbours[block]) == 1 and block not in graph.border_blocks

    if not all(map(siding, own)):
        return found
    throats = {block for blocks in graph.switch_blocks.values() for block in blocks}
    near = list(own)
    for block in near:
        if block in own or (block in throats and not siding(block)):
            near += [other for other in graph.neighbours[block] if other not in near]
        elif siding(block) and all(piece.block != block for piece, _, _ in found):
            piece = max(graph.block_pieces[block], key=lambda piece: piece.end - piece.start)
            found.append((piece, (piece.start + piece.end) / 2, (piece.start + piece.end) / 2))
    return found
