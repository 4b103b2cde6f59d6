from msgspec.structs import replace

from tests.support import scenarios
from twin.core import Twin
from twin.feed import Feed, merge
from twin.track.network import Span


def running_twin():
    twin = Twin(scenarios.network("line"))
    steps = [{"all": "vacant"}, {"type": "axles", "block": "B", "count": 4}]
    for _, event, _ in scenarios.expand(steps, twin.network):
        twin.apply(event)
    return twin


def shortened(network, name):
    """The network with the last 100 m taken out of one block."""
    return replace(
        network,
        blocks=tuple(
            replace(b, spans=(Span("t", b.spans[0].start, b.spans[0].end - 100),)) if b.id == name else b
            for b in network.blocks
        ),
    )


def test_a_revision_keeps_the_state_of_unchanged_blocks():
    twin = running_twin()
    feed = Feed(twin)
    shown = twin.state()
    assert twin.revise(shortened(twin.network, "E")).ok
    merge(shown, feed.delta())
    assert shown == twin.state()
    states = {name: block["state"] for name, block in shown["blocks"].items()}
    assert (states["B"], states["D"], states["E"], states["t~2400"]) == ("occupied", "vacant", "unknown", "undetected")


def test_a_revision_of_occupied_track_is_refused():
    twin = running_twin()
    before = twin.state()
    assert twin.revise(shortened(twin.network, "B")).reason == "occupied"
    assert twin.state() == before
