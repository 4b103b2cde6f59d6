"""A small railway, and the two sockets as a gateway and a screen use them."""

import asyncio
import json
import subprocess
import sys
import time
from collections.abc import Coroutine
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from websockets.sync.client import ClientConnection, connect

from tests.support.stack import Stack

LINE = {
    "format": 1,
    "id": "line",
    # Long time-outs: on a loaded machine a test may be silent for a while.
    "rules": {"link_timeout": 600, "report_timeout": 600, "detection_delay": 300},
    "tracks": [{"id": "t", "length": 1500}],
    "buffer_stops": ["t:start", "t:end"],
    "blocks": [
        {"id": name, "detection": "axle_counter", "spans": [{"track": "t", "from": start, "to": start + 500}]}
        for name, start in (("A", 0), ("B", 500), ("C", 1000))
    ],
    "vehicles": [
        {"id": "901", "length": 40, "axles": 4, "front_overhang": 3, "rear_overhang": 2}
        | {"max_speed": 20, "max_reverse_speed": 5, "acceleration": 1, "braking": 1}
    ],
}


def axles(block: str, count: object, **more: object) -> dict[str, Any]:
    return {"type": "axles", "at": time.time(), "block": block, "count": count, **more}


def lone_train() -> list[dict[str, Any]]:
    """Reports after which train 901 is discriminated in B, and is told so."""
    front = {"track": "t", "offset": 800}
    position = {"type": "position", "train": "901", "front": front, "direction": "up", "speed": 0}
    return [axles("A", 0), axles("B", 4), axles("C", 0), {**position, "at": time.time(), "ahead": 6, "behind": 5}]


def numbered(events: list[dict[str, Any]], first: int = 1) -> list[dict[str, Any]]:
    return [{**event, "boot": "one", "seq": seq} for seq, event in enumerate(events, first)]


def open_socket(stack: Stack, path: str, token: str | None, **headers: str) -> ClientConnection:
    headers |= {"Authorization": f"Bearer {token}"} if token else {}
    return connect(
        stack.ws_url + path, additional_headers=headers, proxy=None, open_timeout=60, max_queue=None, max_size=None
    )


def next_frame(socket: ClientConnection, *kinds: str) -> dict[str, Any]:
    deadline = time.monotonic() + 60
    while (frame := json.loads(socket.recv(deadline - time.monotonic())))["type"] not in kinds:
        pass
    return frame


def in_database(stack: Stack, code: str) -> Any:
    """Run Python on a stack's database, and return what it leaves in `result`. One process, however much it does."""
    script = (
        "import json, sys; from deploy.storage.database import database; from deploy.storage.folder import DataFolder\n"
        "with database(DataFolder.from_environment()): exec(sys.argv[1]); print(json.dumps(result))"
    )
    done = subprocess.run([sys.executable, "-c", script, code], env=stack.environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def add_lines(stack: Stack, prefix: str, count: int, network: dict[str, Any] = LINE) -> list[tuple[str, str]]:
    """Fresh areas, each with the token of its gateway `field`."""
    code = f"""
from api.auth.credentials import add_gateway
from ops.journal.publishing import publish
from ops.track.store import save_draft
from twin.track.file import load_network
result = []
for number in range({count}):
    area = save_draft(load_network({network!r}), {prefix!r} + str(number))
    publish(area, "test")
    result.append((area.slug, add_gateway(area, "field")))
"""
    return [tuple(pair) for pair in in_database(stack, code)]


def run(coroutine: Coroutine[Any, Any, Any]) -> Any:
    """In a thread, because Playwright may have a loop running in this one."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, asyncio.wait_for(coroutine, 240)).result()
