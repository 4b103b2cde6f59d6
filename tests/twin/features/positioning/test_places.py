"""Kilometre points and coordinates, to and from places on the track."""

from random import Random

import pytest

from twin.simulator.world.demo_line import demo_line
from twin.track.file import load_network
from twin.track.geography import lonlat_at, metres_between, near
from twin.track.graph import Graph
from twin.track.kilometres import format_km, km_at, lines, parse_km, places_at


def graph_of(*tracks, **more):
    return Graph(load_network({"format": 1, "id": "test", "tracks": list(tracks), **more}))


@pytest.mark.parametrize(
    ("written", "km"),
    [
        *((text, 12.345) for text in ("12+345", "12,345", "12.345", " 12 + 345 ", "PK 12+345", "12,3+45", 12.345)),
        *(("12+5", 12.005), ("-0+200", -0.2), ("12+345,6", 12.3456), ("km 12.3", 12.3), ("7,2 km", 7.2), ("3", 3)),
    ],
)
def test_kilometre_points_are_read_as_railways_write_them(written, km):
    assert parse_km(written) == km


@pytest.mark.parametrize("written", ["", "12+", "+", "1.2.3", "12+1000", "12 345", "nan", "1e3", "9" * 400, 1e9, True])
def test_anything_else_is_refused_with_a_sentence(written):
    with pytest.raises(ValueError, match=r"kilometre point|metres after"):
        parse_km(written)


def test_kilometre_points_are_written_to_the_nearest_metre():
    written = [format_km(km) for km in (12.345, 12.9996, 1.0005, -0.2, -0.0004, -1.005)]
    assert written == ["12+345", "13+000", "1+001", "-0+200", "0+000", "-1+005"]


def test_mileage_may_fall_jump_overlap_and_be_stretched():
    graph = graph_of(
        {"id": "falls", "length": 1000, "line": "A", "km": [5, 3]},
        {"id": "gap", "length": 1000, "line": "B", "km": [0, 2.6], "km_breaks": [[400, 0.4, 2]]},
        {"id": "overlap", "length": 1000, "line": "C", "km": [0, 0.8], "km_breaks": [[500, 0.5, 0.3]]},
        {"id": "bare", "length": 100},
    )
    assert places_at(graph, "A", 4.5) == [("falls", 250)]
    assert places_at(graph, "B", 1) == places_at(graph, "D", 4.5) == []
    assert places_at(graph, "B", 2.1) == [("gap", 500)]
    assert places_at(graph, None, 0.35) == [("gap", 350), ("overlap", 350), ("overlap", 550)]
    places = [("falls", 250), ("gap", 400), ("gap", 1000), ("overlap", 550), ("bare", 0)]
    assert [km_at(graph.tracks[track], offset) for track, offset in places] == [4.5, 2, 2.6, 0.35, None]
    assert lines(graph) == {"A": (3, 5), "B": (0, 2.6), "C": (0, 0.8)}


def test_ground_distances_match_the_ellipsoid():
    assert metres_between((0, 60), (0.01, 60)) == pytest.approx(558.00, abs=0.01)
    assert metres_between((0, 44.995), (0, 45.005)) == pytest.approx(1111.32, abs=0.01)


def test_every_place_is_found_again_from_its_coordinates():
    graph, rng = Graph(demo_line()), Random(1)
    for track in graph.tracks.values():
        offset = rng.uniform(1, track.length - 1)
        lon, lat = lonlat_at(track, offset)
        found = [spot for spot in near(graph, lat, lon, 30) if spot.track == track.id]
        assert [(spot.offset, spot.distance) for spot in found] == [pytest.approx((offset, 0), abs=0.05)]


def test_a_hairpin_passes_twice_and_geometry_is_scaled_to_length():
    hairpin = [[0, 0], [0.005, 0], [0.005, 0], [0.01, 0], [0.01, 0.0002], [0, 0.0002]]
    spots = near(graph_of({"id": "t", "length": 1000, "geometry": hairpin}), 0.00005, 0.005, 50)
    assert [(round(spot.offset), round(spot.distance)) for spot in spots] == [(248, 6), (752, 17)]


def test_the_end_of_a_track_is_left_out_beside_the_one_that_joins_it():
    one = {"id": "a", "length": 111, "geometry": [[179.9985, 0], [179.9995, 0]]}
    other = {"id": "b", "length": 111, "geometry": [[179.9995, 0], [-179.9995, 0]]}
    joined = graph_of(one, other, links=[["a:end", "b:start"]])
    assert [spot.track for spot in near(joined, 0.0001, -179.9999, 100)] == ["b"]
    assert [spot.track for spot in near(graph_of(one, other), 0.0001, -179.9999, 100)] == ["b", "a"]
    assert near(joined, 0.01, 180, 100) == near(joined, 90, 0, 100) == []
