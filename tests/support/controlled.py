"""Lines and seeded trials for trains under their controllers."""

from functools import cache
from pathlib import Path

import pytest

from deploy.commands.files import read_network
from twin.simulator import equip
from twin.simulator.controlled import ControlledRun
from twin.simulator.demo_line import demo_line
from twin.simulator.faults import Faults
from twin.simulator.fleet import trains_of
from twin.simulator.journeys import made_up_journeys
from twin.simulator.world import dice
from twin.track.builder import CrossingStation, Junction, lay_line
from twin.track.graph import Graph
from twin.track.layout import Layout

EIDSVOLL = Path(__file__).parents[3] / "shared" / "data" / "railml" / "eidsvoll.railml"
FAULTY_FOR, TIME_TO_END = 200, 1500
REACH = {"demo": 4000, "junction": 3000, "eidsvoll": 4000}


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


def trial(name, seed):
    """Three or four trains close together, with faults at first."""
    graph = line(name)
    trains = trains_of(graph.network)[1:4] if name == "demo" or seed % 3 else trains_of(graph.network)
    back = name == "junction" and seed % 10 == 0
    journeys = made_up_journeys(graph, trains, dice(seed, "journeys"), REACH[name], back)
    run = ControlledRun(graph, journeys, seed, Faults.drawn_for_controllers(seed))
    run.run(FAULTY_FOR)
    run.journal.stop_faults()
    run.run(TIME_TO_END)
    return run
