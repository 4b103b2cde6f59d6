"""What the sockets of gateways, screens and cabs share.

They are plain ASGI applications on Channels' routing and layer. Channels' consumers clean up database connections on
one shared thread for every message, and take frames too slowly to notice a sender that floods them.
"""

import asyncio
import logging
from collections.abc import AsyncGenerator, AsyncIterator, Coroutine
from contextlib import suppress
from typing import Any

import msgspec
from autobahn.exception import Disconnected
from channels.layers import get_channel_layer
from django.conf import settings
from django.db import Error as DatabaseError
from redis import RedisError

from api import limits
from api.auth import credentials
from api.auth.revocations import Login, logins, tokens
from api.models import Gateway
from api.refusals import Refused
from api.threads import in_thread
from ops.people.access import Access, access_of_users
from ops.people.roles import Right
from twin.kernel.texts import english, say

log = logging.getLogger(__name__)


def _from_our_page(scope: dict[str, Any]) -> bool:
    """Another site's page could open this socket too, and the browser would add the dispatcher's cookie."""
    headers: dict[bytes, bytes] = dict(scope["headers"])
    origin = headers.get(b"origin")  # browsers always send it
    schemes = (b"https",) if settings.SECURE_SSL_REDIRECT else (b"http", b"https")
    return origin is None or origin.lower() in [b"%s://%s" % (s, headers.get(b"host", b"?").lower()) for s in schemes]


class Socket:
    needs: Right | None = None  # in the area that the address names. One that does not say admits nobody.

    def __init__(self, scope: dict[str, Any], receive: Any, send: Any) -> None:
        self.scope = scope
        self.gateway: Gateway | None = None
        self._login: Login | None = None
        self._receive = receive
        self._send = send

    async def admit(self) -> bool:
        raise NotImplementedError

    def jobs(self) -> list[Coroutine[None, None, None]]:
        """They run side by side until one returns, or raises Refused to close the socket."""
        raise NotImplementedError

    @classmethod
    async def application(cls, scope: dict[str, Any], receive: Any, send: Any) -> None:
        await receive()  # websocket.connect
        socket = cls(scope, receive, send)
        if header := dict(scope["headers"]).get(b"authorization"):
            socket.gateway = await in_thread(credentials.authenticate, header.decode("latin-1"))
        if not (await socket._allowed() and await socket.admit()):
            await send({"type": "websocket.close"})  # HTTP 403
            return
        await send({"type": "websocket.accept"})
        try:
            await socket._run()
        except Refused as refusal:
            await socket._close(refusal)
        except (DatabaseError, RedisError) as error:
            log.error("Closing a socket: %s", error)
            await socket._close(
                Refused(503, "unavailable", say("The server's storage is not answering. Connect again."))
            )

    async def _allowed(self) -> bool:
        area, user = self.scope["url_route"]["kwargs"].get("area"), self.scope.get("user")
        if self.gateway:
            return self.needs in self.gateway.access.rights_in(area or self.gateway.area.slug)
        if user is None or not _from_our_page(self.scope):
            return False
        rights = (await in_thread(access_of_users, [user])).get(user.pk, Access()).rights_in(area)
        if self.needs in rights:
            self._login = Login(user.pk, user.password, self.scope["session"].session_key, area, frozenset(rights))
        return self._login is not None

    async def frames(self) -> AsyncIterator[bytes]:
        while (message := await self._receive())["type"] == "websocket.receive":
            text = message.get("text")
            yield message.get("bytes") or b"" if text is None else text.encode()

    async def announcements(self, group: str) -> AsyncGenerator[dict[str, Any], None]:
        """What the worker tells a group, after a first `subscribed`."""
        layer = get_channel_layer()
        channel = await layer.new_channel()
        news: asyncio.Queue[dict[str, Any]] = asyncio.Queue()

        async def listen() -> None:
            # A task of its own, because the layer forgets a channel only when a wait on it is cancelled.
            last = None
            while True:
                message = await layer.receive(channel)
                if news.empty() or message != last:  # the same call twice over is one call
                    news.put_nowait(last := message)

        listening = asyncio.create_task(listen())
        try:
            await layer.group_add(group, channel)
            yield {"type": "subscribed"}
            while True:
                yield await news.get()
        finally:
            listening.cancel()
            with suppress(RedisError):
                await layer.group_discard(group, channel)

    async def send_text(self, text: str) -> None:
        with suppress(Disconnected):  # `frames` is about to end
            await self._send({"type": "websocket.send", "text": text})

    async def send_json(self, value: object) -> None:
        await self.send_text(msgspec.json.encode(value, enc_hook=english).decode())

    async def send_error(self, refusal: Refused) -> None:
        await self.send_json({"type": "error", **refusal.to_json(self.gateway is None)})

    async def _run(self) -> None:
        jobs = [*self.jobs(), *([tokens.watch(self.gateway.pk)] if self.gateway else [])]
        jobs += [logins.watch(self._login)] if self._login else []
        tasks = [asyncio.create_task(job) for job in jobs]
        try:
            done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
            done.pop().result()
        finally:
            # Again if need be: a call to Redis can swallow a cancellation.
            while running := [task for task in tasks if task.cancel()]:
                await asyncio.wait(running, timeout=1)

    async def _close(self, refusal: Refused) -> None:
        await self.send_error(refusal)
        await self._send({"type": "websocket.close", "code": limits.CLOSE_CODE_BASE + refusal.status})
