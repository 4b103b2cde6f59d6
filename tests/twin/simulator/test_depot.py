"""The demo's depot against the twin, and a train's computer waking up."""

import pytest
from msgspec.structs import replace

from tests.support.lively import Lively
from twin.onboard.sleeper import Sleeper
from twin.simulator.equipment.field import Field
from twin.simulator.world.berths import berths, with_depot_beacons
from twin.simulator.world.demo_line import VEHICLES, demo_line
from twin.simulator.world.world import World
from twin.track.graph import Graph

GRAPH = Graph(demo_line())
RESTORE = {"type": "restore_position", "to": "901", "direction": "up", "error": 7.0}


def depot(graph, **options):
    return Lively(Field(World(graph, [], 1), 1), **options)


def answers(run, unit):
    kinds = ("restore_position", "relocalise")
    return [m.get("reason", "restored") for m in run.messages if m["type"] in kinds and m["to"] == unit]


def test_units_sleep_and_wake_and_the_nudged_one_runs_over_two_beacons():
    run = depot(GRAPH, nudges=True)
    units = run.life.units
    assert list(units) == ["D1", "D2", "D3"]
    run.run(120, lambda: ("vehicle_moved", "D1") in run.alarms)
    assert 0 <= run.world.elapsed - units["D1"].nudged_at[0] < 15
    run.run(150, lambda: answers(run, "D1"))
    told = len(run.events)
    run.run(120, lambda: run.state["trains"]["D1"]["discriminated"])
    sent = [event.get("beacon", event["type"]) for event in run.events[told:] if event.get("train") == "D1"]
    assert sent[:3] == ["DEP-1.2", "DEP-1.1", "position"]
    assert answers(run, "D1") == ["moved"]

    for still in ("D2", "D3"):
        assert answers(run, still)[0] == "restored"
        assert units[still].body.turns == 0
    # The query sensor compares for itself, and its unit is discriminated again without having moved.
    scans = {(event["sensor"], "image" in event) for event in run.events if event["type"] == "scan"}
    assert scans == {("DEP-R1", False), ("DEP-R2", True)}
    assert [m["to"] for m in run.messages if m["type"] == "discriminated"].count("D3") >= 2
    run.run(120, lambda: run.state["trains"]["D1"]["stabled"])
    assert abs(units["D1"].shift) < 0.05
    assert run.alarms == {("vehicle_moved", name) for name, unit in units.items() if unit.nudged_at}


def test_in_emergency_mode_a_nudged_unit_is_woken_at_once_so_that_it_holds_up_no_warrant():
    run = depot(Graph(replace(GRAPH.network, yard_sensors=GRAPH.network.yard_sensors[:1])), nudges=True)
    run.run(120, lambda: run.alarms)
    run.command("mode", mode="emergency")
    run.run(5, lambda: answers(run, "D1") == ["moved"])
    run.run(70, lambda: run.state["trains"]["D1"]["confirmed"])
    assert run.alarms == {("vehicle_moved", "D1")}


def test_a_unit_that_the_dispatcher_wakes_reports_again():
    run = depot(Graph(replace(GRAPH.network, yard_sensors=GRAPH.network.yard_sensors[:1])), nudges=False)
    run.run(45)
    assert run.state["trains"]["D1"]["stabled"]
    run.command("wake", train="D1")
    run.run(13)
    assert (run.state["trains"]["D1"]["source"], set(answers(run, "D1")), run.alarms) == (
        "onboard",
        {"restored"},
        set(),
    )


def test_a_depot_with_no_beacons_gets_some_and_units_that_the_twin_has_lost_find_themselves():
    graph = Graph(with_depot_beacons(replace(GRAPH.network, beacons=())))
    assert len(graph.beacons) == 2 * len(berths(graph)) == 6
    run = depot(graph, nudges=False, resumed=True)
    run.run(60, lambda: sum(train["discriminated"] for train in run.state["trains"].values()) == 3)
    assert [answers(run, unit) for unit in run.life.units] == [["unmonitored"]] * 3
    assert not run.alarms


@pytest.mark.long
@pytest.mark.parametrize("nudges", [True, False])
def test_a_quarter_of_an_hour_raises_an_alarm_for_each_nudged_unit_and_no_other(nudges):
    run = depot(GRAPH, nudges=nudges)
    run.run(900)
    for name, unit in run.life.units.items():
        assert "unmonitored" not in answers(run, name)
        assert 0 <= len(unit.nudged_at) - answers(run, name).count("moved") <= nudges
    assert {kind for kind, _ in run.alarms} == ({"vehicle_moved"} if nudges else set())


def test_wake_is_repeated_until_answered_and_a_late_answer_is_ignored():
    sleeper = Sleeper(VEHICLES[0], GRAPH)
    assert [event["at"] for now in range(12) for event in sleeper.step(now, 0)] == [0, 5, 10]
    sleeper.receive(RESTORE | {"front": {"track": "DEP-1", "offset": 200}})
    sleeper.receive(RESTORE | {"front": {"track": "DEP-1", "offset": 100}})
    [report] = sleeper.step(12, 0)
    assert (report["front"]["offset"], report["rear"]["offset"], report["direction"]) == (200, 162, "up")
    assert 7 < report["ahead"] < 8


def test_a_train_that_moves_before_the_answer_needs_two_beacons_that_fit_its_odometer():
    sleeper = Sleeper(VEHICLES[0], GRAPH)
    sleeper.advance(1)
    sleeper.receive(RESTORE | {"front": {"track": "DEP-1", "offset": 200}})
    for metres, beacon in ((10, "DEP-1.1"), (30, "DEP-1.2")):  # they are 95 m apart
        sleeper.advance(metres)
        sleeper.pass_beacon(beacon)
    assert [event["type"] for event in sleeper.step(1, 2)] == ["beacon", "beacon"]
    sleeper.advance(97)
    sleeper.pass_beacon("DEP-1.3")
    assert sleeper.step(2, 2)[1]["front"] == {"track": "DEP-1", "offset": 240}
