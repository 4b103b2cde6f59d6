import bz2
import gzip
import json
import math

import osmium
import pytest

from ops.importers import TrackFileError
from ops.importers.osm import pbf
from twin.track.graph import Graph
from twin.track.kilometres import km_at

RAIL = {"railway": "rail"}


def lonlat(point):
    """Metres east and north of a place on the equator."""
    return round(10 + point[0] / 111_319.5, 7), round(point[1] / 110_574.3, 7)


def overpass(ways, tags=None):
    """`ways` are (points, tags); `tags` are those of the nodes at some points."""
    tags = tags or {}
    ids = {p: n for n, p in enumerate(dict.fromkeys([*(p for points, _ in ways for p in points), *tags]), 1)}
    nodes = [
        {"type": "node", "id": n, "lon": lonlat(p)[0], "lat": lonlat(p)[1], "tags": tags.get(p, {})}
        for p, n in ids.items()
    ]
    lines = [{"type": "way", "id": n, "nodes": [ids[p] for p in w], "tags": t} for n, (w, t) in enumerate(ways, 1)]
    return json.dumps({"elements": nodes + lines})


def xml(ways, tags):
    parts = []
    for e in json.loads(overpass(ways, tags))["elements"]:
        place = f' lat="{e["lat"]:.7f}" lon="{e["lon"]}"' if "lat" in e else ""
        inside = [f'<nd ref="{n}"/>' for n in e.get("nodes", ())] + [
            f'<tag k="{k}" v="{v}"/>' for k, v in e["tags"].items()
        ]
        parts.append(f'<{e["type"]} id="{e["id"]}"{place}>{"".join(inside)}</{e["type"]}>\n')
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<osm version="0.6">\n{"".join(parts)}</osm>'.encode()


def binary(folder):
    with osmium.SimpleWriter(str(folder / "halt.pbf")) as writer:
        for thing in osmium.FileProcessor(osmium.io.FileBuffer(xml(WAYS, NODES), "osm")):
            writer.add(thing)
    return (folder / "halt.pbf").read_bytes()


def inline(ways, tags):
    nodes = json.loads(overpass([], tags))["elements"]
    lines = [
        {"type": "way", "id": n, "tags": t, "geometry": [dict(zip(("lon", "lat"), lonlat(p), strict=True)) for p in w]}
        for n, (w, t) in enumerate(ways, 1)
    ]
    return json.dumps({"elements": nodes + lines})


def geojson(ways, tags):
    shapes = [("LineString", list(map(lonlat, w)), t) for w, t in ways] + [
        ("Point", lonlat(p), t) for p, t in tags.items()
    ]
    features = [{"type": "Feature", "geometry": {"type": k, "coordinates": c}, "properties": t} for k, c, t in shapes]
    return json.dumps({"type": "FeatureCollection", "features": features})


MAIN = RAIL | {"ref": "7", "maxspeed": "50 mph"}
WAYS = [
    ([(0, 0), (200, 0), (400, 0), (500, 0), (700, 0), (1000, 0), (1200, 0)], MAIN),
    ([(2000, 0), (1800, 0), (1500, 0), (1200, 0)], MAIN),  # drawn the other way
    ([(500, 0), (560, 10), (940, 10), (1000, 0)], RAIL),
    ([(1500, 0), (1600, -20), (2000, -300)], RAIL | {"ref": "8"}),
    ([(200, 0), (300, 30)], {"railway": "disused"}),
    ([(650, -3), (800, -3)], {"railway": "platform", "ref": "1"}),
]
SIGNAL = {"railway": "signal", "railway:signal:direction": "forward"}
NODES = {
    (0, 0): {"railway": "buffer_stop"},
    (200, 0): SIGNAL | {"railway:signal:distant": "x", "railway:position": "-0,3"},
    (400, 0): SIGNAL | {"railway:signal:main": "x", "ref": "A"},
    (1800, 0): SIGNAL | {"railway:signal:main": "x", "ref": "F"},
    (500, 0): {"railway": "switch", "ref": "1"},
    (700, 0): {"railway": "stop", "name": "Peña", "railway:position": "9.9"},  # a mistake
    (1200, 4): {"railway": "milestone", "railway:position": "mi:0.435"},
    (1500, 0): {"railway": "switch", "railway:position": "1"},
    (720, 40): {"railway": "station", "name": "Peña"},
}


def test_a_station(read, warnings):
    network = read(overpass(WAYS, NODES))
    graph = Graph(network)
    assert sum(t.length for t in network.tracks) == pytest.approx(2000 + 501.7 + 590.2, abs=1)
    assert len(network.switches) == 3
    loop = next(t.id for t in network.tracks if t.line is None)
    assert f"{loop}:start" in graph.switches["1"].positions["reverse"][0]
    assert (len(network.buffer_stops), len(graph.borders)) == (1, 2)
    assert {t.speed_limit for t in network.tracks if t.line == "7"} == {22.35}

    def km(signal, ahead):
        return km_at(graph.tracks[signal.track], signal.offset + (ahead if signal.direction == "up" else -ahead))

    assert {s.id: (round(km(s, 0), 2), round(km(s, 50), 2)) for s in network.signals} == {
        "A": (-0.1, -0.05),
        "F": (1.3, 1.25),
    }
    [station] = network.stations
    assert [(station.id, p.id, round(p.start), round(p.end)) for p in station.platforms] == [("Peña", "1", 150, 300)]
    assert {block.detection for block in network.blocks} == {"none"}
    for expected in ("1 disused", "no neighbour agrees with are left out: 9.9", "time zone", "not tagged"):
        assert any(expected in warning for warning in warnings), expected


def test_every_file_format_gives_the_same_network(read, tmp_path):
    plain = xml(WAYS, NODES)
    expected = read(overpass(WAYS, NODES))
    for content in (
        plain,
        gzip.compress(plain),
        bz2.compress(plain),
        binary(tmp_path),
        inline(WAYS, NODES),
        geojson(WAYS, NODES),
    ):
        assert read(content) == expected


@pytest.mark.parametrize(
    ("bearings", "tags", "ways", "switches"),
    [
        ((0, 180, 186), {}, 2, 1),
        ((0, 174, 180, 186), {}, 3, 1),
        ((0, 6, 180, 186), {}, 4, 1),
        ((0, 6, 180, 186), {"railway": "railway_crossing"}, 2, 0),
        ((0, 25, 180, 205), {}, 2, 0),
        ((0, 25, 180, 205), {"railway": "switch", "railway:switch": "double_slip"}, 4, 1),
        ((0, 90, 180, 270), {"railway": "switch"}, 2, 0),
        ((0, 60, 120, 180, 240, 300), {}, 3, 0),
        ((0, 90, 180), {}, 1, 0),
        ((0, 8), {"railway": "switch"}, 0, 0),
    ],
)
def test_junctions_from_angles(read, bearings, tags, ways, switches):
    legs = [([(0, 0), (300 * math.cos(math.radians(b)), 300 * math.sin(math.radians(b)))], RAIL) for b in bearings]
    graph = Graph(read(overpass(legs, {(0, 0): tags})))
    assert (sum(map(len, graph.ways.values())) / 2, len(graph.switches)) == (ways, switches)
    for (track, _), onward in graph.ways.items():
        for way in onward:
            assert math.dist(graph.tracks[track].geometry[-1], graph.tracks[way.track].geometry[-1]) > 500 / 111_000
    if ways > 1:
        assert len({graph.block_at(track, 0) for track in graph.tracks}) == 1


def test_a_ring_a_repeated_node_and_a_separate_piece(read, warnings):
    ring = [(500 * math.cos(n * math.pi / 8), 500 * math.sin(n * math.pi / 8)) for n in (*range(16), 0)]
    network = read(overpass([(ring, RAIL), ([(900, 0), (950, 0), (950, 0.001), (999, 0)], {"railway": "tram"})]))
    assert (len(network.tracks), len(network.links)) == (2, 1)
    assert any("in 2 pieces" in warning for warning in warnings)


def test_letter_case_and_decomposed_accents(read):
    written = overpass(WAYS, NODES)
    assert read(written.replace('"rail"', '"Rail"').replace("\\u00f1", "n\\u0303")) == read(written)


def test_detectors_make_blocks(read):
    counter = {"railway": "vacancy_detection", "railway:vacancy_detection": "axle_counter"}
    network = read(overpass([([(0, 0), (100, 0), (600, 0), (700, 0)], RAIL)], {(100, 0): counter, (600, 0): counter}))
    assert [block.detection for block in network.blocks] == ["none", "axle_counter", "none"]


def test_a_line_keeps_its_loop_and_a_stub_of_the_branch(read):
    network = read(overpass(WAYS, NODES), lines=["7"])
    assert [t.length for t in network.tracks if t.line == "8"] == [40]
    assert (len(network.switches), len(Graph(network).borders)) == (3, 2)
    with pytest.raises(TrackFileError, match=r"no line '9'\. It has: 7, 8"):
        read(overpass(WAYS, NODES), lines=["9"])


def test_a_box_cuts_tracks_into_borders(read):
    steps = []
    box = (*lonlat((300, -50)), *lonlat((1100, 50)))
    network = read(overpass(WAYS, NODES), bbox=box, progress=lambda fraction, words: steps.append(fraction))
    assert sum(t.length for t in network.tracks) == pytest.approx(800 + 501.7, abs=1)
    assert (len(Graph(network).borders), network.buffer_stops) == (2, ())
    assert [(s.id, round(s.offset)) for s in network.signals] == [("A", 100)]
    assert network.tracks[0].km == pytest.approx((-0.2, 0), abs=0.002)
    assert steps == sorted(steps) and steps[-1] == 1
    with pytest.raises(TrackFileError, match=r"The file covers 10\.0000,"):
        read(overpass(WAYS, NODES), bbox=(0, 10, 1, 11))


def test_pbf_refusals(read, tmp_path, monkeypatch):
    data = binary(tmp_path)
    with pytest.raises(TrackFileError, match="cut short"):
        read(data[:-20])
    monkeypatch.setattr(pbf, "LARGEST_UNPACKED", 100)
    with pytest.raises(TrackFileError, match="unpacks to more than"):
        read(data)
