"""Which gateway a message goes to."""

from itertools import permutations

import pytest

from twin.core import Twin
from twin.track.file import load_network

FIGURES = {"front_overhang": 3, "rear_overhang": 2, "max_speed": 20, "max_reverse_speed": 5}
ALL_CALLED_7 = {
    "format": 1,
    "id": "sevens",
    "tracks": [
        {"id": "w", "length": 1112, "geometry": [[10, 60], [10, 60.01]]},
        {"id": "e", "length": 500},
        {"id": "siding", "length": 200},
    ],
    "switches": [{"id": "7", "positions": {"normal": [["w:end", "e:start"]], "reverse": [["w:end", "siding:start"]]}}],
    "yard_sensors": [{"id": "7", "kind": "radar", "track": "siding", "offset": 200, "direction": "down", "range": 50}],
    "vehicles": [{"id": "7", "length": 40, "axles": 4, "acceleration": 1, "braking": 1, **FIGURES}],
}
# A gateway, something that it sends, and the message that is for it.
SPEAKERS = [
    ("cab", {"type": "sign_on", "train": "7"}, "warrant"),
    ("interlocking", {"type": "switch", "switch": "7", "position": "normal"}, "switch_move"),
    ("yard", {"type": "displacement", "sensor": "7", "moved": False}, "sensor_on"),
    ("7", {"type": "heartbeat"}, "report_all"),
]


@pytest.fixture
def twin():
    return Twin(load_network(ALL_CALLED_7))


def test_a_train_a_switch_a_sensor_and_a_gateway_may_share_an_id(twin):
    for order in permutations(SPEAKERS):
        for gateway, event, _ in order:
            assert twin.apply({**event, "at": 1000, "gateway": gateway}).ok
        for gateway, _, message in SPEAKERS:
            assert twin.gateway_for({"type": message, "to": "7"}) == gateway


def test_a_tracker_does_not_take_the_messages_of_a_cab(twin):
    fix, warrant = {"type": "gnss", "train": "7", "lat": 60.005, "lon": 10}, {"type": "warrant", "to": "7"}
    assert twin.apply({**fix, "at": 1000, "gateway": "phone"}).ok
    assert twin.gateway_for(warrant) == "phone"
    assert twin.apply({"type": "sign_on", "train": "7", "at": 1001, "gateway": "cab"}).ok
    assert twin.apply({**fix, "at": 1002, "gateway": "phone"}).ok
    assert twin.gateway_for(warrant) == "cab"
    assert twin.state()["trains"]["7"]["gateway"] == "phone"
