"""Count a train's bytes on the wire: `python -m benchmarks.train_traffic [SECONDS]`.

The demo's field runs against a real server on a temporary folder. Each train reports in another way, through a relay
of its own on the loopback interface.
"""

import asyncio
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

from deploy.training.demo_field import SEED, gateway_names, run_field
from tests.support.stack import Stack
from twin.simulator import equip
from twin.simulator.equipment.equipment import Equipment
from twin.simulator.equipment.field import Field
from twin.simulator.world.demo_line import demo_line
from twin.simulator.world.fleet import trains_of
from twin.simulator.world.world import World
from twin.track.graph import Graph

WAYS = {  # fitment, period, at marked points
    "position every 1 s": ("unit", 1, False),
    "position every 5 s": ("unit", 5, False),
    "position at marked points": ("unit", None, True),
    "position on request, with none made": ("unit", None, False),
    "odometry every 1 s": ("odometry", 1, False),
    "gnss every 1 s": ("gnss", 1, False),
}
WARM_UP = 15  # seconds, for connecting and for the trains to set off
HEADERS = 52  # bytes of IPv4 and TCP, with timestamps


class Relay:
    def __init__(self, port: int) -> None:
        self._port = port
        self.reset()

    def reset(self) -> None:
        self.bytes, self.packets = [0, 0], 0

    async def serve(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        from_server, to_server = await asyncio.open_connection("127.0.0.1", self._port)
        with suppress(OSError, asyncio.CancelledError):
            await asyncio.gather(self._pass_on(reader, to_server, 0), self._pass_on(from_server, writer, 1))

    async def _pass_on(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter, way: int) -> None:
        while data := await reader.read(1400):
            self.bytes[way] += len(data)
            self.packets += 1
            writer.write(data)
        writer.close()


async def measure(stack: Stack, field: Field, tokens: dict[str, str], seconds: float) -> None:
    urls, relays = dict.fromkeys(tokens, stack.url), {}
    for (way, (_, period, at_points)), (train, gateway) in zip(WAYS.items(), field.gateways.items(), strict=True):
        relays[way] = Relay(stack.port)
        server = await asyncio.start_server(relays[way].serve, "127.0.0.1", 0)
        urls[gateway] = f"http://127.0.0.1:{server.sockets[0].getsockname()[1]}"
        field.deliver({"type": "reporting", "to": train, "period": period, "at_points": at_points})
    running = asyncio.create_task(run_field(field, urls, tokens))
    await asyncio.sleep(WARM_UP)
    for relay in relays.values():
        relay.reset()
    await asyncio.sleep(seconds)
    if running.done():
        running.result()
    print("Bytes a minute: up, down, and both again with TCP/IP estimated")
    for way, relay in relays.items():
        # Each packet has headers one way, and is taken to draw a bare acknowledgement the other way.
        counts = [*relay.bytes, *(count + relay.packets * HEADERS for count in relay.bytes)]
        print(f"{way:38}", *(f"{count * 60 / seconds:8.0f}" for count in counts))
    running.cancel()


if __name__ == "__main__":
    network = equip(demo_line())
    equipment = Equipment(tuple(kind for kind, _, _ in WAYS.values()), ctc=True)
    with tempfile.TemporaryDirectory() as folder:
        stack = Stack(Path(folder))
        area = stack.add_area(network)
        tokens = {name: stack.add_gateway(area, name) for name in gateway_names(network)}
        field = Field(World(Graph(network), trains_of(network), SEED), SEED, equipment)
        try:
            asyncio.run(measure(stack.start(), field, tokens, float(sys.argv[1]) if sys.argv[1:] else 120))
        finally:
            stack.stop()
