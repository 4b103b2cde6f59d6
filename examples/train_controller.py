"""A train that reserves its own track, behind the gateway client.

    BLOCKPOST_TOKEN=… python examples/train_controller.py URL NETWORK.json TRAIN TRACK@FRONT up|down STATION…

The train is pretend: it does the speed that it is told. Put your traction and odometer in `Traction`. The area must
have detection that sees the train, or it is never discriminated and stays where it is.
"""

import asyncio
import os
import sys
import time
from pathlib import Path

from api.client import GatewayClient
from twin.onboard.controller import Controller
from twin.onboard.journey import Call
from twin.onboard.route import Route
from twin.onboard.unit import OnboardUnit, heartbeat_for
from twin.track.file import load_network
from twin.track.graph import Graph
from twin.track.network import Vehicle

PERIOD = 0.5


class Traction:
    def __init__(self, vehicle: Vehicle) -> None:
        self.vehicle = vehicle
        self.speed = 0.0

    def run(self, wanted: float, seconds: float) -> float:
        """Returns the metres run."""
        was = self.speed
        self.speed = max(min(wanted, was + self.vehicle.acceleration * seconds), was - self.vehicle.braking * seconds)
        return (was + self.speed) / 2 * seconds


async def drive(url: str, token: str, graph: Graph, train: str, front: str, up: bool, stations: list[str]) -> None:
    vehicle, (track, _, offset) = graph.vehicles[train], front.rpartition("@")
    route = Route.along(graph, track, up)
    controller = Controller(vehicle, OnboardUnit(vehicle, route, route.legs[0].chainage(float(offset))))
    controller.load(Call.at_station(graph, station, dwell=20) for station in stations)
    traction, said = Traction(vehicle), None
    async with GatewayClient(url, token, controller.receive, heartbeat=heartbeat_for(graph.network.rules)) as client:
        while controller.itinerary.remaining:
            await asyncio.sleep(PERIOD)
            controller.unit.locator.advance(traction.run(controller.speed, PERIOD))
            if controller.wants_other_cab:
                controller.change_ends()
            for event in controller.step(time.time(), traction.speed):
                client.send(event)
            if (now := " ".join(filter(None, controller.waiting or ["running"]))) != said:
                print(said := now, flush=True)


if __name__ == "__main__":
    if len(sys.argv) < 7 or sys.argv[5] not in ("up", "down") or "BLOCKPOST_TOKEN" not in os.environ:
        sys.exit(__doc__)
    url, file, train, front, direction, *stations = sys.argv[1:]
    graph = Graph(load_network(Path(file).read_bytes()))
    asyncio.run(drive(url, os.environ["BLOCKPOST_TOKEN"], graph, train, front, direction == "up", stations))
