"""What a new revision of the track changes."""

from dataclasses import dataclass

from twin.track.graph import Graph, end_name


@dataclass(frozen=True)
class Alteration:
    """In terms of the old track. Names, coordinates and lineside equipment are no part of it."""

    recut: list[str]  # blocks with other limits or detection: what was reported of them no longer holds
    blocks: list[str]  # those, and blocks with other joints, kilometres or speed limits
    switches: list[str]
    ends: list[tuple[str, bool]]  # track ends that lead somewhere else

    @classmethod
    def between(cls, old: Graph, new: Graph) -> "Alteration":
        recut = [name for name in old.blocks if _shape(old, name) != _shape(new, name)]
        switches = [name for name, switch in old.switches.items() if new.switches.get(name) != switch]
        ends = [end for end in old.ways if _onward(old, end) != _onward(new, end)]
        blocks = [*recut, *(block for name in switches for block in old.switch_blocks[name])]
        blocks += [old.pieces[track][-1 if up else 0].block for track, up in ends]
        blocks += [p.block for t, pieces in old.pieces.items() if _figures(old, t) != _figures(new, t) for p in pieces]
        return cls(recut, list(dict.fromkeys(blocks)), switches, ends)


def _shape(graph: Graph, name: str) -> object:
    return name in graph.blocks and (graph.blocks[name].detection, graph.track_of([name]))


def _onward(graph: Graph, end: tuple[str, bool]) -> object:
    """What lies beyond a track end, and where that is: a longer track has a new piece before its joint."""
    offset = end in graph.ways and end[1] and graph.tracks[end[0]].length
    return end in graph.ways and (frozenset(graph.ways[end]), end_name(*end) in graph.borders, offset)


def _figures(graph: Graph, name: str) -> object:
    track = graph.tracks.get(name)
    return track and (track.line, track.km and (track.km, track.length), sorted(track.km_breaks), track.speed_limit)
