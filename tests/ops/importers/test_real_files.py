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


@pytest.mark.parametrize(
    ("name", "km", "switches"),
    [
        ("railml/nrd_simple_example_rtc_3.2.xml", 6.9, 3),
        ("railml/nrd_simplest_example_3.2.xml", 1.63, 2),
        ("railml/osrd_tiny_infra_3.1.xml", 10.6, 1),
        ("railjson/osrd_tiny_infra.json", 10.6, 1),
        ("railjson/osrd_small_infra.json", 120.3, 15),
        ("osm/bad_vilbel.overpass.json", 26.5, 19),  # the twentieth has only two legs in the file
        ("osm/sankt_poelten.overpass.json", 401.6, 466),
        pytest.param("osm/cologne-railway.osm.pbf", 1541 + 394, 3623, marks=pytest.mark.long),
    ],
)
def test_other_formats(name, km, switches):
    warnings = []
    network = read_track_file(FOLDER.parent / name, warnings.append)
    assert sum(track.length for track in network.tracks) / 1000 == pytest.approx(km, rel=0.01)
    assert len(network.switches) == switches
    assert len(Graph(network).blocks) == len(network.blocks), "some track is in no block"
    assert len(warnings) < 40


@pytest.mark.parametrize("layout", ["nrd_simple_example_rtc", "nrd_simplest_example"])
def test_both_versions_of_railml_give_the_same_paths(layout):
    def paths(version):
        """Every run from one end of the layout to another: its length, and how the switches lie."""
        graph = Graph(read_track_file(FOLDER / f"{layout}_{version}.xml"))

        def onward(track, up, metres, lies):
            metres += graph.tracks[track].length
            if not graph.ways[track, up]:
                yield metres, lies
            for way in graph.ways[track, up]:
                lie = [(way.switch, way.positions[0] in ("normal", "across"))] if way.switch else []
                yield from onward(way.track, way.up, metres, lies + lie)

        return sorted(p for (track, up), ways in graph.ways.items() if not ways for p in onward(track, not up, 0, []))

    assert len(paths("2.4")) >= 8
    assert paths("3.2") == paths("2.4")
