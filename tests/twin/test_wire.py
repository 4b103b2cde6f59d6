"""What the twin really shows and sends, against the types that it declares."""

import random

import msgspec

from tests.support import scenarios
from tests.support.careless import careless_events
from twin import wire
from twin.core import Twin
from twin.feed import Feed, plain
from twin.kernel.texts import english
from twin.track.file import load_network


def fits(value, kind):
    """Converting checks the types, and drops any key that is not declared."""
    sent = msgspec.json.decode(msgspec.json.encode(value, enc_hook=english))
    assert msgspec.convert(sent, kind) == sent


def runs():
    for _, scenario in scenarios.all_scenarios():
        network = scenarios.network(scenario["network"], scenario.get("rules"), scenario.get("detection"))
        yield Twin(network), (event for _, event, _ in scenarios.expand(scenario["steps"], network))
    for seed, name in enumerate(("line", "junction", "loops")):
        twin = Twin(scenarios.network(name))
        yield twin, careless_events(random.Random(seed), twin, 500)


def test_states_deltas_and_messages_have_their_types():
    sent, filled = set(), set()
    for twin, events in runs():
        feed = Feed(twin)
        for event in events:
            for message in twin.apply(event).messages:
                fits(message, wire.MESSAGES[message["type"]])
                sent.add(message["type"])
            delta = plain(feed.delta())
            fits(delta, wire.Delta)
            filled.update(key for key, value in delta.items() if value)
        fits(twin.state(), wire.State)
    assert sent == set(wire.MESSAGES)
    assert filled >= {*wire.ENTRIES, "alarms", "unidentified"}


def test_a_schema_can_be_made_of_them():
    _, parts = msgspec.json.schema_components([wire.State, wire.Delta, *wire.MESSAGES.values()])
    assert {"front", "s2", "limit", "stabled", "to_run"} <= set(parts["TrainView"]["required"])
    assert parts["Delta"]["required"] == []


def test_what_is_only_for_screens_is_left_out_but_not_a_name_like_it():
    raw = (scenarios.FOLDER / "networks" / "junction.json").read_text()
    twin = Twin(load_network(raw.replace('"901"', '"screen"').encode()))
    assert twin.apply({"type": "notice.send", "at": 1, "notice": "screen", "template": "stop", "trains": ["screen"]}).ok
    state = twin.state()
    bare = wire.without_screen(state)
    assert set(bare["notices"]["screen"]["trains"]["screen"]) == {"state", "text", "received_at", "read_at"}
    assert state.keys() - bare.keys() == {"coupled", "roll_call_at"}
    assert bare["stopped"] == {"screen": {"notice": "screen"}}
    assert [("screen" in it, "screen" in bare["switches"][name]) for name, it in state["switches"].items()] == [
        (True, False)
    ] * len(twin.graph.switches)
