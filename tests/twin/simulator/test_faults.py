"""Every fault must really reach the twin: a fault that never happens would make the long runs look good for nothing."""

from collections import Counter
from itertools import pairwise

import pytest

from twin.simulator import equip
from twin.simulator.equipment.faults import INTERVALS, Faults
from twin.simulator.equipment.journal import SimulatedJournal
from twin.simulator.equipment.links import RadioQuality
from twin.simulator.world.networks import generate
from twin.track.graph import Graph

NETWORK = equip(generate(3, axle_counters_only=True), trolley=True)
RULES = NETWORK.rules


def journal_of(faults, steps=1200):
    journal = SimulatedJournal(Graph(NETWORK), NETWORK.vehicles, 1, faults)
    return [event for _ in range(steps) for event in journal.step()]


def sent_by(events, prefix):
    return [event for event in events if event.get("gateway", "").startswith(prefix)]


def streams(events, prefix):
    """Each event with the one before it from the same gateway."""
    by_gateway = sorted(sent_by(events, prefix), key=lambda event: event["gateway"])
    return [(one, other) for one, other in pairwise(by_gateway) if one["gateway"] == other["gateway"]]


def test_slow_detection_keeps_within_the_delay_but_can_say_left_before_entered():
    events = journal_of(Faults(detection_lag=1.0))
    assert all(one["received"] <= other["received"] for one, other in pairwise(events))
    delays = [event["received"] - event["at"] for event in sent_by(events, "detection")]
    assert (min(delays), max(delays)) == pytest.approx((0, RULES.detection_delay), abs=1e-3)
    assert all(b["seq"] == a["seq"] + 1 and b["at"] >= a["at"] for a, b in streams(events, "detection"))
    assert {"axles", "axles_passed", "switch", "heartbeat"} <= {event["type"] for event in events}
    assert not any(event.get("train") == "trolley" for event in events)
    counts = [event for event in events if event["type"] == "axles" and event["at"] > 1]
    emptied = {event["at"]: event["received"] for event in counts if event["count"] == 0}
    assert any(event["count"] and event["received"] > emptied.get(event["at"], 1e9) + 0.5 for event in counts)


def test_the_radio_loses_repeats_and_reorders():
    events = journal_of(Faults(RadioQuality(loss=0.1, repeat=0.1, straggle=0.1)))
    numbers = [event["seq"] for event in events if event.get("train") == NETWORK.vehicles[0].id]
    times = Counter(numbers)
    assert 0.05 < 1 - len(times) / max(numbers) < 0.15
    assert max(times.values()) == 2
    assert list(times) != sorted(times)


def longest_silence(events, prefix):
    return max(other["received"] - one["received"] for one, other in streams(events, prefix))


SIGNS = {
    "dead_radio": lambda events: longest_silence(events, "train") > RULES.report_timeout,
    "short_outage": lambda events: longest_silence(events, "detection") > 2 * RULES.detection_delay,
    "long_outage": lambda events: longest_silence(events, "detection") > RULES.link_timeout,
    "reboot": lambda events: any(a["boot"] != b["boot"] and b["seq"] == 1 for a, b in streams(events, "detection")),
    "skipped_seq": lambda events: any(b["seq"] > a["seq"] + 1 for a, b in streams(events, "detection")),
    "disturbed_counter": lambda events: (
        any(event.get("disturbed") for event in events)
        and any(event.get("count", 0) < 0 for event in events)
        and any(event["type"] == "block.clear" for event in events)
    ),
    "undetected_switch": lambda events: any(
        one["switch"] == other["switch"] and one["position"] is None and other["at"] > one["at"] + 10
        for one, other in pairwise(sorted((e for e in events if e["type"] == "switch"), key=lambda e: e["switch"]))
    ),
    "parting": lambda events: any(event.get("intact") is False for event in events),
}


@pytest.fixture(scope="module")
def sound():
    return journal_of(Faults())


@pytest.mark.parametrize("kind", INTERVALS)
def test_each_mishap_shows_in_the_events_and_only_when_asked_for(kind, sound):
    assert SIGNS[kind](journal_of(Faults(intervals={kind: 40.0})))
    assert not SIGNS[kind](sound)


def test_the_trolley_comes_to_share_a_block_with_a_train():
    journal = SimulatedJournal(Graph(NETWORK), NETWORK.vehicles, 1, Faults())
    world, shared = journal.world, set()
    while not shared and world.elapsed < 1800:
        journal.step()
        blocks = {name: set(world.graph.blocks_under(spans)) for name, spans in world.truth().items()}
        shared = blocks.pop("trolley") & set().union(*blocks.values())
    assert shared
