import numpy as np
import pytest

from tests.support.sidings import VEHICLE, profile
from twin.features.yard.events import Scan
from twin.scans.comparer import Comparer
from twin.track.network import YardSensor

RADAR = YardSensor("R", "radar", "t", 0, "up", 40)


def verdicts(*readings):
    """The comparer is rebuilt for each scan, as a worker does."""
    state, found = Comparer(10, 50, 2).dumps(), []
    for index, reading in enumerate(readings):
        comparer = Comparer.loads(state)
        found.append(comparer.judge(Scan(at=10.0 * index, sensor="R", **reading), RADAR))
        state = comparer.dumps()
    assert len(state) < 5000 + 20 * max(len(reading["samples"]) for reading in readings)
    return found


def is_still(verdict):
    return verdict.watching and not verdict.moved and not verdict.suspect


@pytest.mark.parametrize("noise", [0, 0.02])
@pytest.mark.parametrize("vehicle", [VEHICLE, VEHICLE[:1]], ids=["three echoes", "one echo"])
@pytest.mark.parametrize("shift", [0.04, -0.04, 0.1, -0.25, 0.9])
def test_one_scan_settles_a_movement_beside_stronger_clutter_and_rolling_back_does_not_clear_it(shift, vehicle, noise):
    night = [profile(n, s, vehicle=vehicle, noise=noise) for n, s in enumerate([0, shift, 0])]
    first, moved, back = verdicts(*night)
    assert (first.reference, moved.moved, back.moved) == (True, True, True)
    assert moved.distance == pytest.approx(shift, abs=0.01)


def test_creep_is_measured_against_the_first_scan():
    found = verdicts(*(profile(n, 0.005 * n) for n in range(9)))
    assert [v.distance for v in found] == pytest.approx([0.005 * n for n in range(9)], abs=0.008)
    assert (found[4].moved, found[8].moved) == (False, True)


@pytest.mark.parametrize(
    "trouble",
    [
        {"fade": 0.6},
        {"extra": [(7.5, 1.2, 3)], "fade": 0.5},
        {"extra": [(11.4, 1.0, 2)]},
        {"extra": [(10.1, 0.8, 2)]},
        {"extra": [(9 + n * 1.3, 2.5, 5) for n in range(6)]},
    ],
    ids=["rain", "person in front", "person alongside", "person at its end", "train"],
)
@pytest.mark.parametrize("when", [(0,), (1, 2), (3,)], ids=["in the reference", "for a while", "just before waking"])
def test_what_is_not_a_movement(trouble, when):
    found = verdicts(*(profile(n, **trouble if n in when else {}) for n in range(4)))
    assert not any(v.moved for v in found)
    assert is_still(found[-1])


def test_a_tow_is_a_movement_if_the_clutter_is_still_seen():
    assert verdicts(profile(0), profile(1), profile(2, None))[-1].moved
    assert verdicts(profile(0), profile(1, None), profile(2, None))[-1].moved
    assert verdicts(profile(0), profile(1, 5.0))[-1].distance == pytest.approx(5, abs=0.01)


def test_an_empty_scan_may_be_a_tow_until_the_twin_would_notice_the_gap():
    found = verdicts(profile(0), *(profile(n, None, clutter=[]) for n in range(1, 6)), profile(6))
    assert [(v.watching, v.suspect) for v in found[1:6]] == [(False, True)] * 3 + [(False, False)] * 2
    assert is_still(found[-1])


def test_only_a_noisy_sensor_is_frozen_by_repeating_itself():
    assert "frozen" in verdicts(profile(0), profile(1), profile(1))[-1].reason
    assert not verdicts(profile(0), profile(0))[-1].watching
    assert all(map(is_still, verdicts(*[profile(0, noise=0)] * 3)))


@pytest.mark.parametrize("samples", [[0] * 8, [1e12] * 512, [-1e12, 1e12] * 256, [1e-300] * 511 + [0]])
def test_nonsense_is_never_a_reference_nor_still(samples):
    nonsense = {"start": 4.0, "step": 0.04, "samples": samples}
    before, reference, after = verdicts(nonsense, profile(0), nonsense)
    assert (before.watching, reference.reference, after.watching, after.moved) == (False, True, False, False)
    assert before.reason and after.reason


def test_what_moves_outside_the_vehicles_range_does_not_count():
    night = [profile(n, extra=[(5 + 0.02 * n, 2, 2), (7 + 0.02 * n, 2, 2)]) for n in range(6)]
    assert all(map(is_still, verdicts(*night)))


def test_a_movement_is_seen_as_a_shadow_lifts():
    night = [(0, 1), (0, 1), (0, 0.6), (0.04, 1)]
    assert verdicts(*(profile(n, s, fade=f, vehicle=VEHICLE[:1]) for n, (s, f) in enumerate(night)))[-1].moved


def test_a_towed_vehicle_with_one_faint_echo_is_not_taken_for_a_leaf():
    scene = {"vehicle": [(10.0, 0.7, 1.0)], "clutter": [(10.8, 3.0, 1.2), (11.4, 2.6, 1.6), (18.0, 3.0, 2.0)]}
    for stays in (1, 2):
        found = verdicts(*(profile(n, 0 if n < stays else None, **scene) for n in range(5)))
        assert not any(map(is_still, found[stays:]))


def test_a_doubt_outlasts_the_roll_back_and_a_plain_movement_still_raises_the_alarm():
    def scan(seed, first):  # only the first echo is out of place
        return profile(seed, vehicle=[(first, *VEHICLE[0][1:]), *VEHICLE[1:]])

    found = verdicts(*(scan(n, at) for n, at in enumerate([10, 10, 10, 9.95, 10, 10])), profile(6, 0.1))
    assert is_still(found[2])
    assert [(v.moved, v.watching) for v in found[4:6]] == [(False, False)] * 2
    assert "may have moved" in found[5].reason
    assert found[6].moved


def other_sensor(seed, shift, *, step=0.04, width=0.07, shape=lambda away: np.exp(-(away**2) / 2), ground=lambda at: 0):
    at = np.arange(4, 24, step)
    echoes = [(10 + shift, 1), (11.3 + shift, 0.7), (6, 4), (14, 3), (19, 4)]
    clean = sum(height * shape((at - place) / width) for place, height in echoes) + ground(at)
    noise = np.random.default_rng(seed).normal(0, 0.015, len(at))
    return {"start": 4.0, "step": step, "samples": np.abs(clean + noise).tolist()}


def undergrowth(at):
    bushes = np.random.default_rng(1).uniform([4, 0.02], [24, 0.25], (100, 2))
    return sum(height * np.exp(-(((at - place) / 0.07) ** 2) / 2) for place, height in bushes)


OTHER_SENSORS = {
    "side lobes": {"shape": lambda away: np.abs(np.sinc(away / 2.6))},
    "ringing": {"shape": lambda away: np.where(away < 0, np.exp(-(away**2) / 2), np.exp(-np.abs(away) / 2.5))},
    "fine bins": {"step": 0.005},
    "coarse bins": {"step": 0.08, "width": 0.12},
    "ballast": {"ground": lambda at: np.random.default_rng(1).rayleigh(0.06, len(at))},
}


@pytest.mark.parametrize("sensor", OTHER_SENSORS.values(), ids=OTHER_SENSORS)
def test_echoes_need_be_no_bells_on_bare_ground(sensor):
    *before, first, last = verdicts(*(other_sensor(n, 0.05 * (n > 2), **sensor) for n in range(5)))
    assert all(map(is_still, before))
    assert not is_still(first)
    assert last.moved
    assert last.distance == pytest.approx(0.05, abs=0.01)


def test_a_crowd_of_standing_echoes_does_not_vouch_for_a_vehicle():
    found = verdicts(*(other_sensor(n, 0.05 * (n == 3), ground=undergrowth) for n in range(5)))
    assert list(map(is_still, found)) == [True] * 3 + [False] * 2


def test_something_ragged_over_the_vehicle_is_no_movement():
    def hedge(at):
        return ((at > 9) & (at < 13)) * np.random.default_rng(2).rayleigh(0.8, len(at))

    found = verdicts(other_sensor(0, 0), other_sensor(1, 0), other_sensor(2, 0, ground=hedge), other_sensor(3, 0))
    assert [(v.watching, v.moved) for v in found[2:]] == [(False, False), (True, False)]


def test_a_downpour_is_no_tow():
    assert all(map(is_still, verdicts(*(profile(n, fade=0.3 if n > 3 else 1) for n in range(6)))))


@pytest.mark.parametrize("gain", [0, 0.0001, 0.01])
def test_a_receiver_that_dies_for_a_while_moves_nothing(gain):
    night = [profile(n) for n in range(9)]
    for reading in night[3:6]:
        reading["samples"] = [gain * sample for sample in reading["samples"]]
    found = verdicts(*night)
    assert [(v.moved, v.watching) for v in found[3:6]] == [(False, False)] * 3
    assert all(map(is_still, found[6:]))


def test_decibels_are_refused_and_a_vehicle_never_seen_is_not_vouched_for():
    reading = profile(0)
    (verdict,) = verdicts(reading | {"samples": (20 * np.log10(reading["samples"])).tolist()})
    assert (verdict.watching, verdict.suspect) == (False, True)
    assert "decibels" in verdict.reason


def test_other_bins_than_the_references_are_refused():
    verdict = verdicts(other_sensor(0, 0), other_sensor(1, 0, step=0.1))[-1]
    assert not verdict.watching
    assert "size of the bins" in verdict.reason
