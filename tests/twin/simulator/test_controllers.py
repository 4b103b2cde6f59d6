"""Trains under their controllers, with no interlocking, against the real twin."""

import math
from collections import Counter
from dataclasses import replace

import pytest

from tests.support.controlled import FACING, line, staged, trial
from twin.onboard.braking import permitted_speed, stopping_distance
from twin.onboard.journey import Call
from twin.simulator import equip
from twin.simulator.checkers.controlled import ControlledRun
from twin.simulator.checkers.headway import compare
from twin.simulator.equipment.equipment import Equipment
from twin.simulator.equipment.faults import Faults
from twin.simulator.people.demo_traffic import demo_field, rosters, why_not_controlled
from twin.simulator.people.journeys import Journey, standing
from twin.simulator.world.networks import generate
from twin.track.graph import Graph
from twin.track.network import Block, Network, Span, Track


def between(*trips, equipment=None):
    """On the junction line: for each train, the road that it starts on, whether it faces up, and its stations."""
    graph = line("junction")
    journeys = {
        str(train): Journey(
            standing(graph, graph.vehicles[str(train)], (road, 200), up),
            [Call.at_station(graph, name, dwell=5, terminus=name in "ACD") for name in stations],
        )
        for train, (road, up, stations) in enumerate(trips, 101)
    }
    return ControlledRun(graph, journeys, 1, equipment=equipment)


def ends_cleanly(run, seconds=1200):
    assert run.run(seconds), {train: controller.waiting for train, controller in run.controllers.items()}
    assert run.violations == []


def track_of(run, train):
    return run.world.bodies[train].spans()[-1][0]


def waiting(run, train):
    return run.twin.state()["trains"][train]["waiting"] or {}


def speed(run, train):
    return run.world.bodies[train].head.velocity


def revoke(run, train):
    body = run.world.bodies[train]
    track, offset, up = body.route.place(body.head.front)
    assert run.dispatch(
        "place", train=train, front={"track": track, "offset": offset}, direction="up" if up else "down"
    )
    assert run.dispatch("reservation.revoke", train=train)


def faults_of(run):
    found = [*map(str, run.violations[:1]), *(f"{train} did not arrive" for train in run.under_way)]
    return found + [alarm for alarm in run.alarms if alarm[0] == "two_trains"]


@pytest.mark.parametrize(
    ("name", "seed", "meeting"), [("demo", 2, "facing"), ("junction", 4, "following"), ("eidsvoll", 2, "facing")]
)
def test_a_faulty_run_is_clean_and_ends(name, seed, meeting):
    run = trial(name, seed)
    assert faults_of(run) == []
    assert meeting in run.meetings.values() and run.journal.mishaps.tally


@pytest.mark.long
@pytest.mark.parametrize(("name", "seeds"), [("junction", 75), ("eidsvoll", 85), ("demo", 40)])
def test_two_hundred_faulty_runs(name, seeds):
    failures, tally = [], Counter()
    for seed in range(1, seeds + 1):
        run = trial(name, seed)
        tally.update(run.journal.mishaps.tally, trains=len(run.controllers), minutes=run.world.elapsed / 60)
        tally.update({*run.meetings.values(), *(kind for kind, _ in run.alarms)})
        tally.update(event["body"]["type"] for event in run.events if event["type"] == "relay")
        if found := faults_of(run) or (seed % 5 == 0 and run.divergence()):
            failures.append((seed, found))
            print(name, failures[-1], flush=True)
        assert len(run.controllers) > 1
    print(name, dict(tally))
    assert failures == []
    assert min(tally["following"], tally["facing"]) >= seeds / 8
    assert tally["authority_overlap"] <= seeds / 10  # the twin judges by reports, and those get lost


def test_trains_cross_turn_back_and_give_everything_up_with_no_alarm():
    run = between(("A-1", True, "BCB"), ("D-2", False, "BA"))
    ends_cleanly(run)
    run.run(5, lambda: False)
    state = run.twin.state()
    assert (track_of(run, "101")[0], track_of(run, "102")[0], state["alarms"]) == ("B", "A", [])
    held = {name for name, block in state["blocks"].items() if block["reservations"]}
    assert held == {track_of(run, "101"), track_of(run, "102")}
    slots = [event["slot"] for event in run.events if event["type"] == "reserve" and "slot" in event]
    assert slots and all(enters < leaves for enters, leaves in slots)


def test_a_follower_does_not_queue_on_the_single_line_for_a_full_loop():
    """Were 102 to wait between A and B, and 104 between C and B, neither train in B could ever leave."""
    run = between(("A-1", True, "BC"), ("A-2", True, "BD"), ("C-1", False, "BA"), ("C-2", False, "BA"))
    ends_cleanly(run)
    assert [track_of(run, train)[0] for train in run.controllers] == ["C", "D", "A", "A"]


def one_long_block():
    edges = (0, 300, 400, 3400, 3500, 3800)
    blocks = tuple(Block(f"B{n}", "axle_counter", (Span("t", *edges[n : n + 2]),)) for n in range(5))
    return Graph(equip(Network(1, "long", (Track("t", 3800),), buffer_stops=("t:start", "t:end"), blocks=blocks), 2))


@pytest.mark.parametrize("faults", [Faults(), Faults(Faults.drawn(3).radio)], ids=["sound", "faulty radio"])
def test_two_opposing_trains_stop_at_their_platforms_in_one_block(faults):
    graph, platforms = one_long_block(), {"101": 1800, "102": 2050}
    journeys = {
        train: Journey(
            standing(graph, graph.vehicles[train], ("t", home), home < 1000),
            [Call("platform", (("t", platforms[train]),), depart=330, meet=True), Call("home", (("t", home),))],
        )
        for train, home in (("101", 150), ("102", 3650))
    }
    run = ControlledRun(graph, journeys, 1, faults)
    assert run.run(330, lambda: all(len(c.itinerary.remaining) == 1 for c in run.controllers.values()))
    for train, body in run.world.bodies.items():
        ((_, low, high),) = body.spans()
        assert (low + high) / 2 == pytest.approx(platforms[train], abs=25) and not speed(run, train)
    assert len(run.twin.state()["blocks"]["B2"]["reservations"]) == 2
    asks = Counter(e["train"] for e in run.events if e["type"] == "relay" and e["body"]["type"] == "point?")
    assert max(asks.values()) > 10  # the second in asks again and again
    ends_cleanly(run)
    assert faults != Faults() or run.twin.state()["alarms"] == []


def test_sharing_at_least_halves_the_headway():
    headways = compare(trains=3)
    assert headways.limit <= headways.shared <= headways.exclusive / 2


def test_a_failed_switch_holds_the_train_until_it_is_mended():
    run = between(("A-2", True, "B"))
    run.world.switches.jam("A-P2")
    assert not run.run(40)
    assert waiting(run, "101") == {"why": "switch", "for": "A-P2", "block": "A-B"}
    run.world.switches.mend("A-P2")
    ends_cleanly(run)


def test_a_switch_that_loses_detection_ahead_brings_the_brake_on():
    run = between(("A-1", True, "B"))
    assert run.run(60, lambda: speed(run, "101") > 5)
    run.journal.field.detectors.set_detected("B-P1", False, run.world.elapsed)
    run.journal.field.deliver({"type": "report_all", "to": run.journal.field.detectors.switch_gateway["B-P1"]})
    assert not run.run(100)
    assert (speed(run, "101"), waiting(run, "101")["for"]) == (0, "B-P1")
    assert run.twin.state()["blocks"]["B-A"]["state"] == "vacant"


def test_a_silent_train_stops_and_keeps_its_track_until_it_is_revoked():
    run = between(("A-1", True, "BC"))
    assert run.run(60, lambda: speed(run, "101") > 5)
    radio = run.journal.radios["101"]
    radio.down_until = math.inf
    run.run(60)
    assert (speed(run, "101"), run.controllers["101"].waiting.why) == (0, "no_answer")
    assert run.twin.state()["blocks"]["B-1"]["reservations"]
    revoke(run, "101")
    radio.down_until = -math.inf  # the message is lost, so it has to find out from the tables
    assert run.run(10, lambda: run.controllers["101"].halted == "revoked")
    ends_cleanly(run)


def test_a_block_is_given_back_though_a_revoked_train_still_stands_in_it():
    run = ControlledRun(line("junction"), staged("junction", 1, FACING["junction"][:2]), 1)
    dead, leaving = run.controllers
    assert run.run(200, lambda: all(len(c.itinerary.remaining) == 1 for c in run.controllers.values()))
    run.journal.radios[dead].down_until = math.inf
    run.run(20)
    revoke(run, dead)
    assert run.run(400, lambda: leaving not in run.under_way)
    assert run.run(40, lambda: not run.twin.state()["blocks"]["A_B"]["reservations"])


def test_the_margin_of_an_undiscriminated_train_on_the_next_road_is_passed_on_sight():
    run = between(("B-1", True, ""), ("B-2", True, "D"))
    run.run(2)
    run.journal.radios["101"].down_until = math.inf
    leaving = run.controllers["102"]
    assert run.run(120, lambda: leaving.waiting == ("occupied", "101", "B-B") and not speed(run, "102"))
    assert not run.run(45, lambda: speed(run, "102"))
    assert run.run(30, lambda: leaving.on_sight)
    ends_cleanly(run)
    assert not leaving.on_sight


def test_in_emergency_mode_it_stops_lets_go_and_later_carries_on():
    run = between(("A-1", True, "BC"))
    assert run.run(60, lambda: speed(run, "101") > 15)
    assert run.dispatch("mode", mode="emergency")
    assert not run.run(45)
    state = run.twin.state()
    assert run.controllers["101"].handed_over and waiting(run, "101")["why"] == "emergency"
    assert [name for name, block in state["blocks"].items() if block["reservations"]] == state["trains"]["101"][
        "blocks"
    ]
    assert run.dispatch("warrant.propose", warrant="1", train="101", to="B-1U")
    assert run.dispatch("warrant.cancel", warrant="1") and run.dispatch("mode", mode="normal")
    ends_cleanly(run)


def test_a_faulty_odometer_is_found_out_and_the_driver_brings_the_train_in():
    run = between(("A-1", True, "BCB"), ("D-2", False, "BA"), equipment=Equipment(faulty_odometer="101"))
    assert run.run(60, lambda: run.controllers["101"].unit.locator.doubted)
    assert {violation.kind for violation in run.violations} == {"containment"}  # until a beacon, nobody can tell
    run.run(2)
    run.violations.clear()
    ends_cleanly(run)
    assert not run.controllers["102"].unit.locator.doubted
    assert track_of(run, "101") in ("B-1", "B-2")


class Reckless:
    def __init__(self, run, train):
        self.world, self.body = run.world, run.world.bodies[train]

    def drive(self, now, seconds):
        self.world.switches.lie["B-P1"] = "normal"
        return self.world.run(self.body, 20, seconds)


def test_each_check_can_fail():
    def kinds(spoil):
        run = between(("A-1", True, "B"), ("B-1", True, ""))
        assert run.run(60, lambda: speed(run, "101") > 3)
        spoil(run)
        run.run(70, lambda: len({violation.kind for violation in run.violations}) > 3)
        return " ".join(f"{violation.kind}: {violation.text}" for violation in run.violations)

    def run_away(run):
        run.world.drivers["101"] = Reckless(run, "101")

    def throw_under(run):
        assert run.run(60, lambda: len(run.world.bodies["101"].spans()) == 2)
        run.world.switches.throw("A-P2", "reverse", run.world.elapsed)

    def throw_before(run):
        assert run.run(60, lambda: run.controllers["101"].end > 1250)
        run.world.switches.throw("B-P1", "normal", run.world.elapsed)

    def overreach(run):
        assert run.run(60, lambda: run.controllers["101"].end > 1250)
        other = run.world.bodies["102"]
        other.follow(run.controllers["101"].unit.locator.route)
        other.head.front = 900
        run.controllers["102"].halt()

    found = kinds(run_away)
    assert "collision" in found and "overrun" in found
    assert "moved under train 101" in kinds(throw_under)
    assert "not set before train 101" in kinds(throw_before)
    found = kinds(overreach)
    assert "overlap" in found and "containment: train 102" in found


def test_the_curve_and_its_inverse_agree():
    assert stopping_distance(20, 1.0) == pytest.approx(270)
    assert permitted_speed(270, 1.0) == pytest.approx(20) and permitted_speed(-5, 1.0) == 0


def test_a_call_off_the_map_is_refused_and_one_out_of_reach_is_said():
    run = between(("A-1", True, ""))
    with pytest.raises(ValueError, match="nowhere@5"):
        run.controllers["101"].load([Call("X", (("nowhere", 5),))])
    run.controllers["101"].load([replace(Call.at_station(line("junction"), name), terminus=False) for name in "CD"])
    run.run(15)
    assert waiting(run, "101") == {"why": "no_route", "for": "C", "block": None}


def test_at_any_hour_half_the_demos_trains_have_somewhere_to_go_and_so_has_the_faulty_one():
    graph = line("demo")
    for minute in range(0, 24 * 60, 10):
        found = rosters(graph, 1, 0, -minute * 60)
        leaving = {train for train, journey in found.items() if journey.calls[0].depart <= 600}
        assert len(found) == 6 and len(leaving) >= 3 and "901" in leaving, minute


@pytest.mark.long
@pytest.mark.parametrize("hour", [20.9, 22.5])
def test_the_demo_runs_on_through_the_night_into_the_next_days_timetable(hour):
    graph = line("demo")
    run = ControlledRun(graph, rosters(graph, 1, 0, -hour * 3600), 1)
    moved = {}
    while (time := hour + run.world.elapsed / 3600) < 26.5:
        run.run(60)
        moved |= {train: time for train in run.controllers if speed(run, train)}
        assert time - max(moved.values()) < 0.25, time
    assert (run.alarms, run.violations) == ({}, []) and len(moved) == 6 and min(moved.values()) > 25.5


@pytest.mark.parametrize("hour", [8.3, 21.5, *(pytest.param(hour, marks=pytest.mark.long) for hour in range(24))])
def test_the_demo_is_soon_moving_at_any_hour_with_no_alarm(hour):
    graph = line("demo")
    run = ControlledRun(graph, rosters(graph, 1, 0, -hour * 3600), 1)
    assert run.run(12, lambda: any(speed(run, train) for train in run.controllers))
    run.run(30)
    assert (len(run.controllers), run.twin.state()["alarms"], run.violations) == (6, [], [])


def test_a_network_that_cannot_discriminate_keeps_the_interlocking():
    graphs = (Graph(generate(seed)) for seed in range(50))
    graph = next(g for g in graphs if any(block.detection == "track_circuit" for block in g.blocks.values()))
    assert "track circuits" in why_not_controlled(graph)
    assert demo_field(graph, 1, (0, 0)).interlocked


@pytest.mark.long
@pytest.mark.parametrize("faulty", [None, "901"])
def test_an_hour_of_the_demo(faulty):
    graph = line("demo")
    run = ControlledRun(graph, rosters(graph, 1, 0, -8.3 * 3600), 1, equipment=Equipment(faulty_odometer=faulty))
    calls = {train: set() for train in run.controllers}
    while run.world.elapsed < 3600:
        run.step()
        if faulty and not run.controllers[faulty].unit.locator.doubted:
            run.violations = [violation for violation in run.violations if violation.kind != "containment"]
        for train, controller in run.controllers.items():
            calls[train].add(controller.itinerary.standing_at)
    assert run.violations == [] and all(len(calls[train]) > 5 for train in ("901", "902", "903", "904"))
    assert faulty or run.alarms == {}
