"""The twin against the ground truth."""

from collections import Counter
from pathlib import Path

import pytest
from msgspec.structs import replace

import deploy
from tests.support.awkward import AWKWARD
from twin.core import Twin
from twin.simulator.checkers.promises import Discrimination, divergence, unprotected
from twin.simulator.checkers.run import Simulation
from twin.simulator.equipment.faults import INTERVALS, Faults
from twin.simulator.world.networks import generate
from twin.track.file import load_network
from twin.track.graph import Graph

DEMO = load_network(Path(deploy.__file__).with_name("demo_line.json").read_bytes())


def network_for(seed, **options):
    return DEMO if seed % 5 == 0 else generate(seed, **options)


def broken_promises(simulation, minutes):
    findings = simulation.run(minutes)
    return [str(problem) for problem in (*findings.breaches[:1], findings.divergence) if problem]


def sound_share(seeds, minutes):
    """The share of time that discrimination is kept, and how many trains of all gained it."""
    kept = ticks = gained = trains = 0
    for seed in seeds:
        simulation = Simulation(network_for(seed, axle_counters_only=True), seed)
        findings = simulation.run(minutes, replay=False)
        assert not findings.breaches, str(findings.breaches[0])
        kept, ticks = kept + findings.discrimination.kept, ticks + findings.discrimination.ticks
        gained, trains = gained + len(findings.discrimination.trains), trains + len(simulation.trains)
    return kept / ticks, gained, trains


@pytest.mark.parametrize("seed", range(4))
def test_promises_hold_with_faults(seed):
    assert not broken_promises(Simulation(network_for(seed), seed, Faults.drawn(seed)), minutes=5)


@pytest.mark.parametrize("name", AWKWARD)
def test_promises_hold_on_awkward_networks(name):
    assert not broken_promises(Simulation(AWKWARD[name], 1, Faults.drawn(1), trains=2), minutes=3)


def test_sound_equipment_keeps_trains_discriminated():
    share, gained, trains = sound_share(range(3), minutes=4)
    assert share >= 0.99 and gained == trains


@pytest.mark.long
@pytest.mark.parametrize("first", [0, 100], ids=["first", "second"])  # in halves, to use two cores
def test_200_runs_with_faults(first):
    problems, mishaps, events = [], Counter(), 0
    for seed in range(first, first + 100):
        simulation = Simulation(network_for(seed), seed, Faults.drawn(seed))
        problems += broken_promises(simulation, minutes=8)
        mishaps += simulation.journal.mishaps.tally
        events += len(simulation.events)
    print(f"\n{len(problems)} broken promises in {events} events; mishaps: {dict(mishaps)}", *problems, sep="\n")
    assert not problems
    assert set(mishaps) == set(INTERVALS)


@pytest.mark.long
def test_40_runs_with_sound_equipment():
    share, gained, trains = sound_share(range(40), minutes=10)
    print(f"\n{gained} of {trains} trains were discriminated, and stayed so for {share:.3%} of the time")
    assert share >= 0.99 and gained >= 0.95 * trains


@pytest.fixture(scope="module")
def recording():
    """Late detection and a silent trolley, and nothing that would widen protection and hide a missing margin."""
    simulation = Simulation(AWKWARD["ring"], 1, Faults(detection_lag=1.0, trolley=True), trains=1)
    return simulation, {now: truth for now, _, truth in simulation.ticks(4)}


def caught_outside(recording, rules=None, report=None):
    """The vehicles that the checker finds unprotected when the twin has other rules or other reports."""
    simulation, truths = recording
    twin = Twin(replace(simulation.network, rules=replace(simulation.network.rules, **rules or {})))
    caught = set()
    for event in simulation.events:
        twin.apply(event | report if report and event["type"] == "position" else event)
        if event["type"] == "tick":
            caught.update(vehicle for vehicle, _ in unprotected(twin.graph, twin.state(), truths[event["at"]]))
    return caught


def test_the_checker_fails_when_a_margin_is_taken_away(recording):
    assert caught_outside(recording) == set()
    assert "trolley" in caught_outside(recording, rules={"unknown_margin": 0.0})
    assert "101" in caught_outside(recording, report={"ahead": 0, "behind": 0})


def test_the_checker_names_exactly_what_is_uncovered():
    graph = Graph(AWKWARD["ring"])
    state = {
        "blocks": {block: {"state": "unknown" if block == "a1" else "occupied"} for block in graph.blocks},
        "trains": {"1": {"s2": [{"track": "a", "from": 360, "to": 390}]}},
        "unidentified": [{"s2": [{"track": "a", "from": 790, "to": 820}]}],
    }
    truth = {"long": [("a", 350, 830)], "safe": [("a", 700, 820)]}
    assert list(unprotected(graph, state, truth)) == [
        ("long", ("a", 350, 360)),
        ("long", ("a", 390, 400)),
        ("long", ("a", 820, 830)),
    ]


def test_the_determinism_check_notices_other_messages_and_another_state(recording):
    network, events = recording[0].network, recording[0].events[:300]
    twin = Twin(network)
    messages = [twin.apply(event).messages for event in events]
    assert divergence(network, events, messages, twin.state()) is None
    assert "event 300" in divergence(network, events, [*messages[:-1], [{"type": "other"}]], twin.state())
    assert "trains" in divergence(network, events, messages, twin.state() | {"trains": {}})


def test_discrimination_is_counted_from_when_it_is_first_gained():
    share = Discrimination()
    for discriminated in (False, False, True, True, False, True):
        share.observe({"trains": {"1": {"discriminated": discriminated}, "2": {"discriminated": False}}})
    assert share.share == 0.75
