"""Simulated nights. The comparison was tuned on seeds below 10,000; `-m long -s` prints the figures of docs/yard.md."""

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


@pytest.mark.long
@pytest.mark.parametrize(("pictures", "nights"), [(False, 1000), (True, 200)], ids=["profiles", "pictures"])
def test_many_nights(pictures, nights):
    still, moved, each = results("still", range(10_000, 10_000 + nights // 2), pictures), Counter(), nights // 8
    print("\nstill", dict(still))
    for number, story in enumerate(MOVEMENTS, 2):
        found = results(story, range(number * 10_000, number * 10_000 + each), pictures)
        print(story, dict(found))
        moved += found
    assert still["alarm"] < 0.01 * still.total()
    assert still["restored"] > 0.94 * still.total()
    # Some simulated vehicles have every echo inside stronger clutter: see the limits in docs/yard.md.
    assert moved["restored"] <= (0 if pictures else 0.015 * moved.total())


@pytest.mark.long
@KINDS
def test_detection_against_displacement(pictures):
    seeds = range(60_000, 60_000 + (10 if pictures else 30))
    alarms = {cm: results("nudge", seeds, pictures, cm / 100)["alarm"] for cm in (1, 2, 3, 4, 10)}
    print("\nalarms by cm, of", len(seeds), alarms)
    assert alarms[1] <= 1
    assert min(alarms[4], alarms[10]) >= 0.9 * len(seeds)
