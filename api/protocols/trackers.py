"""The route for phones and trackers. They cannot set a header, and resend a fix for ever until they get a 2xx."""

import logging
import time
from typing import Any
from urllib.parse import parse_qsl

import msgspec
from django.http import HttpRequest, HttpResponse
from ninja import Router

from api.auth import credentials
from api.intake.pace import take_request
from api.models import Gateway
from api.protocols import osmand
from api.refusals import Refused
from api.rest import openapi_positions as described
from api.rest.routes import json_response
from ops.people.guard import public

log = logging.getLogger(__name__)
router = Router(tags=["trains"])

WARN_EVERY = 600  # seconds, for each gateway

# The last request taken, by gateway and train. With no `seq` the twin cannot tell a resend, and would count it twice.
_last_taken: dict[tuple[int, str], bytes] = {}
_quiet_until: dict[int, float] = {}


@router.get("/osmand/{token}/", include_in_schema=False)
@router.post("/osmand/{token}/", include_in_schema=False)
@router.get("/osmand/{token}", operation_id="osmand_get", openapi_extra=described.OSMAND)
@router.post("/osmand/{token}", operation_id="osmand_post", openapi_extra=described.OSMAND)
@public  # its token is in the address
def take_fix(request: HttpRequest, token: str) -> HttpResponse:
    """A GNSS fix in the OsmAnd protocol: as a query, a form, or Traccar Client's JSON.

    A fix that can never be taken gets a 200 too, with the reason in `rejected`, or it would block the tracker's queue.
    """
    if (gateway := credentials.authenticate(f"Bearer {token}")) is None:
        raise Refused(401, "unauthorised", "The token at the end of this address is wrong or revoked.")
    if not gateway.access.may("report", gateway.area.slug):
        raise Refused(403, "forbidden", gateway.access.why_not("report", gateway.area.slug))
    try:
        rejected = _submit(gateway, _read(request))
    except osmand.Unreadable as error:
        rejected = [{"reason": "invalid", "detail": str(error)}]
    if rejected and time.monotonic() >= _quiet_until.get(gateway.pk, 0):  # the apps do not show our answer
        _quiet_until[gateway.pk] = time.monotonic() + WARN_EVERY
        log.warning("Area %s: a fix from %s was rejected: %r", gateway.area.slug, gateway.name, rejected[0]["detail"])
    return json_response({"rejected": rejected})


def _read(request: HttpRequest) -> list[dict[str, Any]]:
    body = request.body.strip()
    if body.startswith(b"{"):  # trackers are careless with Content-Type
        return osmand.from_json(body)
    query = dict(parse_qsl(request.META.get("QUERY_STRING", "")))
    return osmand.from_form(query | dict(parse_qsl(body.decode(errors="replace"))), time.time())


def _submit(gateway: Gateway, events: list[dict[str, Any]]) -> list[dict[str, str]]:
    if not events:
        return []
    sender, body = (gateway.pk, events[0]["train"]), msgspec.json.encode(events)
    if _last_taken.get(sender) == body:
        return []
    rejected = take_request(gateway, body)["rejected"]
    if not rejected:
        _last_taken[sender] = body
    return [{"reason": item["reason"], "detail": item["detail"]} for item in rejected]
