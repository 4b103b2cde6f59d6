"""A cab page beside the train's own gateway."""

import pytest

from tests.support.desk import LOOPS
from twin.core import Twin
from twin.features.cabs.signing_on import SILENT_AFTER
from twin.track.file import load_network

FRONT = {"train": "901", "front": {"track": "a1", "offset": 350}, "direction": "up"}


def from_cab(twin, kind, by="one", **fields):
    return twin.apply({"type": kind, "at": twin.now, "train": "901", "by": by, "cab": "phone", **fields})


@pytest.fixture
def twin():
    twin = Twin(load_network(LOOPS))
    assert twin.apply({"type": "sign_on", "at": 1000, "train": "901", "gateway": "onboard"}).ok
    assert from_cab(twin, "sign_on").ok
    return twin


def test_a_cab_is_no_gateway(twin):
    twin.apply({"type": "tick", "at": 4000})
    assert from_cab(twin, "position.offer", **FRONT).ok
    assert twin.gateway_for({"type": "warrant", "to": "901"}) == "onboard"
    assert {name: each["last_heard"] for name, each in twin.state()["gateways"].items()} == {"onboard": 1000}
    twin.apply({"type": "tick", "at": 9000})
    assert [(alarm["kind"], alarm["subject"]) for alarm in twin.state()["alarms"]] == [("link_lost", "onboard")]


def test_a_relieved_driver_no_longer_speaks_for_the_train(twin):
    [record] = from_cab(twin, "sign_on", by="two").records
    assert (record["by"], record["text"]) == ("two", "Takes over from one.")
    assert from_cab(twin, "sign_on", by="two").records == []
    assert from_cab(twin, "position.offer", **FRONT).reason == "forbidden"
    assert from_cab(twin, "sign_off").reason == "forbidden"
    assert from_cab(twin, "sign_off", by="two").ok
    assert twin.state()["cabs"] == {}


def test_connected_follows_the_newest_socket_and_times_out(twin):
    for link, connected in ("old", True), ("new", True), ("old", False):
        assert from_cab(twin, "cab.link", link=link, connected=connected).ok
    assert twin.state()["cabs"]["901"]["connected"]
    twin.apply({"type": "tick", "at": twin.now + SILENT_AFTER})
    assert not twin.state()["cabs"]["901"]["connected"]


def test_a_stop_to_everyone_reaches_a_driver_whose_train_is_not_located(twin):
    from_cab(twin, "sign_on", train="902")
    twin.apply({"type": "notice.send", "at": twin.now, "notice": "1", "template": "stop", "everyone": True})
    assert "902" in twin.state()["stopped"]
