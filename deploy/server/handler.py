"""Django's handler for HTTP, without two costs that together are half of a small request's.

Django would go to the request's thread and back for each middleware, and connect to the database anew for each request.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from queue import Empty, Full, LifoQueue

from asgiref.sync import sync_to_async
from django.core.handlers.asgi import ASGIHandler
from django.db import DEFAULT_DB_ALIAS, connections
from django.db.backends.base.base import BaseDatabaseWrapper
from django.http import HttpRequest, HttpResponseBase

_idle: LifoQueue[BaseDatabaseWrapper] = LifoQueue(4)


class Handler(ASGIHandler):
    """Each request still has a thread of its own, so one that waits holds up no other. No view may be async."""

    def load_middleware(self, is_async: bool = False) -> None:
        super().load_middleware(is_async=False)

    async def get_response_async(self, request: HttpRequest) -> HttpResponseBase:
        return await sync_to_async(self._respond)(request)

    def _respond(self, request: HttpRequest) -> HttpResponseBase:
        with _borrowed_connection():
            return self.get_response(request)


@contextmanager
def _borrowed_connection() -> Iterator[None]:
    try:
        connection = _idle.get_nowait()
    except Empty:
        connection = connections.create_connection(DEFAULT_DB_ALIAS)
        connection.inc_thread_sharing()
    if connection.connection is not None and not connection.is_usable():  # the database has restarted
        connection.close()
    connections[DEFAULT_DB_ALIAS] = connection
    try:
        yield
    finally:
        del connections[DEFAULT_DB_ALIAS]
        if connection.errors_occurred or connection.in_atomic_block:
            connection.close()
        else:
            try:
                _idle.put_nowait(connection)
            except Full:
                connection.close()
