"""One area at work, and what each party was told.

Wheel sensors count axles one at a time, so a loss or a repeat shows in the sum. Train 901 reports its position, and
its driver takes warrants. A dispatcher gives and cancels them, and tries to send 902 the other way meanwhile.
"""

import asyncio
import copy
import http.client
import itertools
import json
import threading
import time
import urllib.error
from collections import defaultdict
from contextlib import suppress

from websockets.asyncio.client import connect
from websockets.exceptions import WebSocketException

from api.client import GatewayClient
from tests.faults.relay import Relay
from tests.support.desk import FACING, LOOPS, Desk, proposal
from twin.feed import merge

IN_HEAP = 100_000
NETWORK = LOOPS | {
    "rules": LOOPS["rules"] | {"report_timeout": 600, "link_timeout": 1800},
    "tracks": [*LOOPS["tracks"], {"id": "hump", "length": 1000}],
    "buffer_stops": ["hump:start", "hump:end"],
    "blocks": LOOPS["blocks"]
    + [
        {"id": name, "detection": "axle_counter", "spans": [{"track": "hump", "from": start, "to": start + 500}]}
        for name, start in (("HEAP", 0), ("COUNTED", 500))
    ],
}
STANDING = {"type": "position", "train": "901", "front": FACING[1]["front"], "direction": "up"}
STANDING |= {"speed": 0, "ahead": 5, "behind": 5}


class Field:
    """The two gateways, on the product's own client."""

    def __init__(self, url, tokens):
        self.relay, self._tokens = Relay(url), tokens
        self.clock_error = 0.0
        self.may_recount = False  # a fresh count would hide a loss, so only where the twin is right to ask for one
        self.counted = 0
        self.acknowledged = {}  # gateway: up to which number
        self.messages = []

    async def run(self, stopping):
        async with (
            self.relay as url,
            GatewayClient(url, self._tokens["counters"], self._asked, heartbeat=None) as self._counters,
            GatewayClient(url, self._tokens["radio"], self._told, heartbeat=None) as self._radio,
        ):
            self._report_all()
            for turn in itertools.count():
                for _ in range(3):
                    self._send(self._counters, {"type": "axles_passed", "from": "HEAP", "to": "COUNTED", "count": 1})
                    self.counted += 1
                if turn % 3 == 0:
                    self._send(self._radio, STANDING)
                if stopping.is_set():
                    break
                await asyncio.sleep(0.1)
            for name, client in (("counters", self._counters), ("radio", self._radio)):
                last = self._send(client, {"type": "heartbeat"})
                await client.flush()
                self.acknowledged[name] = last

    def _send(self, client, event):
        return client.send(event | {"at": time.time() + self.clock_error})

    def _report_all(self):
        for block, count in (("HEAP", IN_HEAP - self.counted), ("COUNTED", self.counted)):
            self._send(self._counters, {"type": "axles", "block": block, "count": count})

    def _asked(self, message):
        if message["type"] == "report_all" and self.may_recount:
            self._report_all()

    def _told(self, message):
        self.messages.append(message)
        if message["type"] == "warrant":
            for step in ("received", "read"):
                self._send(self._radio, {"type": f"warrant.{step}", "warrant": message["warrant"], "train": "901"})


class Screen:
    """Follows the socket as the dashboard does. It never gives up on a silent one, as a script might not."""

    def __init__(self, url, area, token):
        self.relay, self._path, self._token = Relay(url), f"/ws/v1/areas/{area}/", token
        self.frames = []  # when it arrived (monotonic), type, number, and the twin's clock
        self._state, self._lock = {}, threading.Lock()

    def state(self):
        with self._lock:
            return copy.deepcopy(self._state)

    async def run(self):
        headers = {"Authorization": f"Bearer {self._token}"}
        async with self.relay as url:
            while True:
                with suppress(OSError, WebSocketException):
                    address = url.replace("http", "ws") + self._path
                    async with connect(address, additional_headers=headers, proxy=None, ping_interval=None) as socket:
                        async for text in socket:
                            if (frame := json.loads(text))["type"] != "error":
                                self._take(frame)
                                await socket.send(json.dumps({"type": "ack", "seq": frame["seq"]}))
                await asyncio.sleep(0.3)

    def _take(self, frame):
        with self._lock:
            if frame["type"] == "snapshot":
                self._state = frame["state"]
            else:
                merge(self._state, frame["changes"])
            self.frames.append((time.monotonic(), frame["type"], frame["seq"], self._state["at"]))


class Dispatcher:
    """Goes by the screen, and gives a command again whenever it does not seem to have worked."""

    def __init__(self, screen):
        self._screen, self._numbers = screen, itertools.count(1)
        self.answers = {}  # by the command's `ref`: its outcome, or that it is pending
        self.finished = 0  # warrants

    def run(self, desk: Desk, stopping):
        self._desk = desk
        for command in (FACING[0], FACING[2]):
            while not (self._give(command).get("ok") or stopping.is_set()):
                time.sleep(0.2)
        given = defaultdict(int)
        while not stopping.wait(0.3):
            name = f"W{self.finished + 1}"
            state = self._screen.state().get("warrants", {}).get(name, {}).get("state")
            given[name, state] += 1
            if state == "cancelled":
                self.finished += 1
            elif state == "in_force" and given[name, state] == 1:
                self._give(proposal(f"rival-{name}", "902"))
            elif state in _NEXT:
                self._give(_NEXT[state] | {"warrant": name})

    def _give(self, command):
        ref = f"command-{next(self._numbers)}"
        try:
            self.answers[ref] = self._desk.command(command | {"ref": ref})
        except urllib.error.HTTPError as error:
            self.answers[ref] = {"status": error.code}
        except (OSError, http.client.HTTPException):
            return {}
        return self.answers[ref]


_NEXT = {
    None: proposal(""),
    "proposed": {"type": "warrant.send"},
    "read": {"type": "warrant.read_back", "train": "901", "to": "B1U"},
    "in_force": {"type": "warrant.cancel"},
    "cancelling": {"type": "warrant.cancel_confirmed"},
}
