"""What the twin can run on, but should not be trusted on until somebody has looked. Each check is near-linear."""

from twin.track.doubts import blocks, ends, figures, ground, switches
from twin.track.findings import Finding
from twin.track.graph import Graph
from twin.track.network import Network

__all__ = ["doubts"]


def doubts(network: Network) -> list[Finding]:
    """The warnings about a network that has no errors, the gravest kinds first."""
    graph = Graph(network)
    crossings = ground.crossings(graph)
    return [
        *ground.unguarded(graph, crossings),
        *switches.fouled(graph),
        *switches.flanks(graph),
        *switches.twin_positions(graph),
        *blocks.gaps(graph),
        *blocks.slivers(graph),
        *blocks.scattered(graph, {graph.block_at(*place) for crossing in crossings for place in crossing}),
        *blocks.signals(graph),
        *ends.loose(graph),
        *ends.islands(graph),
        *ground.misfits(graph),
        *figures.margins(network),
        *figures.speeds(network),
        *figures.kilometres(network),
        *figures.stations(network),
    ]
