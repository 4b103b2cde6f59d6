"""Simulated nights. `-m long -s` prints the figures of docs/yard.md."""

from collections import Counter

import pytest

from twin.simulator.yard_scenes_nights import MOVEMENTS, Night

KINDS = pytest.mark.parametrize("pictures", [False, True], ids=["profiles", "pictures"])


def results(story, seeds, pictures, size=None):
    return Counter(Night(seed, story, pictures, size).watch().result for seed in seeds)


@KINDS
def test_a_few_nights(pictures):
    assert results("still", range(5), pictures) == {"restored": 5}
    for story in MOVEMENTS:
        assert not results(story, range(5, 7), pictures)["restored"]


@pytest.mark.parametrize(
    ("seed", "story", "result"),
    [(440_025, "return", "alarm"), (440_119, "return", "alarm"), (420_283, "nudge", None), (410_279, "still", None)],
    ids=["onto its neighbour's place", "among clutter", "too blurred to vouch for", "a leaf in the reference"],
)
def test_awkward_nights(seed, story, result):
    assert Night(seed, story).watch().result in ([result] if result else ["doubted", "unmonitored"])


FAINT_SIGNS = {
    "a creep inside clutter": (730_044, "creep"),
    "a roll in one scan as a train passes": (740_081, "return"),
    "a roll that only one echo shows": (1_002_808, "return"),
    "a roll beside a passing train's echoes": (1_000_927, "return"),
    "an echo that goes and comes back": (1_011_262, "return"),
    "every echo blended with clutter": (1_000_687, "return"),
    "an echo that comes out of clutter": (1_001_997, "nudge"),
    "a tow that takes one faint echo": (1_000_148, "tow"),
    "a tow after a train spoilt the reference": (1_000_532, "tow"),
    "a creep that only a coarse echo shows": (1_020_150, "creep"),
}


@pytest.mark.parametrize("night", FAINT_SIGNS.values(), ids=FAINT_SIGNS)
def test_a_movement_too_faint_for_an_alarm_is_not_restored(night):
    assert Night(*night).watch().result != "restored"


@pytest.mark.long
@pytest.mark.parametrize(("pictures", "nights"), [(False, 1000), (True, 200)], ids=["profiles", "pictures"])
def test_many_nights(pictures, nights):
    first = 310_000 if pictures else 810_000  # after tuning on these, move on to others
    still, moved, each = results("still", range(first, first + nights // 2), pictures), Counter(), nights // 8
    print("\nstill", dict(still))
    for number, story in enumerate(MOVEMENTS, 1):
        found = results(story, range(first + number * 10_000, first + number * 10_000 + each), pictures)
        print(story, dict(found))
        moved += found
    assert still["alarm"] < 0.01 * still.total()
    assert moved["restored"] <= (0 if pictures else 1)  # the aim is none: see the limits in docs/yard.md
    assert moved["alarm"] >= (93 if pictures else 488)  # the rest relocalise without an alarm
    assert still["restored"] > 0.9 * still.total()  # a vehicle that cannot be told from clutter is not vouched for


@pytest.mark.long
@KINDS
def test_detection_against_displacement(pictures):
    seeds = range(360_000, 360_010) if pictures else range(460_000, 460_030)
    alarms = {cm: results("nudge", seeds, pictures, cm / 100)["alarm"] for cm in (1, 2, 3, 4, 10)}
    print("\nalarms by cm, of", len(seeds), alarms)
    assert alarms[1] <= 1
    assert min(alarms[4], alarms[10]) == len(seeds)
