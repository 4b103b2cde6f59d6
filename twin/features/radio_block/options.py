"""The places that a train can be given a warrant to."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from twin.features.radio_block import checks, routing
from twin.features.radio_block.obstacles import Obstacles
from twin.features.radio_block.state import Route
from twin.kernel.outcome import Refusal
from twin.railway import Railway
from twin.railway.state import TrainState
from twin.track.graph import Piece, Way
from twin.track.paths import shortest_paths
from twin.track.places import limit_of

# Tolls, in metres: a clear way beats one on sight, and a switch left alone beats one that must be thrown.
_ON_SIGHT_TOLL = 1e7
_THROW_TOLL = 200.0


class Option(NamedTuple):
    to: str
    route: Route
    cautions: checks.Cautions


def options(railway: Railway, train: TrainState) -> Iterator[Option]:
    """Each limit that would not be refused, with the best way there, nearest first."""
    graph, obstacles = railway.graph, Obstacles(railway, train.id)
    limits = defaultdict(list)
    for name in (*graph.signals, *sorted(graph.borders), *graph.network.buffer_stops):
        place = limit_of(graph, name)
        limits[graph.piece_at(*place), place[2]].append((name, place))

    def toll(piece: Piece, way: Way | None) -> float | None:
        try:
            obstacles.need_confirmed([piece.block])
            railway.holds.need_blocks([piece.block], train.id)
            found = obstacles.need_clear([piece.block], on_sight=True)
        except Refusal:
            return None
        thrown = False
        if way and way.switch:
            if any(position not in way.positions for _, position in railway.holds.of_switch(way.switch)):
                return None
            lies = railway.switches[way.switch].position or next(iter(sorted(graph.switches[way.switch].positions)))
            thrown = lies not in way.positions
        return _ON_SIGHT_TOLL * bool(found.trains or found.occupancies) + _THROW_TOLL * thrown

    for path in shortest_paths(graph, routing.ends_of(train), toll):
        for name, place in limits.get((path.piece, path.up), ()):
            if path.reaches(place, graph):
                route = routing.along(railway, train, path, place)
                try:
                    yield Option(name, route, checks.check_route(railway, train.id, route, True, True, obstacles))
                except Refusal:
                    continue
