"""A gateway's side of the websocket (docs/gateways.md). Needs no Django."""

from api.client.client import GatewayClient, Rejection, TokenRefused

__all__ = ["GatewayClient", "Rejection", "TokenRefused"]
