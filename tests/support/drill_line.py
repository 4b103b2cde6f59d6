"""A line short enough to work a whole drill on in a test: three stations, two trains, and a siding if wanted."""

from msgspec.structs import replace

from twin.simulator.world.demo_line import VEHICLES
from twin.track.builder import CrossingStation, Junction, lay_depot, lay_line
from twin.track.layout import Layout


def short_line(detection="axle_counter", depot=True):
    layout = Layout()
    stations = [CrossingStation(code, code * 3, km) for code, km in zip("ABC", (0.4, 2.4, 4.0), strict=True)]
    lay_line(layout, "L", [stations[0], *[Junction("DEP", 1.3)] * depot, *stations[1:]], speed=25.0)
    if depot:
        lay_depot(layout, "DEP", "Depot", sidings=1)
    network = layout.network("short", "<b>Short</b>", "UTC")
    blocks = tuple(replace(block, detection=detection) for block in network.blocks)
    return replace(network, blocks=blocks, vehicles=(VEHICLES[0], VEHICLES[3]))
