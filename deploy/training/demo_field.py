"""A simulated field in real time. It reaches the server as hardware would, by a client for each gateway."""

import asyncio
import time
from collections.abc import Callable, Mapping
from contextlib import AsyncExitStack
from typing import Any, Protocol

from api.client import GatewayClient
from twin.onboard.unit import heartbeat_for
from twin.simulator.equipment.detectors import Report
from twin.simulator.equipment.field import Field, gateway_names
from twin.simulator.people.depot import Computer, ComputerMaker
from twin.simulator.people.life import Life
from twin.simulator.world.world import STEP
from twin.track.network import Rules, YardSensor

__all__ = ["SEED", "gateway_names", "run_connected", "run_field", "sensor_computer"]

SEED = 1
LONGEST_CATCH_UP = 5.0  # seconds; after a longer pause (a laptop asleep) the trains carry on from where they were


class Simulated(Protocol):
    def step(self, now: float) -> list[Report]: ...

    def deliver(self, message: Mapping[str, Any]) -> None: ...


def sensor_computer(rules: Rules) -> ComputerMaker:
    """A `push` sensor sends its scans for the server to compare; a `query` sensor compares them itself."""

    def make(sensor: YardSensor, send: Callable[[dict[str, Any]], object], clock: Callable[[], float]) -> Computer:
        from api.client.yard_sensor import SensorComputer  # loads numpy

        return SensorComputer(sensor, send, scan_timeout=rules.scan_timeout, raw=sensor.mode == "push", clock=clock)

    return make


async def run_field(field: Field, urls: Mapping[str, str], tokens: Mapping[str, str]) -> None:
    """A field with drivers and no faults, until cancelled."""
    # Detection sends its own heartbeats. The client's would be dated after crossings that are not yet sent.
    heartbeats = dict.fromkeys(field.fitments, heartbeat_for(field.world.graph.network.rules))
    await run_connected(Life(field, SEED), urls, tokens, heartbeats)


async def run_connected(
    simulated: Simulated, urls: Mapping[str, str], tokens: Mapping[str, str], heartbeats: Mapping[str, float]
) -> None:
    """Until cancelled. What is still buffered then is dropped, as by a power cut: the next boot reports afresh."""
    async with AsyncExitStack() as stack:
        clients = {
            name: await stack.enter_async_context(
                GatewayClient(urls[name], token, simulated.deliver, heartbeat=heartbeats.get(name))
            )
            for name, token in tokens.items()
        }
        now = time.time()
        while True:
            now += STEP
            if abs(time.time() - now) > LONGEST_CATCH_UP:
                now = time.time() + STEP
            await asyncio.sleep(now - time.time())
            for gateway, event in simulated.step(round(now, 3)):
                clients[gateway].send(event)
