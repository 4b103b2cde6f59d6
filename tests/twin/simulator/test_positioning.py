"""Trains of every fitment against the twin and the ground truth."""

from dataclasses import replace
from itertools import pairwise

import pytest

from twin.simulator import equip
from twin.simulator.checkers.run import Simulation
from twin.simulator.equipment.accuracy import Accuracy
from twin.simulator.equipment.equipment import FITMENTS, Equipment
from twin.simulator.equipment.faults import Faults
from twin.simulator.equipment.links import RadioQuality
from twin.simulator.world.demo_line import demo_line
from twin.simulator.world.networks import generate

DEMO = equip(demo_line())
LATE = Faults(detection_lag=1.0, downlink=RadioQuality(delay=5.0))


def accuracy_without_beacons(networks, minutes, section_fixes=True, faults=lambda seed: LATE):
    total = Accuracy()
    for seed, network in enumerate(networks):
        equipment = Equipment(beacons=False, section_fixes=section_fixes)
        simulation = Simulation(network, seed, faults(seed), equipment=equipment)
        assert not simulation.run(minutes, replay=False).breaches, f"seed {seed}"
        total.add(simulation.journal.accuracy)
    return total


def test_with_no_beacons_and_late_messages_the_true_front_stays_in_s1_and_the_error_falls():
    fixed, alone = (accuracy_without_beacons([DEMO], 3, fixes) for fixes in (True, False))
    assert fixed.outside == alone.outside == 0
    assert sum(fixed.errors) < 0.8 * sum(alone.errors)
    assert sum(fixed.margins) < sum(alone.margins)


@pytest.mark.long
@pytest.mark.parametrize("section_fixes", [True, False])
def test_accuracy_without_beacons(section_fixes):
    accuracy = accuracy_without_beacons([DEMO], 15, section_fixes)
    print(f"\nSection fixes {section_fixes}: {accuracy}")
    assert not accuracy.outside


@pytest.mark.long
def test_no_fault_gives_a_false_fix():
    assert not accuracy_without_beacons(map(generate, range(12)), 6, faults=Faults.drawn).outside


def test_the_twin_knows_every_fitment_and_the_unit_stays_discriminated_under_a_ctc():
    simulation = Simulation(DEMO, 1, replace(LATE, detection_lag=0.5), 4, Equipment(FITMENTS, ctc=True))
    findings = simulation.run(3, replay=False)
    trains = simulation.twin.state()["trains"]
    assert (findings.breaches, findings.alarms) == ([], {})
    assert [trains[name]["source"] for name in ("901", "902", "903", "904")] == ["onboard", "ctc", "gnss", "ctc"]
    assert trains["901"]["discriminated"] and trains["902"]["fix"]


def test_the_demos_faulty_odometer_alone_raises_alarms_soon_and_again():
    simulation = Simulation(DEMO, 1, equipment=Equipment(faulty_odometer="901"))
    active = [
        (now, {(a["kind"], a["subject"]) for a in s["alarms"] if a["active"]}) for now, s, _ in simulation.ticks(4)
    ]
    raised = [now for (_, before), (now, after) in pairwise(active) if after - before]
    assert set().union(*(alarms for _, alarms in active)) == {("position_mismatch", "901")}
    assert raised[0] < 120 and len(raised) > 1
    assert simulation.journal.accuracy.outside  # so that check can fail


@pytest.mark.long
def test_an_hour_of_the_sound_demo_raises_no_alarm():
    findings = Simulation(DEMO, 1).run(60, replay=False)
    assert (findings.alarms, findings.breaches) == ({}, [])
