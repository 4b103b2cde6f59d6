"""Simulated drivers under radio block, against the twin."""

from itertools import combinations

from msgspec.structs import replace

from tests.support.lively import Lively
from twin.onboard.route import Route
from twin.simulator.equipment.equipment import Equipment
from twin.simulator.equipment.field import Field
from twin.simulator.people.cab import fit_controller
from twin.simulator.people.warrant_run import CAUTION_SPEED
from twin.simulator.world.demo_line import VEHICLES
from twin.simulator.world.world import Whereabouts, World
from twin.track.builder import CrossingStation, lay_line
from twin.track.graph import Graph
from twin.track.layout import Layout


def short_line():
    layout = Layout()
    lay_line(layout, "L", [CrossingStation(code, code, 0.4 + 1.2 * n) for n, code in enumerate("ABC")], speed=25.0)
    return Graph(replace(layout.network("short", "Short", "UTC"), vehicles=(VEHICLES[0], VEHICLES[3])))


GRAPH = short_line()


def emergency(*places, controllers=False):
    """Trains 901 and 904, each in the middle of a road and facing up it or not."""
    at = {
        train: Whereabouts(Route.along(GRAPH, track, up).legs, 220.0, 220.0)
        for train, (track, up) in zip(GRAPH.vehicles, places, strict=False)
    }
    field = Field(World(GRAPH, GRAPH.network.vehicles, 1, at), 1, Equipment(interlocked=False))
    for train in at if controllers else ():
        fit_controller(field, train)
    run = Lively(field)
    run.run(5)
    run.command("mode", mode="emergency")
    return run


def give(run, train, to, **options):
    """As a dispatcher would: set the switches, send, wait until it is read, and enter what the driver says."""
    name = run.twin.state()["next_warrant"]
    run.command("warrant.propose", warrant=name, train=train, to=to, **options)
    for switch, position in run.twin.state()["warrants"][name]["switches"].items():
        if run.state["switches"][switch]["position"] not in (None, position):
            run.command("switch.command", switch=switch, position=position)
    run.run(6)
    run.command("warrant.send", warrant=name)
    run.run(15, lambda: run.state["warrants"][name]["state"] == "read")
    said = run.life.drivers[train].read_back()
    run.command("warrant.read_back", warrant=name, train=said.train, to=said.to)
    return name


def complete(run, train, name):
    run.run(400, lambda: run.life.drivers[train].arrived == name)
    run.run(2)
    run.command("warrant.complete", warrant=name)


def speed(run, train="901"):
    return run.world.bodies[train].head.velocity


def test_suggested_warrants_take_two_trains_through_a_crossing():
    run = emergency(("A-1", False), ("C-1", False), controllers=True)  # 901 has to change ends
    bound = {"901": "C", "904": "A"}

    def roads():
        return [run.world.truth()[train][0][0][0] for train in bound]

    for _ in range(60):
        for name, warrant in run.twin.state()["warrants"].items():
            if warrant["state"] == "in_force" and run.life.drivers[warrant["train"]].arrived == name:
                complete(run, warrant["train"], name)
        if roads() == ["C", "A"] and all(w["state"] == "completed" for w in run.twin.state()["warrants"].values()):
            break
        for advice in run.twin.ask({"type": "warrant.suggest", "destinations": bound})["suggestions"]:
            give(run, advice["train"], advice["to"], via=advice["via"])
        run.run(10)
        under = [set(GRAPH.blocks_under(spans)) for spans in run.world.truth().values()]
        assert all(one.isdisjoint(other) for one, other in combinations(under, 2))
    assert roads() == ["C", "A"]
    assert not run.alarms
    assert run.life.drivers["901"].said[-1].startswith("Train 901 has arrived complete at C-")
    run.command("mode", mode="normal")
    run.run(3)
    assert all(run.world.drivers[train] is run.life.field.automatic[train] for train in bound)


def test_a_train_stops_for_a_stop_order_and_for_a_cancellation():
    run = emergency(("A-1", True))
    name = give(run, "901", "C-1U", via=["B-1"])
    run.run(30, lambda: speed(run) > 15)
    run.command("notice.send", notice="N1", template="stop", everyone=True)
    run.run(20, lambda: not speed(run))
    run.run(10)
    assert (speed(run), run.state["notices"]["N1"]["trains"]["901"]["state"]) == (0, "read")
    run.command("notice.send", notice="N2", template="resume", everyone=True)
    run.run(30, lambda: speed(run) > 15)
    run.command("warrant.cancel", warrant=name)
    run.run(20, lambda: not speed(run))
    run.run(2)
    run.command("warrant.cancel_confirmed", warrant=name)
    run.run(10)
    assert not speed(run)
    assert run.life.drivers["901"].said[-1].startswith("Train 901 has stopped as ordered.")
    assert not run.alarms


def test_an_undetected_switch_is_set_by_hand_and_a_standing_train_is_approached_on_sight():
    run = emergency(("A-1", True), ("B-2", True))
    run.world.switches.jam("B-P1")
    run.command("switch.command", switch="B-P1", position="reverse")
    run.run(8)
    name = give(run, "901", "B-2U", on_sight=True)
    body, speeds = run.world.bodies["901"], {}

    def stands_behind():
        speeds.setdefault(GRAPH.piece_at(*body.route.place(body.head.front)).block, []).append(speed(run))
        return "B-2" in speeds and not speed(run)

    run.run(300, stands_behind)
    assert 0 in speeds["B-A"]
    assert max(speeds["B-2"]) <= CAUTION_SPEED < max(map(max, speeds.values()))
    truth = run.world.truth()
    assert 5 < truth["904"][0][1] - truth["901"][-1][2] < 15
    assert run.life.drivers["901"].arrived != name


def test_a_wrong_read_back_moves_nothing_and_a_person_in_the_cab_answers_for_the_train():
    run = emergency(("A-1", True))
    cab = {"train": "901", "cab": "phone"}
    run.command("sign_on", **cab)
    run.command("cab.link", **cab, link="1", connected=True)
    run.command("warrant.propose", warrant="W1", train="901", to="B-1U")
    run.command("warrant.send", warrant="W1")
    run.run(12)
    assert run.state["warrants"]["W1"]["state"] == "sent"
    run.command("warrant.received", warrant="W1", **cab)
    run.command("warrant.read", warrant="W1", **cab)
    driver = run.life.drivers["901"]
    for slip in ("train", "limit"):
        driver.manner.slip = slip
        said = driver.read_back()
        assert (
            run.attempt("warrant.read_back", warrant="W1", train=said.train, to=said.to).reason == "read_back_mismatch"
        )
    run.run(5)
    assert not speed(run)
    assert driver.read_back().text == "Warrant W1. Train 901 may proceed to B-1U, and no further."
    run.command("warrant.read_back", warrant="W1", train="901", to="B-1U")
    complete(run, "901", "W1")


def test_with_a_dead_data_radio_the_train_is_worked_by_voice():
    run = emergency(("A-1", True))
    driver = run.life.drivers["901"]
    driver.manner.data_radio = False
    run.run(12)
    assert run.state["trains"]["901"]["stale"]
    run.command("place", train="901", front={"track": "A-1", "offset": 220}, direction="up")
    run.command("warrant.propose", warrant="W1", train="901", to="B-1U")
    run.command("warrant.send", warrant="W1", voice=True)
    driver.hear({"type": "warrant", "warrant": "W1", "limit": "B-1U"}, by_voice=True)
    run.command("warrant.read_back", warrant="W1", train="901", to=driver.read_back().to)
    in_force = run.messages[-1]
    run.run(5)
    assert not speed(run)
    driver.hear(in_force, by_voice=True)
    run.run(200, lambda: driver.arrived == "W1")
    assert "on track B-1, facing up" in driver.said[-1]


def test_a_driver_puts_right_the_position_of_a_train_with_a_faulty_odometer():
    run = Lively(Field(World(GRAPH, GRAPH.network.vehicles, 1), 1, Equipment(faulty_odometer="901")))
    for step in range(100):  # unchecked: the twin believes the odometer, so containment cannot hold yet
        run.step()
        if step == 40:
            assert speed(run) > 5
            run.command("mode", mode="emergency")
    run.run(5)
    track, offset, _ = run.world.bodies["901"].route.place(run.world.bodies["901"].head.front)
    train = run.state["trains"]["901"]
    assert (train["confirmed"], train["front"]["track"]) == (True, track)
    assert abs(train["front"]["offset"] - offset) < 1


def test_trains_that_run_under_the_interlocking_stand_in_emergency_mode_and_then_run_again():
    run = Lively(Field(World(GRAPH, GRAPH.network.vehicles, 1), 1))
    run.run(60, lambda: speed(run) > 5)
    run.command("mode", mode="emergency")
    run.run(30)
    standing = run.world.truth()
    run.run(30)
    assert run.world.truth() == standing
    run.command("mode", mode="normal")
    run.run(90, lambda: speed(run) > 5)
