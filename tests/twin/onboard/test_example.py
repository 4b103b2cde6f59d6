"""examples/train_controller.py against a real server."""

import asyncio
import json
import os
import subprocess
import sys
import time
from pathlib import Path

from api.client import GatewayClient
from twin.simulator import equip
from twin.track.file import dump_network
from twin.track.network import Block, Network, Platform, Span, Station, Track

EXAMPLE = Path(__file__).parents[3] / "examples" / "train_controller.py"
LINE = Network(
    1,
    "example-controller",
    (Track("t", 600),),
    buffer_stops=("t:start", "t:end"),
    blocks=(Block("B", "axle_counter", (Span("t", 0, 600),)),),
    stations=(Station("END", platforms=(Platform("1", "t", 280, 320),)),),
)


def test_the_example_reserves_its_block_and_runs_to_the_platform(stack, tmp_path):
    network = equip(LINE, 1)
    area = stack.add_area(network)
    (tmp_path / "line.json").write_text(json.dumps(dump_network(network)))
    counter, token = (stack.add_gateway(area, name) for name in ("counter", "train"))
    command = [sys.executable, EXAMPLE, stack.url, tmp_path / "line.json", "101", "t@310", "up", "END"]
    train = subprocess.Popen(command, env=os.environ | {"BLOCKPOST_TOKEN": token}, stdout=subprocess.PIPE, text=True)

    async def count_its_axles():
        async with GatewayClient(stack.url, counter, lambda message: None) as client:
            deadline = time.monotonic() + 120
            while train.poll() is None and time.monotonic() < deadline:
                client.send({"type": "axles", "at": time.time(), "block": "B", "count": network.vehicles[0].axles})
                await asyncio.sleep(0.5)

    try:
        asyncio.run(count_its_axles())
    finally:
        train.kill()
    said = train.communicate()[0].splitlines()
    assert "running" in said and said[-1] == "journey_ended END"
    state = stack.state(area, token, lambda state: state["trains"]["101"]["front"]["offset"] > 315)
    assert state["blocks"]["B"]["reservations"][0]["authorised"]
