"""The product's web server, and the plain design's two sockets."""

import asyncio
from collections.abc import Coroutine
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import msgspec

from deploy.asgi import application as product
from deploy.celery import app

from api.sockets.base import Socket  # isort: skip  (Django must be set up first)
from ops.journal.broker import QUEUE  # isort: skip
from ops.journal.models import Head, Record  # isort: skip

_database = ThreadPoolExecutor(1)  # one thread, which keeps its connection


def _store(frame: bytes) -> int:
    events, area_id = msgspec.json.decode(frame), Head.objects.earliest("pk").pk
    events[-1]["last"] = True
    for event in events:
        row = Record.objects.create(area_id=area_id, position=0, kind="plain", at=event["at"], data=event)
        app.send_task("plain.push", (row.pk,), queue=QUEUE)
    return int(events[-1]["seq"])


class _Gateway(Socket):
    def jobs(self) -> list[Coroutine[None, None, None]]:
        return [self._take()]

    async def _take(self) -> None:
        async for frame in self.frames():
            acked = await asyncio.get_running_loop().run_in_executor(_database, _store, frame)
            await self.send_json({"type": "ack", "acked": acked})


class _Screen(Socket):
    def jobs(self) -> list[Coroutine[None, None, None]]:
        return [self._feed()]

    async def _feed(self) -> None:
        async for news in self.announcements("plain"):
            await self.send_text(news.get("frame", b"{}").decode())


_SOCKETS = {"/ws/plain/gateway/": _Gateway, "/ws/plain/screen/": _Screen}


async def application(scope: dict[str, Any], receive: Any, send: Any) -> None:
    if kind := _SOCKETS.get(scope.get("path", "")):
        await receive()
        await send({"type": "websocket.accept"})
        await asyncio.gather(*kind(scope, receive, send).jobs())
    else:
        await product(scope, receive, send)
