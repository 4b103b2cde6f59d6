"""Keeps other sites' pages from opening a socket with a dispatcher's cookie."""

from typing import Any
from urllib.parse import urlsplit

from channels.security.websocket import WebsocketDenier


class SameOrigin:
    """Browsers always send Origin, and it must be this server. Gateways send none and show a token instead."""

    def __init__(self, application: Any) -> None:
        self.application = application

    async def __call__(self, scope: dict[str, Any], receive: Any, send: Any) -> None:
        headers = {name: value.decode("latin-1") for name, value in scope["headers"]}
        # A page cannot set Authorization on a socket, whereas some gateways' libraries make up an Origin.
        from_gateway = b"origin" not in headers or (b"authorization" in headers and b"cookie" not in headers)
        if from_gateway or _host_of(headers[b"origin"]) == headers.get(b"host", "").lower():
            await self.application(scope, receive, send)
        else:
            await WebsocketDenier()(scope, receive, send)


def _host_of(origin: str) -> str | None:
    try:
        return urlsplit(origin).netloc.lower() or None
    except ValueError:
        return None
