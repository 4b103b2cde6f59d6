"""The websocket routes."""

from typing import Any

from channels.auth import AuthMiddlewareStack
from django.urls import path, re_path

from api.sockets.cab import CabSocket
from api.sockets.gateway import GatewaySocket
from api.sockets.screen import ScreenSocket


async def _no_such_route(scope: dict[str, Any], receive: Any, send: Any) -> None:
    await receive()
    await send({"type": "websocket.close"})


_ROUTES: dict[str, Any] = {
    "ws/v1/gateway/": GatewaySocket.application,
    "ws/v1/areas/<slug:area>/cab/": AuthMiddlewareStack(CabSocket.application),
    "ws/v1/areas/<slug:area>/": AuthMiddlewareStack(ScreenSocket.application),
}
_OTHERWISE: Any = _no_such_route

websocket_urlpatterns = [*(path(route, socket) for route, socket in _ROUTES.items()), re_path("", _OTHERWISE)]
