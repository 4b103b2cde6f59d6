"""The track data that a train carries on board."""

import hashlib
from functools import lru_cache

import msgspec
from django.http import HttpRequest, HttpResponse
from django.utils.cache import get_conditional_response
from django.views.decorators.gzip import gzip_page
from msgspec.structs import replace
from ninja import Router
from ninja.decorators import decorate_view
from ninja.security import django_auth

from api.rest import openapi_positions as described
from api.rest.routes import published_area, token
from ops.people.guard import needs
from ops.track.store import live_graph
from twin.track.file import dump_network
from twin.track.graph import Graph

router = Router(auth=[token, django_auth], tags=["trains"])


@router.get("/areas/{area}/route-map", openapi_extra=described.ROUTE_MAP)
@decorate_view(gzip_page)
@needs("watch")
def read_route_map(request: HttpRequest, area: str) -> HttpResponse:
    """Tracks, switches, blocks, beacons, signals, stations and kilometres. Send `If-None-Match` to get a 304."""
    version, body = _route_map(live_graph(published_area(request, area)))
    etag = f'W/"{version}"'  # weak, as it stands for the packed form too
    response = HttpResponse(body, "application/json", headers={"ETag": etag, "Cache-Control": "private, no-cache"})
    return get_conditional_response(request, etag, response=response) or response


@lru_cache(maxsize=16)
def _route_map(graph: Graph) -> tuple[str, bytes]:
    """Versioned by content, so that registering a vehicle does not make the whole fleet download it again."""
    network = msgspec.json.encode(dump_network(replace(graph.network, vehicles=(), yard_sensors=())))
    version = hashlib.sha256(network).hexdigest()[:20]
    return version, msgspec.json.encode({"version": version, "network": msgspec.Raw(network)})
