"""Trains that send only GNSS."""

from random import Random

import pytest

from tests.support import gnss_runs
from twin.core import Twin
from twin.track.file import load_network
from twin.track.interval import covers, from_json

EAST, NORTH = 111_319.49, 110_574.27  # metres to a degree at the equator
VEHICLE = {"id": "901", "length": 50, "axles": 4, "front_overhang": 2, "rear_overhang": 2}
VEHICLE |= {"max_speed": 30, "max_reverse_speed": 5, "acceleration": 1, "braking": 1}
real = pytest.mark.skipif(not gnss_runs.REAL.exists(), reason="the real runs are not here")


def network(detection="none", mapped=True):
    """`west` forks at x = 1000 into `main` and `loop`, 4.5 m apart. `apart` is 200 m off and joined to nothing."""
    shapes = {
        "west": [(0, 0), (1000, 0)],
        "main": [(1000, 0), (6000, 0)],
        "loop": [(1000, 0), (1050, 4.5), (6000, 4.5)],
        "apart": [(0, -200), (6000, -200)],
    }
    tracks = [
        {"id": name, "length": xy[-1][0] - xy[0][0], "geometry": [[x / EAST, y / NORTH] for x, y in xy if mapped]}
        for name, xy in shapes.items()
    ]
    spans = {track["id"]: [{"track": track["id"], "from": 0, "to": track["length"]}] for track in tracks}
    blocks = [{"id": name, "detection": detection, "spans": its} for name, its in spans.items()]
    switch = {"id": "S", "positions": {leg: [["west:end", f"{leg}:start"]] for leg in ("main", "loop")}}
    rules = {"detection_delay": 2, "link_timeout": 1000}
    parts = {"tracks": tracks, "blocks": blocks, "switches": [switch], "vehicles": [VEHICLE], "rules": rules}
    return load_network({"format": 1, "id": "fork", **parts})


def fix(twin, at, x, y=0.0, **more):
    return twin.apply({"type": "gnss", "at": at, "train": "901", "lon": x / EAST, "lat": y / NORTH, **more})


def run(twin, seconds, x, y=0.0):
    """Fixes of a train that runs east at 10 m/s, from `x` at time 0. Returns which were taken."""
    return [fix(twin, at, x + 10 * at, y).ok for at in seconds]


def train(twin):
    return twin.state()["trains"]["901"]


def protects(twin, track, start, end):
    return covers(from_json(train(twin)["s1"]), [(track, start, end)])


@pytest.fixture
def twin():
    return Twin(network())


def test_a_first_fix_protects_both_ways_until_the_train_moves(twin):
    for at in range(20):
        assert fix(twin, at, 500, speed=0).ok
    assert protects(twin, "west", 440, 560)
    for at in range(20, 30):
        fix(twin, at, 500 - (at - 19) ** 2 / 2, speed=at - 19)
    now = train(twin)
    assert (now["source"], now["direction"], now["discriminated"]) == ("gnss", "down", False)
    assert now["front"] == {"track": "west", "offset": pytest.approx(450, abs=0.1)}
    assert protects(twin, "west", 430, 510)
    assert not protects(twin, "west", 390, 450)


def test_standing_in_noise_does_not_turn_the_train(twin):
    run(twin, range(20), 300)
    rng = Random(1)
    for at in range(20, 200):
        assert fix(twin, at, 500 + rng.gauss(0, 2), rng.gauss(0, 2)).ok
        assert train(twin)["direction"] == "up"


def test_after_changing_ends_the_antenna_may_be_at_either(twin):
    run(twin, range(20), 300)
    for at in range(20, 60):
        assert fix(twin, at, 500 - 5 * max(at - 40, 0)).ok
    assert train(twin)["direction"] == "down"
    assert protects(twin, "west", 405 - 50, 405 + 50)


def test_it_does_not_hop_to_a_parallel_track(twin):
    run(twin, range(40), 800)
    for at in range(40, 100):
        assert fix(twin, at, 800 + 10 * at, 4.0).ok
        assert train(twin)["front"]["track"] == "main"


def test_both_legs_are_protected_while_in_doubt_and_only_then(twin):
    run(twin, range(30), 800, 2.25)
    assert protects(twin, "main", 60, 90)
    assert protects(twin, "loop", 60, 90)
    run(twin, range(30, 300), 800, 4.5)
    assert {span["track"] for span in train(twin)["s1"]} == {"loop"}


def test_a_detected_switch_says_which_leg(twin):
    twin.apply({"type": "switch", "at": 0, "switch": "S", "position": "loop"})
    run(twin, [1, 2, 3, 4, 5, 40, 41], 800, 2.25)
    assert {span["track"] for span in train(twin)["s1"]} == {"loop"}


def test_the_ctc_says_which_track_and_a_fix_far_from_it_is_a_mismatch():
    twin = Twin(network("track_circuit"))
    for block in twin.graph.blocks:
        shown = {"occupied": True, "train": "901"} if block == "loop" else {"occupied": False}
        twin.apply({"type": "occupancy", "at": 0, "block": block, **shown})
    assert fix(twin, 1, 3000, speed=0).ok
    assert {span["track"] for span in train(twin)["s1"]} == {"loop"}
    assert [fix(twin, at, 3000, -200).reason for at in (2, 3)] == ["implausible_position", "position_mismatch"]


@pytest.mark.parametrize("track", ["main", "loop"])
def test_a_placing_says_which_track_and_which_way(twin, track):
    fix(twin, 0, 200)
    twin.apply(
        {"type": "place", "at": 1, "train": "901", "front": {"track": track, "offset": 900}, "direction": "down"}
    )
    assert fix(twin, 600, 1900, 2.25, speed=0).ok
    assert (train(twin)["front"]["track"], train(twin)["direction"]) == (track, "down")


def test_it_recovers_from_a_wrong_track(twin):
    twin.apply({"type": "place", "at": 0, "train": "901", "front": {"track": "loop", "offset": 200}, "direction": "up"})
    run(twin, range(1, 450), 1200)
    assert train(twin)["front"]["track"] == "main"


@pytest.mark.parametrize(("east", "north"), [(200, 0), (-200, 0), (0, -200), (0, 200)])
@pytest.mark.parametrize("seconds", [1, 14])
def test_jumps_are_set_aside(twin, east, north, seconds):
    run(twin, range(30), 100)
    for at in range(30, 30 + seconds):
        assert fix(twin, at, 100 + 10 * at + east, north).reason == "implausible_position"
    assert train(twin)["front"]["offset"] == pytest.approx(390, abs=0.1)
    assert all(run(twin, range(30 + seconds, 60), 100))


def test_a_long_burst_is_believed_but_the_old_place_is_kept(twin):
    run(twin, range(30), 100)
    assert run(twin, range(30, 55), 100, -200) == [False] * 15 + [True] * 10
    assert train(twin)["front"]["track"] == "apart"
    assert protects(twin, "west", 590, 640)
    assert run(twin, [55], 100) == [True]
    assert train(twin)["front"]["track"] == "west"


def test_a_wrong_first_fix_is_soon_outvoted(twin):
    fix(twin, 0, 100, -200)
    assert run(twin, range(1, 4), 100) == [False, True, True]
    assert train(twin)["front"]["track"] == "west"


def test_it_picks_the_train_up_after_a_tunnel(twin):
    run(twin, range(30), 100)
    assert all(run(twin, range(200, 205), 100))
    assert train(twin)["front"] == {"track": "main", "offset": pytest.approx(1140, abs=0.1)}


def test_a_fresh_onboard_report_outranks_a_phone(twin):
    said = {"front": {"track": "west", "offset": 500}, "direction": "up", "speed": 0, "ahead": 5, "behind": 5}
    twin.apply({"type": "position", "at": 0, "train": "901", **said})
    assert fix(twin, 1, 510).ok
    assert train(twin)["source"] == "onboard"
    assert fix(twin, 11, 510).ok
    assert (train(twin)["source"], train(twin)["direction"]) == ("gnss", "up")


def test_a_slow_onboard_link_takes_over_from_a_quick_phone(twin):
    said = {"front": {"track": "west", "offset": 500}, "direction": "up", "speed": 0, "ahead": 5, "behind": 5}
    for now in range(2, 7):
        assert fix(twin, now, 500).ok
        assert twin.apply({"type": "position", "at": now - 1.5, "received": now, "train": "901", **said}).ok
    assert train(twin)["source"] == "onboard"


def test_a_fix_is_allowed_its_own_error_against_detection():
    twin = Twin(network("track_circuit"))
    for block in ("west", "main", "loop", "apart"):
        twin.apply({"type": "occupancy", "at": 0, "block": block, "occupied": block == "main"})
    assert fix(twin, 0, 975, speed=0, accuracy=30).ok
    assert fix(twin, 1, 975, speed=0, accuracy=30).ok
    assert twin.state()["agreement"]["901"] == {"compared": 2, "agreed": 2}


def test_useless_fixes_are_refused_with_the_cause(twin):
    assert "coordinates" in fix(Twin(network(mapped=False)), 0, 500).detail
    assert fix(twin, 0, 500, 5000).reason == "not_found"
    assert "2000 m" in fix(twin, 0, 500, accuracy=2000).detail
    assert twin.state()["trains"] == {}
    fix(twin, 5, 500)
    assert fix(twin, 4, 500).reason == "stale"


def test_the_match_survives_a_snapshot_and_a_revision(twin):
    run(twin, range(40), 800)
    run(twin, range(40, 45), 800, -200)
    copy = Twin.restore(twin.network, twin.snapshot())
    assert run(copy, range(45, 60), 800, -200) == run(twin, range(45, 60), 800, -200)
    assert copy.snapshot() == twin.snapshot()
    assert twin.revise(network()).ok
    assert all(run(twin, range(60, 70), 800, -200))


@real
@pytest.mark.parametrize("name", gnss_runs.PUBLISHED)
def test_real_runs_stay_on_their_published_paths(name):
    assert gnss_runs.on_published_path(name, gnss_runs.real_fixes(name)) >= 0.95
    assert gnss_runs.on_published_path(name, gnss_runs.spoiled(gnss_runs.real_fixes(name, extras=True), 0)) >= 0.8


@pytest.mark.parametrize(("seed", "period", "sigma", "extras"), [(7, 1, 3, False), (8, 1, 8, True), (9, 60, 3, False)])
def test_a_simulated_train_stays_inside_a_modest_s1(seed, period, sigma, extras):
    inside, right, _, size = gnss_runs.simulated(seed, 8, period, sigma, extras=extras)
    assert inside == 1
    assert right > 0.7
    assert size < 400
