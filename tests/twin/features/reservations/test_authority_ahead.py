"""What is left of an authority, and the braking curve that the screen is given."""

import json
from pathlib import Path

import pytest

from twin.core import Twin
from twin.onboard.braking import STAND_OFF, permitted_speed
from twin.track.file import load_network

JUNCTION = json.loads((Path(__file__).parents[2] / "scenarios/networks/junction.json").read_text())
TO_THE_BRANCH = [("branch", 0, 300), ("main", 1900, 2000), ("curve", 0, 200)]


def twin_with(track, offset, direction, spans):
    twin = Twin(load_network(JUNCTION))
    place = {"front": {"track": track, "offset": offset}, "direction": direction}
    for event in (
        {"type": "position", **place, "speed": 5, "ahead": 5, "behind": 5},
        {"type": "authority", "spans": [dict(zip(("track", "from", "to"), span, strict=True)) for span in spans]},
    ):
        assert twin.apply({"at": 1, "train": "901", **event}).ok
    return twin


@pytest.mark.parametrize(
    ("front", "end", "distance"),
    [
        (("main", 1900, "up"), ("branch", 300), 600),
        (("main", 1850, "up"), ("branch", 300), 650),  # the position is older than the authority
        (("curve", 150, "up"), ("branch", 300), 350),  # or newer
        (("branch", 300, "up"), ("branch", 300), 0),
        (("branch", 280, "down"), ("main", 1900), 580),
    ],
)
def test_the_end_of_authority_is_found_along_its_own_spans(front, end, distance):
    ahead = twin_with(*front, TO_THE_BRANCH).state()["trains"]["901"]["to_run"]
    assert (ahead["end"]["track"], ahead["end"]["offset"], ahead["distance"]) == (*end, distance)
    assert ahead["direction"] == front[2]


@pytest.mark.parametrize("spans", [TO_THE_BRANCH, []])
def test_a_train_past_its_authority_has_nothing_to_run(spans):
    assert twin_with("branch", 350, "up", spans).state()["trains"]["901"]["to_run"] is None


def test_the_curve_is_the_one_that_the_train_brakes_by():
    twin = twin_with("branch", 200, "up", TO_THE_BRANCH)
    curve = twin.ask({"type": "braking.curve", "train": "901"})["curve"]
    assert (curve[0], curve[1], curve[-1][1]) == ([0, 0], [STAND_OFF, 0], 20)
    for distance, speed in curve:
        assert speed == pytest.approx(permitted_speed(distance - STAND_OFF, 1), abs=0.02)
    assert twin.state()["trains"]["901"]["to_run"]["permitted"] == pytest.approx(11.23, abs=0.01)
    assert twin.ask({"type": "braking.curve", "train": "902"})["reason"] == "not_found"
