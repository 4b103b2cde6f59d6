"""Blocking work for the sockets, on threads that keep their database connections.

Channels' own way puts it all on one thread, where a slow call stalls every socket, and connects anew for each call.
"""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from django.db import connection

T = TypeVar("T")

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
