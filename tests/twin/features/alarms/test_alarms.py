"""What the dispatcher is called to, and what is recorded, when one cause has many effects or keeps coming back."""

from pathlib import Path

import pytest

from twin.core import Twin
from twin.features.alarms import life
from twin.features.alarms.conditions import raise_alarm
from twin.installed import ALARM_KINDS as KINDS
from twin.track.file import load_network

PAGE = Path(__file__).parents[4] / "docs/reference/alarms.md"
TRAINS = [f"T{number}" for number in range(5)]
VEHICLE = {
    "length": 40, "axles": 4, "front_overhang": 2, "rear_overhang": 2,
    "max_speed": 1, "max_reverse_speed": 1, "acceleration": 1, "braking": 1,
}  # fmt: skip


class Line:
    """A hundred blocks on the gateway `track`. Trains go stale after 10 s, and a gateway is lost after 30 s."""

    def __init__(self, trains=(), radio="radio"):
        spans = [[{"track": "t", "from": 500 * n, "to": 500 * n + 500}] for n in range(100)]
        blocks = [{"id": f"B{n}", "detection": "axle_counter", "spans": each} for n, each in enumerate(spans)]
        raw = {"format": 1, "id": "long", "tracks": [{"id": "t", "length": 50_000}], "blocks": blocks}
        self.twin = Twin(load_network(raw | {"vehicles": [{"id": name, **VEHICLE} for name in TRAINS]}))
        self.now, self.records, self.radio = 1000, [], radio
        for n in range(100):
            self.send("axles", gateway="track", block=f"B{n}", count=4 * (n % 10 == 0 and n // 10 < len(trains)))
        self.run(1, trains)

    def send(self, what, **fields):
        outcome = self.twin.apply({"type": what, "at": self.now, **fields})
        assert outcome.ok, outcome.detail
        self.records += [record for record in outcome.records if record["kind"] == "alarm"]

    def run(self, seconds, trains=(), track=True, **extra):
        for _ in range(seconds):
            self.now += 1
            self.send("heartbeat", gateway="track") if track else self.send("tick")
            for name in trains:
                front = {"track": "t", "offset": 5000 * TRAINS.index(name) + 250}
                report = {"front": front, "direction": "up", "speed": 0, "ahead": 5, "behind": 5, **extra}
                self.send("position", gateway=self.radio, train=name, **report)

    def shown(self):
        return [(a["kind"], a["subject"], a["state"]) for a in self.twin.state()["alarms"] if not a["caused_by"]]

    def restart(self):
        self.twin = Twin.restore(self.twin.network, self.twin.snapshot())


def table(heading):
    rows = PAGE.read_text().split(heading)[1].split("\n\n")[0].removesuffix("<!-- end -->").splitlines()[2:]
    return [[cell.strip(" `") for cell in row.strip("|").split("|")] for row in rows]


def test_the_manual_shows_the_steps_that_the_twin_follows():
    shown = {(state, step, to) for before, step, to in table("| from | step | to |") for state in before.split(", ")}
    assert shown == {(state, step, to) for step, moves in life.STEPS.items() for state, to in moves.items()}


def test_the_manual_lists_every_kind_as_it_is():
    assert {row[0]: row[1:4] for row in table("| kind | about | priority |")} == {
        name: [kind.about, kind.priority, "no" if kind.collision else "yes"] for name, kind in KINDS.items()
    }


def test_a_lost_gateway_with_a_hundred_blocks_raises_one_alarm():
    line = Line()
    line.run(200, track=False)
    [alarm] = line.twin.state()["alarms"]
    assert (alarm["kind"], len(line.records)) == ("link_lost", 1)
    assert "100 blocks" in alarm["detail"]


def test_a_silent_radio_calls_once_as_soon_as_a_train_is_stale_and_a_train_that_stays_silent_calls_again():
    line = Line(TRAINS)
    line.run(2, TRAINS[:3])
    line.run(8)
    assert line.shown() == [("position_stale", "T3", "unacknowledged")]
    line.send("alarm.acknowledge", kind="position_stale", subject="T3")
    line.restart()
    line.run(30)
    assert line.shown() == [("link_lost", "radio", "acknowledged")]
    assert [(a["active"], a["acknowledged"]) for a in line.twin.state()["alarms"]] == [(True, True)] * 6
    line.run(5, TRAINS[1:])
    assert line.shown() == [("position_stale", "T0", "acknowledged")]
    line.run(6, TRAINS[1:])
    assert line.shown() == [("position_stale", "T0", "unacknowledged")]


def test_an_outage_that_nobody_saw_is_one_entry_and_does_not_hide_the_next():
    line = Line(TRAINS)
    line.run(40)
    line.run(100, TRAINS)
    assert line.shown() == [("link_lost", "radio", "returned")]
    line.run(11)
    assert line.shown() == [("position_stale", "T0", "unacknowledged")]
    line.run(1, TRAINS)
    line.send("alarm.acknowledge", kind="link_lost", subject="radio")
    assert line.twin.state()["alarms"] == []


def test_blocks_turning_unknown_are_news_even_when_the_silence_is_known():
    line = Line(TRAINS, radio="track")
    line.run(11, track=False)
    line.send("alarm.acknowledge", kind="position_stale", subject="T0")
    line.run(200, track=False)
    assert line.shown() == [("link_lost", "track", "unacknowledged")]


def test_trains_that_go_stale_behind_a_working_gateway_have_an_alarm_each():
    line = Line(TRAINS)
    line.run(11, TRAINS[2:])
    assert line.shown() == [("position_stale", name, "unacknowledged") for name in ("T0", "T1")]


def test_a_flickering_input_is_counted_and_neither_calls_again_nor_floods_the_record():
    line = Line(["T0"])
    line.run(1, ["T0"], axles=6)
    line.send("alarm.acknowledge", kind="axle_mismatch", subject="T0")
    for _ in range(50):
        line.run(1, ["T0"], axles=4)
        assert line.shown() == []
        line.run(1, ["T0"], axles=6)
        assert line.shown() == [("axle_mismatch", "T0", "acknowledged")]
    assert line.twin.state()["alarms"][0]["count"] == 51
    line.restart()
    line.run(61, ["T0"], axles=4)
    assert [r["step"] for r in line.records] == ["raised", "acknowledged", "cleared", "flickering", "cleared"]
    assert line.records[-1]["count"] == 51
    line.run(1, ["T0"], axles=6)
    assert line.shown() == [("axle_mismatch", "T0", "unacknowledged")]


def test_a_fault_in_the_twin_stays_until_it_is_acknowledged():
    line = Line()
    for _ in range(2):
        line.twin.note_fault("It failed.")
    line.run(100)
    assert [(a["kind"], a["active"], a["count"]) for a in line.twin.state()["alarms"]] == [("twin_fault", True, 2)]
    line.send("alarm.acknowledge", kind="twin_fault", subject="twin")
    assert line.shown() == []


@pytest.mark.parametrize(
    ("step", "how"), [("alarm.shelve", {"minutes": 480, "note": "bad aerial"}), ("alarm.acknowledge", {})]
)
def test_dealing_with_one_trains_bad_radio_does_not_silence_the_death_of_the_gateway(step, how):
    line = Line(TRAINS)
    line.run(11, TRAINS[1:])
    line.send(step, kind="position_stale", subject="T0", **how)
    line.run(5, TRAINS)
    line.run(1, TRAINS[1:])
    line.run(11)
    assert [state for _, _, state in line.shown()] == ["unacknowledged"]
    line.run(30)
    assert line.shown() == [("link_lost", "radio", "unacknowledged")]


def test_a_train_in_the_way_of_one_more_warrant_calls_again():
    line = Line(["T0"])

    def obstruct(*warrants):
        raise_alarm(line.twin.railway, "warrant_obstructed", "T0", "In the way.", warrants=warrants)
        return life.state(life.find(line.twin.railway, "warrant_obstructed", "T0"))

    obstruct("1", "2")
    life.take(line.twin.railway, life.find(line.twin.railway, "warrant_obstructed", "T0"), "acknowledge")
    assert [obstruct("1", "2"), obstruct("2"), obstruct("3")] == ["acknowledged", "acknowledged", "unacknowledged"]


def test_the_block_that_a_train_left_after_its_gateway_fell_silent_is_no_stray_until_it_is_seen_occupied():
    line = Line()
    for block in ("B0", "B1"):
        line.send("occupancy", gateway="track", block=block, occupied=True)  # with no count, it is not discriminated
    for second in range(150):
        line.now += 1
        front = {"track": "t", "offset": 510 + 2 * second}
        line.send("position", gateway="radio", train="T0", front=front, direction="up", speed=1, ahead=5, behind=5)
    assert line.twin.railway.memory.strays
    assert "unidentified_occupancy" not in [kind for kind, _, _ in line.shown()]
    line.send("occupancy", gateway="track", block="B0", occupied=True)
    line.run(2)
    assert ("unidentified_occupancy", "B0", "unacknowledged") in line.shown()
