"""Lines and seeded trials for trains under their controllers."""

from functools import cache
from pathlib import Path

import pytest

from deploy.commands.files import read_network
from twin.onboard.journey import Call
from twin.simulator import equip
from twin.simulator.checkers.controlled import ControlledRun
from twin.simulator.equipment.faults import Faults
from twin.simulator.people.journeys import Journey, made_up_journeys, standing
from twin.simulator.world.demo_line import demo_line
from twin.simulator.world.fleet import trains_of
from twin.simulator.world.world import dice
from twin.track.builder import CrossingStation, Junction, lay_line
from twin.track.graph import Graph
from twin.track.layout import Layout

EIDSVOLL = Path(__file__).parents[3] / "shared" / "data" / "railml" / "eidsvoll.railml"
FAULTY_FOR, TIME_TO_END = 400, 1500
REACH = {"demo": 4000, "junction": 3000, "eidsvoll": 4000}
# For each train: the block that it starts in, the way that it faces, and its calls, at stations or in blocks.
FOLLOWING = {
    "demo": ("BRE-CAS1 up BRE-CAS2:far CAS", "BRE-1 up BRE-CAS2:near BRE-CAS3", "DEP-BRE2 up BRE"),
    "junction": ("A_B up B_J:far J_C:far C", "A-1 up J_C:turn B", "D-2 down B A"),
    "eidsvoll": (
        "t1.2a up t1.2b:far t1.3b",
        "t1.1c up t1.2c",
        "t99.1c up t87b:near t87b:far t5.2b",
        "t99.2 down t99.1c:turn t87b:far",
    ),
}
FACING = {
    "demo": ("BRE-1 up BRE-CAS2:low BRE", "CAS-2 down BRE-CAS2:high CAS"),
    "junction": ("A-1 up A_B:low A", "B-2 down A_B:high B", "C-2 down B:turn D"),
    "eidsvoll": ("t99.1c up t87b:low t99.1c", "t5.2b down t87b:high t5.2b", "t1.1c up t2.2b"),
}


def junction():
    layout = Layout()
    main = [CrossingStation("A", "A", 0.4), CrossingStation("B", "B", 1.4), Junction("J", 2.0)]
    lay_line(layout, "L1", [*main, CrossingStation("C", "C", 2.8)], speed=25.0)
    lay_line(layout, "L2", [Junction("J", 0.0), CrossingStation("D", "D", 0.8)], speed=19.0)
    return layout.network("junction", "A junction")


def eidsvoll():
    if not EIDSVOLL.exists():
        pytest.skip("../shared/data is absent")
    return read_network(EIDSVOLL)


@cache
def line(name):
    return Graph(equip({"demo": demo_line, "junction": junction, "eidsvoll": eidsvoll}[name](), 4))


def scattered(name, seed):
    """Three or four trains close together, between places drawn at random."""
    graph = line(name)
    trains = trains_of(graph.network)[1:4] if name == "demo" or seed % 2 else trains_of(graph.network)
    return made_up_journeys(graph, trains, dice(seed, "journeys"), REACH[name], name == "junction" and seed % 10 == 0)


def staged(name, seed, trips):
    """The trains are dealt at random, and so are their stopping points and times."""
    graph, random = line(name), dice(seed, "journeys")

    def spot(block, share=0.5):
        (piece,) = graph.block_pieces[block]
        return piece.track, piece.start + share * (piece.end - piece.start)

    def call(word):
        place, _, how = word.partition(":")
        if place not in graph.blocks:
            return Call.at_station(graph, place, dwell=random.uniform(5, 30), terminus=how == "turn")
        if how in ("low", "high"):
            share = random.uniform(0.2, 0.27)
            return Call(place, (spot(place, share if how == "low" else 1 - share),), dwell=150, meet=True)
        share = {"near": 0.3, "far": 0.8}.get(how, 0.5) + random.uniform(-0.05, 0.05)
        return Call(place, (spot(place, share),), dwell=random.uniform(20, 120), terminus=how == "turn")

    return {
        train.id: Journey(standing(graph, train, spot(start), way == "up"), [call(word) for word in calls])
        for train, (start, way, *calls) in zip(
            random.sample(trains_of(graph.network), len(trips)), map(str.split, trips), strict=True
        )
    }


def trial(name, seed):
    """With faults at first. Journeys drawn at random seldom share a block, so two seeds in three are made to."""
    trips = (None, FOLLOWING[name], FACING[name])[seed % 3]
    journeys = staged(name, seed, trips) if trips else scattered(name, seed)
    run = ControlledRun(line(name), journeys, seed, Faults.drawn_for_controllers(seed))
    run.run(FAULTY_FOR)
    run.journal.stop_faults()
    run.run(TIME_TO_END)
    return run
