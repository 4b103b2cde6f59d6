"""The connection: reconnects, resends, keeps the link alive and hands on messages."""

import asyncio
import inspect
import json
import logging
import random
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, NamedTuple, Self
from urllib.parse import urlsplit

from websockets.asyncio.client import ClientConnection, connect
from websockets.exceptions import InvalidStatus, WebSocketException

from api.client.buffer import Buffer, Entry

log = logging.getLogger(__name__)

LONGEST_PAUSE = 2.0  # between attempts to connect
REMEMBERED_MESSAGES = 10_000


class TokenRefused(Exception):
    """The token is wrong or revoked. Trying again will not help."""


class Rejection(NamedTuple):
    event: dict[str, Any]
    reason: str
    detail: str


def _log_rejection(rejection: Rejection) -> None:
    log.warning("The server rejected %s (%s): %s", rejection.event, rejection.reason, rejection.detail)


class GatewayClient:
    """Use with `async with`, and from that loop's thread only. Callbacks may be plain or async."""

    def __init__(
        self,
        url: str,
        token: str,
        on_message: Callable[[dict[str, Any]], object] | None = None,
        *,
        on_rejected: Callable[[Rejection], object] = _log_rejection,
        heartbeat: float | None = 0.5,
        capacity: int = 100_000,
    ) -> None:
        parts = urlsplit(url)
        if parts.scheme not in ("http", "https", "ws", "wss") or not parts.netloc:
            raise ValueError(f"{url!r} is not a server's address, such as http://127.0.0.1:8000.")
        if not (token.isascii() and token.isprintable()):
            raise ValueError("The token holds a line break or another character that no token has.")
        if capacity < 2 or (heartbeat is not None and heartbeat <= 0):
            raise ValueError("The capacity must be at least 2, and the heartbeat above zero or None.")
        prefix = parts.path.rstrip("/").removesuffix("/ws/v1/gateway")
        self._url = f"{parts.scheme.replace('http', 'ws')}://{parts.netloc}{prefix}/ws/v1/gateway/"
        self._token = token
        self._on_message = on_message
        self._on_rejected = on_rejected
        self._heartbeat = heartbeat
        self._buffer = Buffer(capacity)
        self._handled: dict[int, None] = {}
        self._to_send = asyncio.Event()
        self._progress = asyncio.Event()
        self._task: asyncio.Task[None] | None = None
        self._pause = 0.0
        self.connected = False

    @property
    def dropped(self) -> int:
        """How many events were lost because the buffer was full."""
        return self._buffer.dropped

    async def __aenter__(self) -> Self:
        """Does not wait for the server: a gateway must be able to start without it."""
        self._task = asyncio.create_task(self._run())
        self._task.add_done_callback(lambda _: self._progress.set())
        return self

    async def __aexit__(self, kind: object, *_: object) -> None:
        """Gives what is left five seconds to be acknowledged."""
        assert self._task is not None
        try:
            if kind is None:
                await asyncio.wait_for(self.flush(), 5)
        except TimeoutError:
            log.warning("Closing with events unacknowledged, from number %s on.", self._buffer.oldest)
        finally:
            self._task.cancel()
            await asyncio.gather(self._task, return_exceptions=True)
            self._task = None

    def send(self, event: Mapping[str, Any]) -> int:
        """Number an event and queue it, without waiting. `at` defaults to now. Returns its `seq`."""
        self._raise_if_stopped()
        dropped = self.dropped
        self._buffer.add(event)
        if self.dropped > dropped and dropped % 1000 == 0:
            log.warning("The buffer is full; events dropped so far: %s.", self.dropped)
        self._to_send.set()
        return self._buffer.seq

    async def flush(self) -> None:
        """Wait, through any outage, until the server has answered for everything sent so far."""
        if self._task is None:
            raise RuntimeError("Use the client inside `async with`.")
        last = self._buffer.seq
        self._raise_if_stopped()
        while self._buffer.oldest <= last:
            self._progress.clear()
            await self._progress.wait()
            self._raise_if_stopped()

    def _raise_if_stopped(self) -> None:
        if self._task and self._task.done():
            self._task.result()

    async def _run(self) -> None:
        headers = {"Authorization": f"Bearer {self._token}"}
        while True:
            try:
                async with connect(
                    self._url, additional_headers=headers, ping_interval=5, ping_timeout=10, close_timeout=1
                ) as socket:
                    await self._converse(socket)
            except (OSError, WebSocketException) as error:
                if isinstance(error, InvalidStatus) and error.response.status_code in (401, 403):
                    raise TokenRefused(f"{self._url} refused the token: it is wrong, or revoked.") from None
                if not self._pause:
                    log.warning("No connection to %s (%s). Buffering, and trying again.", self._url, error)
            self._pause = min(LONGEST_PAUSE, self._pause * 2 or 0.1)
            await asyncio.sleep(self._pause * random.uniform(0.5, 1))  # so that gateways do not all return at once

    async def _converse(self, socket: ClientConnection) -> None:
        self.connected = True
        sending = asyncio.create_task(self._transmit(socket))
        inbox: asyncio.Queue[dict[str, Any]] = asyncio.Queue()
        # Apart from reading, so that a handler may itself wait for `flush`.
        handling = asyncio.create_task(self._handle(socket, inbox))
        try:
            async for frame in socket:
                reply = json.loads(frame)
                if reply["type"] == "ack":
                    self._pause = 0
                    await self._settle(reply["rejected"])
                elif reply["type"] != "error":
                    inbox.put_nowait(reply)
                elif reply["reason"] == "revoked":
                    raise TokenRefused(reply["detail"])
                else:
                    raise ConnectionError(reply["detail"])
        finally:
            self.connected = False
            sending.cancel()
            handling.cancel()
            self._buffer.rewind()
            await asyncio.gather(sending, handling, return_exceptions=True)

    async def _transmit(self, socket: ClientConnection) -> None:
        while True:
            self._to_send.clear()
            while frame := self._buffer.next_frame():
                await socket.send(frame)
            try:
                async with asyncio.timeout(self._heartbeat):
                    await self._to_send.wait()
            except TimeoutError:
                if not self._buffer.unsent:  # only here, on an open connection, so they never pile up
                    self._buffer.add({"type": "heartbeat"})

    async def _settle(self, rejected: list[dict[str, Any]]) -> None:
        entries: list[Entry] = self._buffer.in_flight[0]
        for item in rejected:
            event = json.loads(entries[item["index"]].text)
            await _call(self._on_rejected, Rejection(event, item["reason"], item["detail"]))
        self._buffer.in_flight.popleft()
        self._to_send.set()
        self._progress.set()

    async def _handle(self, socket: ClientConnection, inbox: asyncio.Queue[dict[str, Any]]) -> None:
        while True:
            message = await inbox.get()
            if message["id"] not in self._handled:
                if self._on_message is None or not await _call(self._on_message, message):
                    continue  # left unconfirmed, so the server keeps it
                self._handled[message["id"]] = None
                if len(self._handled) > REMEMBERED_MESSAGES:
                    del self._handled[next(iter(self._handled))]
            with suppress(WebSocketException):
                await socket.send(json.dumps({"type": "confirm", "ids": [message["id"]]}))


async def _call(callback: Callable[[Any], object], argument: object) -> bool:
    try:
        if inspect.isawaitable(result := callback(argument)):
            await result
    except Exception:
        log.exception("A callback failed on %s.", argument)
        return False
    return True
