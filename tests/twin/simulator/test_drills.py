"""The bundled drills against the twin, worked by a dispatcher who knows only the screen and the radio."""

import re
from itertools import product

import msgspec
import pytest

from deploy.training.demo_field import sensor_computer
from tests.support.awkward import AWKWARD
from tests.support.desk import LOOPS
from tests.support.drill_line import short_line
from twin.core import Twin
from twin.scans.inline import ComparingTwin
from twin.simulator import equip
from twin.simulator.drills.debrief import Debrief, Train
from twin.simulator.drills.drill import Exercise
from twin.simulator.drills.faults import KINDS, Cannot
from twin.simulator.drills.scripts import DRILLS, why_not_here
from twin.simulator.drills.services import Roster
from twin.simulator.equipment.links import Line
from twin.simulator.people.demo_traffic import demo_field
from twin.simulator.people.life import Life
from twin.simulator.world.berths import berths, with_depot_beacons
from twin.simulator.world.demo_line import demo_line
from twin.simulator.world.networks import generate
from twin.simulator.world.world import STEP, dice
from twin.track.file import load_network
from twin.track.graph import Graph

MORNING = 8 * 3600.0


class Room:
    def __init__(self, network, start=MORNING):
        self.graph = graph = Graph(with_depot_beacons(equip(network)))
        life = Life(demo_field(graph, 1, (start, 0.0)), 1)
        life.open_depot(sensor_computer(graph.network.rules), nudges=False)
        self.exercise, self.roster, self.world = Exercise(life), Roster(life.field, 0.0), life.field.world
        self.twin, self.now, self.alarms, self._lines = Twin(graph.network), start, set(), {}
        self._comparing = ComparingTwin(self.twin)
        for berth in berths(graph):
            self.command("vehicle.register", vehicle=msgspec.to_builtins(berth.vehicle))
        self.wait(12)

    def apply(self, event):
        outcome = self._comparing.apply(event)
        for message in outcome.messages:
            self.exercise.deliver(message)
        for record in outcome.records:
            self.exercise.follow(record)
        return outcome

    def attempt(self, type, **fields):
        return self.apply({"type": type, "at": self.now, "by": "trainee", **fields})

    def command(self, type, **fields):
        outcome = self.attempt(type, **fields)
        assert outcome.ok, outcome.detail

    def order(self, do, kind="", subject=""):
        self.exercise.obey({"do": do, "kind": kind, "subject": subject}, "instructor")

    def wait(self, seconds, until=None):
        for _ in range(seconds):
            for _ in range(2):
                self.now += STEP
                for name, event in self.exercise.step(self.now):
                    (numbered,) = self._lines.setdefault(name, Line(name, dice(1, name), 0.0)).send(event)
                    self.apply(numbered | {"received": self.now})
                self.apply({"type": "tick", "at": self.now})
            for _, assignment in self.roster.assignments():
                self.command(**assignment)
            self.state = self.twin.state()
            self.exercise.see(self.state)
            self.alarms |= {alarm["kind"] for alarm in self.state["alarms"]}
            if until and (found := until()):
                return found
        assert until is None, f"Not so after {seconds} s: {self.state['alarms']} {self.exercise.said[-3:]}"
        return None

    def hear(self, pattern, seconds=20):
        heard = len(self.exercise.said)
        matches = lambda: (re.search(pattern, text) for _, _, text in self.exercise.said[heard:])  # noqa: E731
        return self.wait(seconds, lambda: next(filter(None, matches()), None))

    def acknowledge(self, kind):
        alarm = self.wait(200, lambda: next((a for a in self.state["alarms"] if a["kind"] == kind), None))
        self.command("alarm.acknowledge", kind=kind, subject=alarm["subject"])
        return alarm["subject"]

    def emergency(self):
        self.command("mode", mode="emergency")
        self.wait(90, lambda: not any(body.head.velocity for body in self.world.bodies.values()))
        self.wait(12)

    def place(self, train):
        self.order("call", "position", train)
        km, track, direction = self.hear(rf"Train {train} is standing .* km (\S+) on track (.+), facing (\w+)").groups()
        places = self.attempt("place", train=train, front={"km": km}, direction=direction)
        if not places.ok:
            front = next(place for place in places.about["places"] if place["track"] == track)
            self.command(
                "place", train=train, front={key: front[key] for key in ("track", "offset")}, direction=direction
            )

    def warrant(self, trains, through=None, voice=False):
        """To the nearest limit beyond the train's own block. Returns once the driver reports arriving."""
        train, option = next(
            (train, option)
            for train in trains
            for option in self.twin.ask({"type": "warrant.options", "train": train})["options"]
            if len(option["blocks"]) > 1 and (through in option["blocks"][:-1] or not (through or option["on_sight"]))
        )
        name = self.state["next_warrant"]
        path = {key: option[key] for key in ("to", "via", "accept_unknown", "on_sight")}
        self.command("warrant.propose", warrant=name, train=train, **path)
        for switch, position in self.twin.state()["warrants"][name]["switches"].items():
            if self.state["switches"][switch]["position"] not in (None, position):
                self.command("switch.command", switch=switch, position=position)
        self.wait(6)
        self.command("warrant.send", warrant=name, voice=voice)
        for _ in range(2):
            heard_train, heard_limit = self.hear(r"Train (\S+) may proceed to (\S+),").groups()
            if self.attempt("warrant.read_back", warrant=name, train=heard_train, to=heard_limit).ok:
                break
        self.hear(f"Train {train} has arrived", 900)
        self.wait(2)
        return train, name

    def strangers(self):
        return [block for each in self.state["unidentified"] for block in each["blocks"]]

    def debrief(self):
        self.wait(1)
        (debrief,) = self.exercise.finished
        assert debrief.ending == "done" and debrief.collided is None
        assert all(debrief.struck <= at <= self.now for at in debrief.steps.values()), debrief.steps
        assert all(fault.struck <= fault.cleared for fault in debrief.faults)
        return debrief

    def recovers(self):
        """The railway is sound again: every block is known, and a train runs."""
        self.wait(900, lambda: any(self.state["trains"][train]["speed"] for train in self.exercise.life.drivers))
        assert "unknown" not in {block["state"] for block in self.state["blocks"].values()}


def work_ctc(room):
    room.acknowledge("link_lost")
    assert {block["state"] for block in room.state["blocks"].values()} <= {"unknown", "undetected"}
    room.emergency()
    room.command("warrant.complete", warrant=room.warrant(room.exercise.life.drivers)[1])
    room.hear("The CTC is working again")
    room.command("mode", mode="normal")


def work_circuit(room):
    (block,) = room.wait(5, room.strangers)
    room.order("call", "check", block)
    room.hear(f"block {block}. It is empty")
    room.emergency()
    room.command("warrant.complete", warrant=room.warrant(room.exercise.life.drivers, through=block)[1])
    room.hear("is mended")
    room.command("mode", mode="normal")


def work_trolley(room):
    room.wait(5, room.strangers)
    room.command("notice.send", notice="1", template="stop", everyone=True)
    room.wait(60)
    room.command("notice.send", notice="2", template="resume", everyone=True)
    assert room.exercise.debrief, "the line is not reopened while the trolley is on it"
    room.command("notice.send", notice="3", template="stop", everyone=True)
    (block,) = room.strangers()
    room.order("call", "check", block)
    room.hear("found: a trolley")
    room.hear("off the line")
    room.wait(5)
    room.command("block.clear", block=block)
    room.command("notice.send", notice="4", template="resume", everyone=True)


def work_voice(room):
    train = room.acknowledge("position_stale")
    room.emergency()
    room.place(train)
    name = room.warrant([train], voice=True)[1]
    room.place(train)
    room.command("warrant.complete", warrant=name)
    room.hear("works again")
    room.command("mode", mode="normal")


def work_runaway(room):
    unit = room.acknowledge("vehicle_moved")
    room.command("notice.send", notice="1", template="stop", everyone=True)
    room.wait(30)
    assert room.exercise.life.units[unit].shift > 10
    room.order("call", "check", room.state["trains"][unit]["blocks"][0])
    room.hear("has rolled away")
    room.hear("is secured")
    room.command("notice.send", notice="2", template="resume", everyone=True)
    room.wait(200, lambda: room.state["trains"][unit]["discriminated"] or not room.state["trains"][unit]["moved"])


WORK = {"ctc": work_ctc, "circuit": work_circuit, "trolley": work_trolley, "voice": work_voice, "runaway": work_runaway}
LINES = {"short": short_line, "circuits": lambda: short_line("track_circuit"), "demo": demo_line}


QUICK = {("ctc", "short"), ("circuit", "short"), ("trolley", "short"), ("voice", "short")}


@pytest.mark.parametrize(
    ("drill", "line"),
    [pytest.param(*case, marks=() if case in QUICK else pytest.mark.long) for case in product(DRILLS, LINES)],
)
def test_a_drill_can_be_worked_to_its_end(drill, line):
    room = Room(LINES[line]())
    if drill == "runaway" and line != "demo":
        with pytest.raises(Cannot, match="no_push"):
            room.order("drill", drill)
        room.command("sensor.mode", sensor="DEP-R1", mode="push")
        room.wait(1)
    room.order("drill", drill)
    WORK[drill](room)
    debrief = room.debrief()
    assert debrief.people == ["trainee"]
    mistakes = [refused.command for refused in debrief.refused if refused.command != "place"]
    assert mistakes == (["warrant.read_back"] if drill == "voice" else [])
    if drill == "ctc" and line != "circuits":
        assert max(train.after - train.before for train in debrief.trains.values()) > 0
    room.recovers()


def test_the_line_is_not_protected_while_a_train_in_danger_runs():
    room = Room(demo_line())
    room.order("drill", "runaway")
    room.acknowledge("vehicle_moved")
    endangered, steps = room.exercise.sabotage.faults["runaway"].endangered, room.exercise.debrief.steps
    others = sorted(room.exercise.life.drivers.keys() - {endangered[0]})
    room.command("notice.send", notice="1", template="stop", trains=others)
    assert steps["protected"] is None
    room.command("notice.send", notice="2", template="stop", trains=endangered[:1])
    assert steps["protected"]


def test_a_fault_that_never_struck_was_never_mended():
    room = Room(short_line())
    room.order("drill", "voice")
    room.wait(1)
    room.order("end")
    faults = {it.kind: (bool(it.struck), bool(it.cleared)) for it in room.exercise.finished[0].faults}
    assert faults == {"radio": (True, True), "read_back": (False, False)}


@pytest.mark.parametrize("answer", ["alarm.acknowledge", "alarm.shelve"])
def test_no_alarm_that_was_dealt_with_shows_as_ignored(answer):
    room = Room(short_line())
    room.order("inject", "radio")
    alarm = room.wait(200, lambda: next((it for it in room.state["alarms"] if it["kind"] == "position_stale"), None))
    room.command(answer, kind=alarm["kind"], subject=alarm["subject"], minutes=30, note="Known")
    room.wait(200, lambda: len(room.exercise.debrief.alarms) > 1)
    room.wait(2)
    first, second = room.exercise.debrief.alarms[:2]
    assert (bool(first.shelved), bool(first.acknowledged)) == (answer == "alarm.shelve", answer != "alarm.shelve")
    assert second.acknowledged


def test_the_next_step_follows_the_mode():
    room = Room(short_line())
    room.order("drill", "ctc")
    room.acknowledge("link_lost")
    for mode, step in [("emergency", "in_force"), ("normal", "emergency"), ("emergency", "in_force")]:
        room.command("mode", mode=mode)
        room.wait(1)
        assert room.exercise.next_step == step


def test_a_wrong_read_back_that_is_not_noticed_shows_as_missed():
    room = Room(short_line())
    room.order("drill", "voice")
    train = room.acknowledge("position_stale")
    room.emergency()
    room.place(train)
    option = room.twin.ask({"type": "warrant.options", "train": train})["options"][0]
    room.command("warrant.propose", warrant="1", train=train, to=option["to"], via=option["via"])
    room.command("warrant.send", warrant="1", voice=True)
    assert room.hear(r"proceed to (\S+),")[1] != option["to"]
    room.command("warrant.read_back", warrant="1", train=train, to=option["to"])  # what was expected, not what was said
    room.order("call", "read_back", train)
    room.hear("no warrant to read back")
    room.order("end")
    (debrief,) = room.exercise.finished
    assert debrief.ending == "ended" and debrief.steps["in_force"] and debrief.steps["caught"] is None
    assert not room.exercise.sabotage.faults


def test_an_outage_too_short_to_be_noticed_loses_no_axle():
    room = Room(short_line())
    room.wait(600, lambda: any(train["speed"] for train in room.state["trains"].values()))
    for _ in range(12):
        room.order("inject", "ctc")
        room.wait(2)
        room.order("clear", "ctc")
        room.wait(3)
        assert {name: block["axles"] for name, block in room.state["blocks"].items()} == room.world.axle_counts()


def test_a_trolley_waits_until_there_is_a_block_that_no_train_has_a_path_into():
    room = Room(load_network(LOOPS))
    room.order("drill", "trolley")
    room.wait(1)
    assert room.exercise.debrief.struck is None
    room.wait(600, room.strangers)
    room.wait(120)
    assert room.exercise.debrief.struck and room.exercise.debrief.collided is None


def test_a_refused_order_changes_nothing():
    room = Room(AWKWARD["one-block"])
    for order, reason in {
        ("inject", "flood"): "unknown",
        ("inject", "circuit", "nowhere"): "no_block",
        ("inject", "trolley", *room.graph.blocks): "too_close",
        ("inject", "radio", "999"): "no_train",
        ("clear", "ctc"): "not_there",
        ("call", "read_back"): "no_train",
        ("end",): "no_drill",
        ("drill", "runaway"): "no_sensor",
    }.items():
        with pytest.raises(Cannot, match=reason):
            room.order(*order)
    assert room.exercise.debrief is None and not room.exercise.sabotage.faults


def test_what_a_track_lacks_is_named():
    reasons = {drill: why_not_here(Graph(AWKWARD["no-blocks"]), drill) for drill in DRILLS}
    assert reasons == dict.fromkeys(["ctc", "circuit", "trolley"], "no_detection") | {
        "voice": None,
        "runaway": "no_sensor",
    }


@pytest.mark.long
@pytest.mark.parametrize("network", [*AWKWARD.values(), *map(generate, range(20))], ids=lambda network: network.id)
def test_on_any_track_each_fault_works_or_is_refused_and_leaves_the_counts_right(network):
    room = Room(network)
    for kind in KINDS:
        try:
            room.order("inject", kind)
        except Cannot as refusal:
            assert refusal.reason in ("no_detection", "no_room", "no_sensor", "no_berth", "no_unit")
            continue
        room.order("call", "position")
        room.wait(60)
        room.order("clear", kind)
        room.wait(20)
    assert room.exercise.debrief.collided is None
    true = room.world.axle_counts()
    for name, block in room.state["blocks"].items():
        assert block["state"] in ("undetected", "occupied" if true[name] else "vacant"), name


@pytest.mark.long
def test_the_demos_trains_work_their_services_without_an_alarm():
    room = Room(demo_line())
    worked = set()
    for _ in range(45):
        room.wait(60)
        worked |= {(train, service["id"]) for train, service in room.state["services"].items()}
    assert len(room.state["services"]) == 6 < len(worked)
    assert max(service["delay"] for service in room.state["services"].values()) < 600
    assert room.alarms == set()


def test_time_stood_on_the_open_line_is_delay_before_the_next_call_is_overdue():
    debrief = Debrief("ctc", "teacher", 0, 0, trains={"901": Train(stood=30)})
    train, running = debrief.trains["901"], {"id": "1", "state": "running", "at": None, "next": "B", "delay": 170}
    debrief.compare({"901": running})
    train.stood += 120
    debrief.compare({"901": running})
    assert (train.before, train.after) == (170, 290)
    debrief.compare({"901": running | {"at": "B", "delay": 260}})
    assert train.after == 260
