"""Blocking work for the sockets, on threads that keep their database connections.

Channels' own way puts it all on one thread, where a slow call stalls every socket, and connects anew for each call.
"""

import asyncio
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, Generic, TypeVar

from django.db import connection

A = TypeVar("A")
T = TypeVar("T")

_AT_A_TIME = 400
_threads = ThreadPoolExecutor(6, "sockets")


async def in_thread(function: Callable[..., T], *arguments: object) -> T:
    return await asyncio.get_running_loop().run_in_executor(_threads, _connected, function, *arguments)


def _connected(function: Callable[..., T], *arguments: object) -> T:
    if connection.connection is not None and not connection.is_usable():  # the database has restarted
        connection.close()
    try:
        return function(*arguments)
    except Exception:
        connection.close()  # it may be what broke
        raise


class Errand(Generic[A, T]):
    """A job that many sockets ask for. Those who ask while it is under way, or just after, share its next run."""

    def __init__(self, job: Callable[[list[A]], list[T]], rest: float) -> None:
        self._job = job
        self._rest = rest
        self._asked: list[tuple[A, asyncio.Future[T]]] = []
        self._running: asyncio.Task[None] | None = None

    def __call__(self, argument: A) -> asyncio.Future[T]:
        """It is done even if the asker has gone by then."""
        answer: asyncio.Future[T] = asyncio.get_running_loop().create_future()
        self._asked.append((argument, answer))
        if self._running is None or self._running.done():
            self._running = asyncio.create_task(self._run())
        return answer

    async def _run(self) -> None:
        while self._asked:
            asked, self._asked = self._asked[:_AT_A_TIME], self._asked[_AT_A_TIME:]
            results: Sequence[T | Exception]
            try:
                results = await in_thread(self._job, [argument for argument, _ in asked])
            except Exception as error:
                results = [error] * len(asked)
            settle([(answer, result) for (_, answer), result in zip(asked, results, strict=True)])
            await asyncio.sleep(self._rest)


def settle(results: Iterable[tuple[asyncio.Future[Any] | Future[Any], object]]) -> None:
    for future, result in results:
        if future.cancelled():
            continue
        if isinstance(result, Exception):
            future.set_exception(result)
        else:
            future.set_result(result)
