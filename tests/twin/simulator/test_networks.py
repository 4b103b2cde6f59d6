import math
from itertools import pairwise
from pathlib import Path

import pytest

from twin.simulator.world.demo_line import demo_line
from twin.simulator.world.networks import generate
from twin.track.file import dump_network, load_network
from twin.track.graph import Graph

BUNDLED = load_network((Path(__file__).parents[3] / "deploy/demo_line.json").read_bytes())
GENERATED = [generate(seed) for seed in range(100)]


def metres(a, b):
    return 111_195 * math.hypot((b[0] - a[0]) * math.cos(math.radians(a[1])), b[1] - a[1])


def test_the_bundled_file_is_the_demo_line():
    assert demo_line() == BUNDLED, "run: python -m deploy.write_demo_line"


def test_the_demo_line_is_closed_and_counted_throughout():
    graph = Graph(BUNDLED)
    assert not graph.borders
    assert {block.detection for block in graph.blocks.values()} == {"axle_counter"}
    assert all(len(blocks) == 1 for blocks in graph.switch_blocks.values())
    on_main = [s for s in BUNDLED.stations if s.platforms and graph.tracks[s.platforms[0].track].line == "L1"]
    assert len(on_main) == 12


def test_the_demo_lines_geometry_has_its_length_and_no_gaps():
    ends = {}
    for track in BUNDLED.tracks:
        assert sum(metres(*pair) for pair in pairwise(track.geometry)) == pytest.approx(track.length, abs=2, rel=0.002)
        ends |= {f"{track.id}:start": track.geometry[0], f"{track.id}:end": track.geometry[-1]}
    joints = [joint for switch in BUNDLED.switches for made in switch.positions.values() for joint in made]
    assert max(metres(ends[one], ends[other]) for one, other in joints) < 0.5


def test_no_stretch_of_the_demo_line_is_far_from_a_beacon():
    for track in BUNDLED.tracks:
        offsets = sorted([0, track.length, *(b.offset for b in BUNDLED.beacons if b.track == track.id)])
        assert max(high - low for low, high in pairwise(offsets)) <= 600


def test_generated_networks_are_valid_connected_and_small():
    for network in GENERATED:
        assert load_network(dump_network(network), pytest.fail) == network
        assert 2000 <= sum(track.length for track in network.tracks) <= 8000
        graph = Graph(network)
        assert len(graph.blocks) == len(network.blocks)
        reached = [network.blocks[0].id]
        for block in reached:
            reached += [other for other in graph.neighbours[block] if other not in reached]
        assert len(reached) == len(graph.blocks)


def test_generated_networks_vary():
    switches = [switch for network in GENERATED for switch in network.switches]
    assert {len(switch.positions) for switch in switches} == {2, 3, 4}
    senses = {(a.endswith("end"), b.endswith("end")) for network in GENERATED for a, b in network.links}
    assert len(senses) == 4
    assert {b.detection for network in GENERATED for b in network.blocks} == {"axle_counter", "track_circuit", "none"}
    assert {bool(Graph(network).borders) for network in GENERATED} == {True, False}


def test_axle_counters_only_changes_nothing_but_detection():
    for seed, network in enumerate(GENERATED):
        counted = generate(seed, axle_counters_only=True)
        assert {block.detection for block in counted.blocks} == {"axle_counter"}
        assert (counted.tracks, counted.switches) == (network.tracks, network.switches)
        assert [block.spans for block in counted.blocks] == [block.spans for block in network.blocks]
