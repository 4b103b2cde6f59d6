"""Whatever comes in, in whatever order: no exception, and the feed and snapshots keep up."""

import json
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import scenarios
from tests.support.careless import careless_events
from twin.core import Twin
from twin.events import EVENTS
from twin.feed import Feed
from twin.simulator.checkers.run import Simulation
from twin.simulator.equipment.faults import Faults
from twin.simulator.world.networks import generate

junk = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(st.characters(), max_size=5) | st.just("\ud800"),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(["track", "offset"]), inner),
    max_leaves=3,
)


@pytest.mark.parametrize("seed", range(6))
def test_careless_traffic(seed):
    network = scenarios.network(("line", "junction", "loops")[seed % 3], {"link_timeout": 20})
    twin, restored = Twin(network), Twin(network)
    feed = Feed(twin)
    for number, event in enumerate(careless_events(random.Random(seed), twin, 500)):
        if number % 20 == 0:
            restored = Twin.restore(network, restored.snapshot())
        assert twin.apply(event) == restored.apply(event), event
        feed.delta()
        shown = feed.state
        for key, value in restored.state().items():
            assert shown[key] == value, event


@pytest.mark.parametrize("seed", range(3))
def test_a_large_areas_remembered_margins_are_never_out_of_date(seed, monkeypatch):
    monkeypatch.setattr("twin.feed._SMALL", 0)
    twin = Twin(scenarios.network(("line", "junction", "loops")[seed], {"link_timeout": 20}))
    feed, shown, at = Feed(twin), 0, 0.0
    for event in careless_events(random.Random(seed), twin, 1000):
        twin.apply(event)
        feed.delta()
        if twin.now == at:  # what time alone changes may wait for the sweep
            assert feed.state["unidentified"] == twin.state()["unidentified"], event
            shown += bool(feed.state["unidentified"])
        else:
            with monkeypatch.context() as sweeping:
                sweeping.setattr("twin.feed._SWEEP", 0)
                feed.delta()
        at = twin.now
    assert shown > 20


@pytest.mark.parametrize("seed", [258, 263, 283, *(pytest.param(n, marks=pytest.mark.long) for n in range(20))])
def test_the_feed_of_a_large_area_is_exact_after_each_sweep(seed, monkeypatch):
    monkeypatch.setattr("twin.feed._SMALL", 0)
    simulation = Simulation(generate(seed), seed, trains=3, faults=Faults.drawn(seed))
    twin, done = Twin(simulation.network), 0
    feed = Feed(twin)
    for _ in simulation.ticks(0.5):
        for event in simulation.events[done:]:
            twin.apply(event)
            feed.delta()
        done = len(simulation.events)
        with monkeypatch.context() as sweeping:
            sweeping.setattr("twin.feed._SWEEP", 0)
            feed.delta()
        assert feed.state == twin.state()


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.integers(0, 10_000), st.data())
def test_a_spoilt_field_never_raises(seed, data):
    twin = Twin(scenarios.network("junction"))
    *before, event = careless_events(random.Random(seed), twin, 4)
    for earlier in before:
        twin.apply(earlier)
    key = data.draw(st.sampled_from([*event, "seq", "boot", "gateway", "by", "received"]))
    outcome = twin.apply(event | {key: data.draw(junk)})
    json.dumps([outcome.to_json(), outcome.records, twin.state()], allow_nan=False, ensure_ascii=False).encode()
    assert Twin.restore(twin.network, twin.snapshot()).state() == twin.state()


@pytest.mark.parametrize(
    ("event", "names"),
    [
        ([], "JSON object"),
        ({"at": 1}, "`type`"),
        ({"type": "axle", "at": 1}, "'axle'"),
        ({"type": "heartbeat"}, "`at`"),
        ({"type": "heartbeat", "at": "2027-01-15T08:00:00"}, "offset"),
        ({"type": "heartbeat", "at": 1_800_000_000_000}, "milliseconds"),
        ({"type": "axles", "at": 1, "block": "A"}, "`count`"),
        ({"type": "axles", "at": 1, "block": "A", "count": True}, "`count`"),
        ({"type": "place", "at": 1, "train": "901", "front": {"track": "t", "offset": float("nan")}}, "front.offset"),
    ],
)
def test_a_malformed_event_is_named(event, names):
    outcome = Twin(scenarios.network("line")).apply(event)
    assert outcome.reason == "invalid"
    assert names in outcome.detail


def test_a_time_may_be_text():
    twin = Twin(scenarios.network("line"))
    assert twin.apply({"type": "tick", "at": "2027-01-15T09:00:00+01:00"}).ok
    assert twin.now == scenarios.EPOCH


def test_the_careless_sender_uses_every_event():
    twin = Twin(scenarios.network("junction"))
    assert {event["type"] for event in careless_events(random.Random(0), twin, 8000)} == set(EVENTS)
