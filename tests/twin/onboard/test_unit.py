"""Section fixes, GNSS and reporting, on a train whose true place is known."""

import pytest
from msgspec.structs import replace

from twin.onboard.route import Route
from twin.onboard.unit import OnboardUnit
from twin.track.file import load_network
from twin.track.graph import Graph
from twin.track.network import Vehicle

UNIT = Vehicle("901", 40, 4, 3, 2, max_speed=20, max_reverse_speed=5, acceleration=1, braking=1)
EDGES = {"A": (0, 2000), "B": (2000, 2400), "short": (2400, 2420), "C": (2420, 5000)}
LINE = load_network(
    {
        "format": 1,
        "id": "line",
        "tracks": [{"id": "t", "length": 5000}],
        "blocks": [
            {"id": block, "detection": "axle_counter", "spans": [{"track": "t", "from": start, "to": end}]}
            for block, (start, end) in EDGES.items()
        ],
        "beacons": [{"id": "b", "track": "t", "offset": 500}],
    }
)
INTO_B = {"type": "section_entered", "to": "901", "block": "B", "from": "A", "entered_at": 190.3}


class Train:
    """Starts with its front at 100 m, so at 10 m/s its first axle enters B at 190.3 s."""

    def __init__(self, clock_tolerance=0.0, scale=1.04):
        graph = Graph(replace(LINE, rules=replace(LINE.rules, clock_tolerance=clock_tolerance)))
        self.unit = OnboardUnit(UNIT, Route.along(graph, "t", True), 100)
        self.locator, self.scale, self.now = self.unit.locator, scale, 0

    def run(self, seconds, velocity=10, intact=True):
        sent = []
        for _ in range(seconds):
            self.now += 1
            self.locator.advance(velocity * self.scale)
            sent += self.unit.step(self.now, velocity * self.scale, intact)
        return sent

    def tell(self, **message):
        self.unit.receive({"to": "901", **message})

    def enters(self, at=190.3, **changes):
        return self.locator.enter_section(INTO_B | {"entered_at": at} | changes)

    @property
    def front(self):
        return self.locator.report(self.now, 0)["front"]["offset"]


def test_a_late_entry_is_a_fix_that_allows_for_the_run_since_and_its_drift():
    train = Train()
    train.run(194)
    assert train.locator.error > 100
    train.unit.receive(INTO_B)
    (report,) = train.run(1)
    assert report["front"]["offset"] == pytest.approx(2003 + 47 * 1.04, abs=0.02)
    assert train.locator.error == pytest.approx(5 + 47 * 1.04 / 19)


@pytest.mark.parametrize("skew", [-2, 0, 2])
def test_the_margins_hold_with_both_clocks_out(skew):
    train = Train(clock_tolerance=1)
    train.run(195)
    assert train.enters(190.3 + skew)
    report = train.locator.report(195, 0)
    assert train.front - report["behind"] <= 2050 <= train.front + report["ahead"]
    assert train.locator.error < 31


@pytest.mark.parametrize(
    "changes",
    [{"to": "902"}, {"block": "Z"}, {"from": "short"}, {"from": None}, {"at": 150}, {"at": 300}, {"at": -5}],
    ids=["another train", "no such block", "other end", "either end", "out of bounds", "future", "before the start"],
)
def test_an_entry_that_does_not_fit_changes_nothing(changes):
    train = Train()
    train.run(195)
    before = train.locator.report(195, 10)
    assert not train.enters(**changes)
    assert train.locator.report(195, 10) == before


def test_a_short_block_gives_no_fix_and_repeats_and_overtaken_entries_do_no_harm():
    train = Train()
    train.run(235)
    assert not train.enters(230.3, block="short", **{"from": "B"})
    assert train.enters(232.3, block="C", **{"from": "short"})
    before = train.locator.report(235, 10)
    assert train.enters() and train.enters(232.3, block="C", **{"from": "short"})
    assert train.locator.report(235, 10) == before


def test_setting_back_the_last_axle_enters_first():
    train = Train()
    train.run(200)
    train.run(20, velocity=-4)
    assert not train.enters()
    assert train.enters(200 + 62 / 4, block="A", **{"from": "B"})
    assert train.front == pytest.approx(2020, abs=1)


def test_after_changing_ends_the_other_overhang_leads():
    train = Train(scale=1)
    train.run(200)
    train.locator.change_ends()
    train.run(7)
    assert not train.enters()
    assert train.enters(206.2, block="A", **{"from": "B"})
    assert train.front == pytest.approx(1990, abs=0.02)


def test_a_parted_train_takes_no_fix():
    train = Train()
    train.run(185)
    train.run(10, intact=False)
    assert not train.enters()


def test_gnss_is_averaged_in_or_else_widens_the_margins():
    train = Train(scale=1)
    train.run(19)
    train.locator.take_gnss([("t", 300)])
    assert (train.front, train.locator.gnss_mismatch) == (295, False)
    train.locator.take_gnss([("t", 395)])
    assert (train.front, train.locator.gnss_mismatch, train.locator.error) == (295, True, pytest.approx(120))


def test_reporting_by_period_at_points_and_on_request():
    train = Train(scale=1)
    assert len(train.run(10)) == 10
    train.tell(type="reporting", id=2, period=5, at_points=False)
    train.tell(type="reporting", id=1, period=1, at_points=False)
    assert [report["at"] for report in train.run(10)] == [15, 20]
    train.tell(type="reporting", id=3, period=None, at_points=True)
    assert not train.run(20)
    train.unit.pass_beacon("b")
    assert [report["front"]["offset"] for report in train.run(170)] == [510, 2010]
    train.tell(type="reporting", id=4, period=None, at_points=False)
    train.tell(type="report_position", to="902")
    assert not train.run(50)
    train.tell(type="report_position")
    assert len(train.run(5)) == 1
    assert [report["intact"] for report in train.run(5, intact=False)] == [False]
