import pytest

from twin.track.file import NetworkError, dump_network, load_network
from twin.track.graph import Graph
from twin.track.interval import merge
from twin.track.walk import walk


def network(**parts):
    tracks = [{"id": name, "length": 100} for name in "abcd"]
    return {"format": 1, "id": "x", "tracks": tracks, **parts}


def block(name, *spans):
    return {"id": name, "detection": "axle_counter", "spans": [{"track": t, "from": a, "to": b} for t, a, b in spans]}


def test_a_walk_turns_round_where_tracks_meet_end_to_end_and_start_to_start():
    graph = Graph(load_network(network(links=[["a:end", "b:end"], ["b:start", "c:start"]])))
    reach = walk(graph, [("a", 90, True)], 130)
    assert merge(reach.stretches) == [("a", 90, 100), ("b", 0, 100), ("c", 0, 20)]
    assert reach.tips == [("c", 20, True)]


def test_a_walk_round_a_ring_ends():
    graph = Graph(load_network(network(links=[["a:end", "a:start"]])))
    assert merge(walk(graph, [("a", 50, True)], 1e9).stretches) == [("a", 0, 100)]


def test_a_slip_leads_where_its_position_says():
    positions = {"straight": [["a:end", "b:start"], ["c:end", "d:start"]], "slip": [["a:end", "d:start"]]}
    graph = Graph(load_network(network(switches=[{"id": "S", "positions": positions}])))
    assert list(walk(graph, [("a", 95, True)], 10, lambda _: "slip").blocks) == ["a", "d"]
    assert list(walk(graph, [("a", 95, True)], 10).blocks) == ["a", "d", "b"]
    assert list(walk(graph, [("c", 95, True)], 10).blocks) == ["c", "d"]


def test_track_in_no_block_gets_one_without_detection():
    graph = Graph(load_network(network(blocks=[block("A", ("a", 20, 60))])))
    assert graph.neighbours["A"] == ("a~0", "a~60")
    assert graph.blocks["a~60"].detection == graph.blocks["b"].detection == "none"


@pytest.mark.parametrize(
    ("parts", "says"),
    [
        ({"id": "my area"}, "only letters, digits"),
        ({"format": 2}, "reads format 1"),
        ({"links": [["a:end", "z:start"]]}, "no track z"),
        ({"links": [["a:end", "b"]]}, "not a track end"),
        ({"links": [["a:end", "b:start"]], "buffer_stops": ["a:end"]}, "a:end is used more than once"),
        ({"blocks": [block("A", ("a", 0, 60)), block("B", ("a", 50, 100))]}, "A and B overlap"),
        ({"beacons": [{"id": "k", "track": "a", "offset": 101}]}, "Beacon k is at 101 m"),
        ({"tracks": [{"id": "a", "length": -1}]}, "tracks[0].length"),
    ],
)
def test_a_faulty_network_is_refused_by_name(parts, says):
    with pytest.raises(NetworkError) as refusal:
        load_network(network(**parts))
    assert says in str(refusal.value)


def test_a_misspelt_key_is_a_warning():
    warnings = []
    loaded = load_network(network(rules={"detection_dealy": 5}), warnings.append)
    assert warnings == ["Unknown key `detection_dealy` in `rules` is ignored. Did you mean `detection_delay`?"]
    assert load_network(dump_network(loaded)) == loaded
