"""Other people's files, which are not part of the repository."""

from pathlib import Path

import pytest

from ops.importers import read_track_file
from twin.track.graph import Graph

FOLDER = Path(__file__).parents[4] / "shared/data/railml"
pytestmark = pytest.mark.skipif(not FOLDER.is_dir(), reason="the real railML files are not here")


@pytest.mark.parametrize(
    ("name", "metres", "switches", "beacons", "borders"),
    [
        ("eidsvoll.railml", 11_744, 11, 0, 3),
        ("weert.railml", 10_425, 33, 0, 5),
        ("nrd_simple_example_rtc_2.4.xml", 6_900, 3, 7, 1),
        ("nrd_simplest_example_2.4.xml", 1_630, 2, 0, 2),  # its five balises are marked as disabled
    ],
)
def test_lengths_and_counts(name, metres, switches, beacons, borders):
    network = read_track_file(FOLDER / name)
    graph = Graph(network)
    assert sum(track.length for track in network.tracks) == metres
    assert (len(network.switches), len(network.beacons), len(graph.borders)) == (switches, beacons, borders)
    assert len(graph.blocks) == len(network.blocks), "some track is in no block"


def test_trains_can_be_discriminated_at_eidsvoll():
    graph = Graph(read_track_file(FOLDER / "eidsvoll.railml"))
    assert len(graph.signals) == 14
    counted = {block.id for block in graph.blocks.values() if block.detection == "axle_counter"}
    assert set(graph.blocks) - counted == graph.border_blocks
    assert sum(counted.issuperset(graph.neighbours[block]) for block in counted) == 23
