"""The twin's side of a clock that is set back. tests/ops/journal/test_clock.py has it among moving trains."""

import random

import msgspec

from tests.support import scenarios
from tests.support.careless import careless_events
from tests.support.desk import LINE_OF_STEPS
from tests.support.scenarios import EPOCH
from twin.core import Twin
from twin.kernel.parts import redated
from twin.kernel.texts import english

YEAR = 365 * 86400
LEFT_ALONE = {"latest_at", "calls", "joined", "slot"}


def figures(value, path=()):
    if isinstance(value, dict | list | tuple):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from figures(item, (*path, key))
    elif isinstance(value, int | float):
        yield path, value


def used_twins():
    for _, scenario in scenarios.all_scenarios():
        network = scenarios.network(scenario["network"], scenario.get("rules"), scenario.get("detection"))
        yield Twin(network), [event for _, event, _ in scenarios.expand(scenario["steps"], network)]
    twin = Twin(scenarios.network("junction"))
    yield twin, careless_events(random.Random(1), twin, 300)


def test_every_time_in_the_memory_goes_back_and_nothing_else_does():
    """A new field that holds a time fails this until its part lists it as `aged` or `written`."""
    for twin, events in used_twins():
        for event in events:
            twin.apply(event)
        memory = twin.railway.memory
        after = dict(figures(msgspec.to_builtins(redated(memory, YEAR, twin.now - YEAR), enc_hook=english)))
        for path, figure in figures(msgspec.to_builtins(memory, enc_hook=english)):
            if abs(figure - EPOCH) < YEAR / 2 and not LEFT_ALONE.intersection(path):
                assert after[path] in (figure - YEAR, twin.now - YEAR), path
            else:
                assert after[path] == figure, path


def with_a_warrant():
    twin = Twin(scenarios.network("loops", {"link_timeout": 20}))
    for command in LINE_OF_STEPS:
        twin.apply({**command, "at": EPOCH, "by": "ana"})
    report(twin, EPOCH + 1)
    twin.apply({"type": "occupancy", "at": EPOCH + 1, "block": "E", "occupied": False})
    return twin


def report(twin, at):
    where = {"train": "901", "front": {"track": "a1", "offset": 350}, "direction": "up"}
    return twin.apply({"type": "position", "at": at, **where, "speed": 0, "ahead": 5, "behind": 5})


def test_nothing_becomes_younger_detection_is_asked_afresh_and_the_warrant_can_be_ended():
    twin, now = with_a_warrant(), EPOCH - 3600
    outcome = twin.apply({"type": "clock.set_back", "at": now, "gap": 4})
    state = twin.state()
    assert (state["at"], state["trains"]["901"]["reported_at"]) == (now, now - 4)
    assert state["blocks"]["E"]["state"] == "unknown" and "set back" in state["blocks"]["E"]["why"]
    assert {"type": "report_all", "to": "field"} in outcome.messages
    assert [record["was"] for record in outcome.records if record["kind"] == "register"] == [EPOCH + 1]
    assert state["warrants"]["w1"]["state"] == "in_force" and state["blocks"]["M1"]["held_by"]

    twin.apply({"type": "tick", "at": now + 5.9})
    assert not twin.state()["trains"]["901"]["stale"]
    twin.apply({"type": "tick", "at": now + 6.1})
    assert twin.state()["trains"]["901"]["stale"]

    assert twin.apply({"type": "warrant.cancel", "at": now + 7, "warrant": "w1", "by": "ana"}).ok
    assert report(twin, now + 8).ok
    assert twin.apply({"type": "warrant.cancel_confirmed", "at": now + 9, "warrant": "w1", "by": "ana"}).ok

    def raised():
        return [alarm["active"] for alarm in twin.state()["alarms"] if alarm["kind"] == "clock_set_back"]

    assert raised() == [True]
    twin.apply({"type": "alarm.acknowledge", "at": now + 9, "kind": "clock_set_back", "subject": "clock", "by": "ana"})
    assert not any(raised())


def test_a_stop_of_unknown_length_is_taken_as_a_long_one():
    twin = with_a_warrant()
    twin.apply({"type": "clock.set_back", "at": EPOCH - 3600})
    twin.apply({"type": "tick", "at": EPOCH - 3600})
    state = twin.state()
    assert state["trains"]["901"]["stale"] and state["gateways"]["field"]["state"] == "lost"


def test_a_table_from_before_is_not_delivered():
    twin = with_a_warrant()
    table = {"type": "table", "to": "901", "as_of": twin.now}
    assert twin.deliverable(table)
    twin.apply({"type": "clock.set_back", "at": EPOCH - 3600, "gap": 60})
    assert not twin.deliverable(table)


def test_what_a_gateway_saw_while_its_own_clock_was_behind_is_asked_for_again():
    twin = Twin(scenarios.network("loops"))

    def send(seq, received, error, **event):
        return twin.apply({"type": "heartbeat", "seq": seq, "at": received + error, "received": received, **event})

    send(1, EPOCH, 0, type="occupancy", block="E", occupied=False)
    assert send(2, EPOCH + 1, -60, type="occupancy", block="E", occupied=True).reason == "stale"
    assert send(3, EPOCH + 5, 0).messages == [{"type": "report_all", "to": "field"}]
    assert twin.state()["blocks"]["E"]["state"] == "unknown"
