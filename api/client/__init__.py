"""A gateway's or a train's side of the API (docs/gateway/connect.md). Needs no Django."""

from api.client.client import GatewayClient, Rejection, TokenRefused
from api.client.nmea import NmeaReader
from api.client.route_map import NoRouteMap, RouteMap, fetch_route_map

__all__ = ["GatewayClient", "NmeaReader", "NoRouteMap", "Rejection", "RouteMap", "TokenRefused", "fetch_route_map"]
