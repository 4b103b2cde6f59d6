"""Putting a warrant into words."""

from twin.features.radio_block import holding
from twin.features.radio_block.checks import Cautions
from twin.features.radio_block.state import Warrant
from twin.features.radio_block.templates import read_out, term
from twin.railway import Railway
from twin.railway.state import TrainState
from twin.track.kilometres import format_km, km_at
from twin.track.places import limit_of
from twin.track.walk import Cursor


def write(railway: Railway, warrant: Warrant, train: TrainState, cautions: Cautions) -> None:
    """Fix the text, and the words that the dispatcher says at the later steps."""
    route, on_sight, parts = warrant.route, cautions.on_sight, []
    if old := holding.in_force(railway, train.id):
        parts.append(read_out(railway, "replaces", warrant=old.id))
    if route.change_ends:
        parts.append(read_out(railway, "change_ends"))
    if via := [name for name in route.via if name != route.blocks[-1]]:
        parts.append(read_out(railway, "via", blocks=", ".join(via)))
    for other, blocks in on_sight.trains.items():
        parts.append(read_out(railway, "on_sight_train", trains=other, blocks=", ".join(blocks)))
    if on_sight.occupancies:
        parts.append(read_out(railway, "on_sight_occupancy", blocks=", ".join(on_sight.occupancies)))
    if cautions.unknown:
        parts.append(read_out(railway, "unknown_blocks", blocks=", ".join(cautions.unknown)))
    if cautions.undetected:
        switches = ", ".join(f"{name} {term(railway, position)}" for name, position in cautions.undetected.items())
        parts.append(read_out(railway, "undetected_switches", switches=switches))

    names = {"warrant": warrant.id, "train": train.id, "limit": limit_in_words(railway, warrant.to)}
    origin, all_blocks = _place(railway, train.report.front), ", ".join(dict.fromkeys(route.blocks))
    warrant.text = read_out(railway, "warrant", **names, origin=origin, blocks=all_blocks, cautions=" ".join(parts))
    warrant.words = {part: read_out(railway, part, **names) for part in ("ask_read_back", "in_force", "cancel")}
    warrant.told_of = [f"train {name}" for name in on_sight.trains] + [f"block {name}" for name in on_sight.occupancies]


def limit_in_words(railway: Railway, to: str) -> str:
    place = _place(railway, limit_of(railway.graph, to))
    if to in railway.graph.signals:
        return read_out(railway, "signal", signal=to, place=place)
    return read_out(railway, "track_end", end=to, place=place)


def _place(railway: Railway, place: Cursor) -> str:
    """Needs no translating: a station's name, a block and a kilometre point."""
    graph = railway.graph
    block, km = graph.piece_at(*place).block, km_at(graph.tracks[place[0]], place[1])
    station = next(
        (
            station.name or station.id
            for station in graph.network.stations
            if block in graph.blocks_under((p.track, p.start, p.end) for p in station.platforms)
        ),
        None,
    )
    return ", ".join(filter(None, [station or block, None if km is None else f"{term(railway, 'km')} {format_km(km)}"]))
