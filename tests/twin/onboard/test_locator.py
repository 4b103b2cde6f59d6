import pytest

from twin.onboard.locator import Locator
from twin.onboard.route import Route
from twin.track.file import load_network
from twin.track.graph import Graph
from twin.track.network import Vehicle

UNIT = Vehicle("901", 40, 4, 3, 2, max_speed=20, max_reverse_speed=5, acceleration=1, braking=1)
GRAPH = Graph(
    load_network(
        {
            "format": 1,
            "id": "end-to-end",
            "tracks": [{"id": "a", "length": 1000}, {"id": "b", "length": 500}, {"id": "apart", "length": 100}],
            "links": [["a:end", "b:end"]],
            "buffer_stops": ["b:start"],
            "beacons": [{"id": "on b", "track": "b", "offset": 400}, {"id": "away", "track": "apart", "offset": 1}],
        }
    )
)
ROUTE = Route.along(GRAPH, "a", True).onward(GRAPH.ways["a", True])


def test_margins_are_the_error_plus_one_cycles_run():
    locator = Locator(UNIT, ROUTE, 100)
    locator.advance(190)  # may truly have been 200 m, of which 5 % is 10 m
    report = locator.report(7, velocity=10)
    assert report["front"] == {"track": "a", "offset": 290}
    assert report["rear"] == {"track": "a", "offset": 250}
    assert report["ahead"] == pytest.approx(15 + 10.5, abs=0.03)
    assert report["behind"] == pytest.approx(15 + 0.5, abs=0.03)
    assert locator.report(7, velocity=20)["ahead"] == pytest.approx(15 + 20, abs=0.03)


def test_setting_back_lengthens_the_margin_behind_and_cancels_no_error():
    locator = Locator(UNIT, ROUTE, 100)
    locator.advance(95)
    locator.advance(-95)
    report = locator.report(0, velocity=-3, intact=False)
    assert (report["speed"], report["direction"], report["intact"]) == (3, "up", False)
    assert report["behind"] == pytest.approx(15 + 3.5, abs=0.03)


def test_a_beacon_fixes_the_place_on_a_track_that_runs_the_other_way():
    locator = Locator(UNIT, ROUTE, 100)
    locator.advance(960)
    locator.pass_beacon("on b")
    report = locator.report(0, 0)
    assert (report["front"], report["direction"], locator.error) == ({"track": "b", "offset": 400}, "down", 5)


@pytest.mark.parametrize("beacon", ["away", "not on the map"])
def test_a_beacon_off_the_route_changes_nothing(beacon):
    locator = Locator(UNIT, ROUTE, 100)
    locator.advance(300)
    before = locator.report(0, 0)
    locator.pass_beacon(beacon)
    assert locator.report(0, 0) == before


def test_a_front_reckoned_beyond_the_buffer_stop_is_reported_at_it_with_its_full_error():
    locator = Locator(UNIT, ROUTE, 100)
    locator.advance(1440)
    report = locator.report(0, 0)
    assert report["front"] == {"track": "b", "offset": pytest.approx(0, abs=0.02)}
    assert report["behind"] > 80


def test_changing_ends_swaps_front_and_rear():
    locator = Locator(UNIT, ROUTE, 1010)
    before = locator.report(0, 0)
    locator.change_ends()
    after = locator.report(0, 0)
    assert (after["front"], after["rear"]) == (before["rear"], before["front"])
    assert (after["front"], after["direction"]) == ({"track": "a", "offset": 970}, "down")
