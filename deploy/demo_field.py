"""The demo's simulated field, in real time: `python -m deploy.demo_field CONFIG.json`.

It talks to the server only through the gateway client, one for each gateway, as hardware would.
"""

import asyncio
import hashlib
import signal
import sys
import time
from collections.abc import Callable, Mapping
from contextlib import AsyncExitStack, suppress
from datetime import datetime
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import msgspec

from api.client import GatewayClient, TokenRefused
from twin.onboard.unit import heartbeat_for
from twin.simulator.demo_traffic import demo_field
from twin.simulator.depot import Computer, ComputerMaker
from twin.simulator.field import Field, gateway_names
from twin.simulator.life import Life, depot_gateways
from twin.simulator.world import STEP, Whereabouts, World
from twin.track.file import NetworkError, load_network
from twin.track.graph import Graph
from twin.track.network import Rules, YardSensor

__all__ = ["gateway_names", "main", "run_field"]

SEED = 1
LONGEST_CATCH_UP = 5.0  # seconds; after a longer pause (a laptop asleep) the trains carry on from where they were


class Config(msgspec.Struct):
    url: str
    network: str
    tokens: dict[str, str]
    state: str | None = None
    faulty_odometer: str | None = None  # a train
    nudges: bool = False  # whether stabled units are moved now and then


class Saved(msgspec.Struct):
    network: str  # a digest of the file, since places on one network mean nothing on another
    vehicles: dict[str, Whereabouts]


class Bookmark:
    """Keeps the trains' places, so that after a restart they are where the twin last saw them."""

    def __init__(self, path: str | None, network: bytes) -> None:
        self._path = Path(path) if path else None
        self._digest = hashlib.sha256(network).hexdigest()

    def read(self) -> dict[str, Whereabouts] | None:
        if self._path:
            with suppress(FileNotFoundError, msgspec.DecodeError):
                saved = msgspec.json.decode(self._path.read_bytes(), type=Saved)
                return saved.vehicles if saved.network == self._digest else None
        return None

    def write(self, world: World) -> None:
        if self._path:
            draft = self._path.with_name(self._path.name + ".new")
            draft.write_bytes(msgspec.json.encode(Saved(self._digest, world.whereabouts())))
            draft.replace(self._path)


def sensor_computer(rules: Rules) -> ComputerMaker:
    """A `push` sensor sends its scans for the server to compare; a `query` sensor compares them itself."""

    def make(sensor: YardSensor, send: Callable[[dict[str, Any]], object], clock: Callable[[], float]) -> Computer:
        from api.client.yard_sensor import SensorComputer  # loads numpy

        return SensorComputer(sensor, send, scan_timeout=rules.scan_timeout, raw=sensor.mode == "push", clock=clock)

    return make


async def _run(config: Config, life: Life, bookmark: Bookmark) -> None:
    task = asyncio.current_task()
    assert task is not None
    for number in (signal.SIGINT, signal.SIGTERM):
        asyncio.get_running_loop().add_signal_handler(number, task.cancel)
    await run_field(life.field, dict.fromkeys(config.tokens, config.url), config.tokens, bookmark, life)


async def run_field(
    field: Field,
    urls: Mapping[str, str],
    tokens: Mapping[str, str],
    bookmark: Bookmark | None = None,
    life: Life | None = None,
) -> None:
    """Until cancelled. What is still buffered then is dropped, as by a power cut: the next boot reports afresh."""
    life = life or Life(field, SEED)
    # Detection sends its own heartbeats. The client's would be dated after crossings that are not yet sent.
    heartbeats: dict[str, float | None] = dict.fromkeys(field.detectors.districts)
    heartbeats |= dict.fromkeys([*field.fitments, *life.in_depot], heartbeat_for(field.world.graph.network.rules))
    async with AsyncExitStack() as stack:
        clients = {
            name: await stack.enter_async_context(
                GatewayClient(urls[name], tokens[name], life.deliver, heartbeat=heartbeat)
            )
            for name, heartbeat in heartbeats.items()
        }
        now = time.time()
        while True:
            now += STEP
            if abs(time.time() - now) > LONGEST_CATCH_UP:
                now = time.time() + STEP
            await asyncio.sleep(now - time.time())
            for gateway, event in life.step(round(now, 3)):
                clients[gateway].send(event)
            if bookmark:
                bookmark.write(field.world)


def main(arguments: list[str]) -> int:
    if len(arguments) != 1:
        print("Usage: python -m deploy.demo_field CONFIG.json", file=sys.stderr)
        return 2
    try:
        config = msgspec.json.decode(Path(arguments[0]).read_bytes(), type=Config)
        data = Path(config.network).read_bytes()
        network = load_network(data)
    except (OSError, msgspec.DecodeError, NetworkError) as error:
        print(f"{arguments[0]}: {error}", file=sys.stderr)
        return 1
    if missing := [name for name in gateway_names(network) if name not in config.tokens]:
        print(f"{arguments[0]}: `tokens` has none for {', '.join(missing)}.", file=sys.stderr)
        return 1
    bookmark = Bookmark(config.state, data)
    now = datetime.now(ZoneInfo(network.timezone))
    clock = now.timestamp(), now.replace(hour=0, minute=0, second=0, microsecond=0).timestamp()
    field = demo_field(Graph(network), SEED, clock, bookmark.read(), config.faulty_odometer)
    life = Life(field, SEED)
    if config.tokens.keys() >= set(depot_gateways(field.world.graph)):
        life.open_depot(sensor_computer(network.rules), nudges=config.nudges, resumed=bookmark.read() is not None)
    try:
        with suppress(asyncio.CancelledError):
            asyncio.run(_run(config, life, bookmark))
    except (TokenRefused, OSError, ValueError) as error:
        print(f"{arguments[0]}: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
