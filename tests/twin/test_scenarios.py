import pytest

from tests.support import scenarios
from twin.core import Twin
from twin.feed import Feed


@pytest.mark.parametrize(
    "scenario", [pytest.param(one, id=f"{file}: {one['name']}") for file, one in scenarios.all_scenarios()]
)
def test_scenario(scenario):
    """Each scenario also holds for the feed, and for a twin restored from a snapshot before every event."""
    network = scenarios.network(scenario["network"], scenario.get("rules"), scenario.get("detection"))
    twin, restored = Twin(network), Twin(network)
    feed = Feed(twin)
    for number, event, expect in scenarios.expand(scenario["steps"], network):
        outcome, state = twin.apply(event), twin.state()
        assert not list(scenarios.shortfalls(outcome, state, expect)), f"step {number}"
        restored = Twin.restore(network, restored.snapshot())
        assert (restored.apply(event), restored.state()) == (outcome, state), f"step {number}"
        feed.delta()
        assert feed.state == state, f"step {number}"
