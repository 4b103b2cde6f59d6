"""A network's automatic layout, worked out once, and where it cannot hold up the gateways' sockets."""

import os
import pickle
import subprocess
import sys
import threading
from functools import lru_cache
from pathlib import Path
from typing import Any

import msgspec

from frontend.layout import lay_out
from twin.track.graph import Graph
from twin.track.network import Network

LARGE = 200  # tracks. Beyond this it can take seconds, during which a thread would slow all others in its process

_one_at_a_time = threading.Lock()  # also, screens that open together wait for the first one's result


def automatic(network: Network) -> dict[str, Any]:
    """The result is shared: do not change it."""
    plain = msgspec.json.encode(msgspec.structs.replace(network, diagram=None))
    if len(network.tracks) <= LARGE:
        return _here(plain)
    with _one_at_a_time:
        return _apart(plain)


@lru_cache(maxsize=8)
def _here(network: bytes) -> dict[str, Any]:
    return lay_out(Graph(msgspec.json.decode(network, type=Network)))


@lru_cache(maxsize=8)
def _apart(network: bytes) -> dict[str, Any]:
    command, root = [sys.executable, "-m", __name__], Path(__file__).parents[2]
    done = subprocess.run(command, input=network, stdout=subprocess.PIPE, cwd=root, check=True)
    layout: dict[str, Any] = pickle.loads(done.stdout)  # our own child's; JSON would lose the tuples
    return layout


if __name__ == "__main__":
    os.nice(10)
    pickle.dump(_here(sys.stdin.buffer.read()), sys.stdout.buffer)
