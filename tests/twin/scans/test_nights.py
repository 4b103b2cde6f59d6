"""Simulated nights. `-m long -s` prints the figures of docs/figures.md."""

import os
from collections import Counter

import pytest

from twin.simulator.checkers.nights import MOVEMENTS, Night

KINDS = pytest.mark.parametrize("pictures", [False, True], ids=["profiles", "pictures"])


def results(story, seeds, pictures, size=None, length=None):
    return Counter(Night(seed, story, pictures, size, length).watch().result for seed in seeds)


@KINDS
def test_a_few_nights(pictures):
    assert results("still", range(5), pictures) == {"restored": 5}
    for story in MOVEMENTS:
        assert not results(story, range(5, 7), pictures)["restored"]


FAINT_SIGNS = {
    "a roll onto a neighbour's place": (440_025, "return"),
    "a roll among clutter": (440_119, "return"),
    "a roll that brings each echo near another's place": (3_020_181, "return"),
    "a roll as the rain clears": (3_020_151, "return"),
    "a roll in one scan as a train passes": (740_081, "return"),
    "a roll that only one echo shows": (1_002_808, "return"),
    "a roll beside a passing train's echoes": (1_000_927, "return"),
    "a creep inside clutter": (730_044, "creep"),
    "a creep that only a coarse echo shows": (1_020_150, "creep"),
    "a creep that ends as the rain clears": (3_140_263, "creep"),
    "an echo that goes and comes back": (1_011_262, "return"),
    "a tow that takes one faint echo": (1_000_148, "tow"),
    "a roll that undoes a blend": (5_030_086, "return"),
    "a roll whose one echo is barely out of clutter": (5_030_104, "return"),
    "a nudge of blurred echoes": (420_283, "nudge"),
    "an echo that comes out of clutter": (1_001_997, "nudge"),
    "a tow that leaves strong clutter at the vehicle's end": (3_030_053, "tow"),
    "a tow that empties a blend": (3_220_278, "tow"),
    "a tow after a train spoilt the reference": (3_220_023, "tow"),
}
NO_MOVEMENT = {
    "a leaf in the reference": 410_279,
    "a train over most echoes": 3_000_160,
    "somebody lingering in the reference": 3_000_396,
    "a train's echo on top of the vehicle's in the reference": 3_100_301,
}


@pytest.mark.parametrize("night", FAINT_SIGNS.values(), ids=FAINT_SIGNS)
def test_an_awkward_movement_is_not_restored(night):
    assert Night(*night).watch().result != "restored"


def test_awkward_pictures():
    assert Night(5_020_002, "creep", pictures=True).watch().result == "alarm"  # tiles half on the vehicle show half
    assert Night(5_030_032, "return", pictures=True).watch().result == "alarm"  # few tiles are still in view


@pytest.mark.parametrize("seed", NO_MOVEMENT.values(), ids=NO_MOVEMENT)
def test_an_awkward_still_night_is_restored(seed):
    assert Night(seed, "still").watch().result == "restored"


FIRST = int(os.environ.get("FIRST_NIGHT", 5_000_000))  # a seed; the usual nights have been used in tuning


def nights(first, still, each, pictures, length=None):
    calm, moved = results("still", range(first, first + still), pictures, length=length), Counter()
    print("\nstill", dict(calm))
    for number, story in enumerate(MOVEMENTS, 1):
        seeds = range(first + number * 10_000, first + number * 10_000 + each)
        found = results(story, seeds, pictures, length=length)
        print(story, dict(found))
        moved += found
    return calm, moved


@pytest.mark.long
@pytest.mark.parametrize(("pictures", "count"), [(False, 2000), (True, 400)], ids=["profiles", "pictures"])
def test_many_nights(pictures, count):
    still, moved = nights(FIRST, count // 2, count // 8, pictures)
    assert still["restored"] > 0.99 * still.total()
    assert not moved["restored"]
    assert moved["alarm"] > (0.9 if pictures else 0.98) * moved.total()  # the rest relocalise without that alarm


@pytest.mark.long
@KINDS
def test_long_nights(pictures):
    still, moved = nights(FIRST + 100_000, 40, 5, pictures, length=500)
    assert not still["alarm"]
    assert still["restored"] >= 0.95 * still.total()
    assert not moved["restored"]


@pytest.mark.long
@KINDS
def test_detection_against_displacement(pictures):
    seeds = range(FIRST + 200_000, FIRST + 200_000 + (20 if pictures else 50))
    alarms = {cm: results("nudge", seeds, pictures, cm / 100)["alarm"] for cm in (1, 2, 3, 4, 10)}
    print("\nalarms by cm, of", len(seeds), alarms)
    assert alarms[1] <= 1
    assert min(alarms[4], alarms[10]) >= 0.95 * len(seeds)
