"""Gateways and browsers, as light as they can be: they share the machine with what they measure."""

import asyncio
import time
from collections.abc import Callable
from contextlib import AsyncExitStack
from typing import Any

import msgspec
from websockets.asyncio.client import ClientConnection, connect
from websockets.exceptions import ConnectionClosed

from deploy.bench.installation import PATIENCE, Server
from deploy.errors import Refused
from twin.simulator.equipment.fitment import Event

_ACK_EVERY = 0.25


class Train(msgspec.Struct):
    reported_at: float


class Changes(msgspec.Struct):
    trains: dict[str, Train | None] = {}
    alarms: list[Any] = []
    mode_since: float | None = None


class Delta(msgspec.Struct):
    changes: Changes


class Clients(AsyncExitStack):
    """The sockets of one measure. Whatever goes wrong on one of them is raised by `check`."""

    def __init__(self, server: Server, area: str) -> None:
        super().__init__()
        self._server, self._area = server, area
        self._tasks: list[asyncio.Task[None]] = []
        self._failure: BaseException | None = None
        self._opening = asyncio.Semaphore(20)

    async def gateway(self, name: str, path: str = "v1/gateway") -> "Gateway":
        token = self._server.seed.tokens[self._area, name]
        gateway = Gateway(await self._connect(path, {"Authorization": f"Bearer {token}"}))
        self._watch(gateway.listen())
        return gateway

    async def browser(self, take: Callable[[bytes], None], path: str = "") -> None:
        """Returns once it has the snapshot. `take` gets each delta."""
        socket = await self._connect(path or f"v1/areas/{self._area}", self._server.seed.login)
        await asyncio.wait_for(socket.recv(decode=False), PATIENCE)
        self._watch(_follow(socket, take))

    def check(self) -> None:
        if self._failure:
            raise Refused(f"The measure could not be taken. {self._failure}")

    async def until(self, condition: Callable[[], object], seconds: float = PATIENCE) -> bool:
        deadline = time.monotonic() + seconds
        while not condition() and time.monotonic() < deadline:
            self.check()
            await asyncio.sleep(0.005)
        return bool(condition())

    async def _connect(self, path: str, headers: dict[str, str]) -> ClientConnection:
        address = f"{self._server.address.url.replace('http', 'ws', 1)}/ws/{path}/"
        options: dict[str, Any] = {"compression": None, "proxy": None, "ping_interval": None, "max_size": None}
        async with self._opening:
            socket = await connect(address, additional_headers=headers, open_timeout=PATIENCE, **options)
        self.callback(socket.transport.abort)
        return socket

    def _watch(self, job: Any) -> None:
        def ended(task: asyncio.Task[None]) -> None:
            if not task.cancelled() and (error := task.exception()):
                closed = isinstance(error, ConnectionClosed)
                self._failure = self._failure or (Refused(f"The server closed a socket: {error}") if closed else error)

        task = asyncio.create_task(job)
        task.add_done_callback(ended)
        self.callback(task.cancel)


class Gateway:
    def __init__(self, socket: ClientConnection) -> None:
        self._socket = socket
        self.sent = self.acknowledged = 0
        self.on_message: Callable[[dict[str, Any]], None] | None = None

    async def send(self, events: list[Event]) -> None:
        for event in events:
            self.sent += 1
            event["seq"], event["boot"] = self.sent, "bench"
        await self._socket.send(msgspec.json.encode(events), text=True)

    async def listen(self) -> None:
        while True:
            frame = msgspec.json.decode(await self._socket.recv(decode=False))
            if frame["type"] == "error" or frame.get("rejected"):
                raise Refused(f"The server refused the load: {str(frame)[:300]}")
            if frame["type"] == "ack":
                self.acknowledged = frame["acked"]
                continue
            await self._socket.send(msgspec.json.encode({"type": "confirm", "ids": [frame["id"]]}), text=True)
            if self.on_message:
                self.on_message(frame)


def number_of(frame: bytes) -> int:
    """A delta's `seq`, without reading the rest of it."""
    start = frame.index(b'"seq":') + 6
    return int(frame[start : frame.index(b",", start)])


async def _follow(socket: ClientConnection, take: Callable[[bytes], None]) -> None:
    acknowledged = time.monotonic()
    while True:
        frame = await socket.recv(decode=False)
        if not frame.startswith(b'{"type":"delta"'):
            raise Refused("A browser was sent a new snapshot: it, or the twin, had fallen behind.")
        take(frame)
        if time.monotonic() - acknowledged > _ACK_EVERY:
            acknowledged = time.monotonic()
            await socket.send(msgspec.json.encode({"type": "ack", "seq": number_of(frame)}), text=True)
