"""The day's services, and changes to them."""

import time
from typing import Any
from zoneinfo import ZoneInfo

import msgspec
from django.http import HttpRequest, HttpResponse
from ninja import Router
from ninja.security import django_auth

from api.models import Gateway
from api.refusals import Refused
from api.rest.openapi import Schema, object_of, operation
from api.rest.routes import json_response, published_area, token
from ops.journal.lease import ring_if_possible
from ops.people.guard import needs
from ops.timetable import changes, days
from ops.timetable.matching import unmatched_names
from ops.timetable.schedule import DAY, on_the_clock
from ops.timetable.times import read_day
from twin.kernel.outcome import Refusal
from twin.kernel.texts import say
from twin.track.network import in_plain_words

router = Router(auth=[token, django_auth], tags=["timetable"])

_TEXT, _NUMBER, _DAY = {"type": "string"}, {"type": "number"}, {"type": "string", "format": "date"}
_TIME = {"type": ["number", "string"], "description": "Unix seconds, RFC 3339, or a time of that day such as 24:10"}
_STATUS = {"invalid": 400, "not_found": 404, "conflict": 409}


def _list(item: Schema) -> Schema:
    return {"type": "array", "items": item}


_SERVICE = object_of(
    id=_TEXT,
    day=_DAY,
    status={"enum": ["planned", "added", "retimed", "cancelled"]},
    calls=_list(object_of(station=_TEXT, arrival=_NUMBER, departure=_NUMBER)),
    note=_TEXT,
    by=_TEXT,
)
_DAYS = object_of(
    day=_DAY,
    noon=_NUMBER,
    services=_list(_SERVICE),
    overnight=_list(_SERVICE),
    elsewhere=_list(_TEXT),
    unmatched=_list(_TEXT),
)
_READ = operation({200: ("In order of departure", _DAYS)}, 400, 404, 409) | {
    "parameters": [{"in": "query", "name": "day", "description": "The service day; today if left out", "schema": _DAY}]
}
_ORDER = object_of(
    {
        "calls": _list(object_of({"arrival": _TIME, "departure": _TIME}, station=_TEXT)),
        "shift": {"type": "integer", "description": "Seconds later than planned"},
        "note": _TEXT,
    },
    action={"enum": ["add", "cancel", "retime", "restore"]},
    service=_TEXT,
    day=_DAY,
)
_CHANGE = operation(
    {200: ("Stored", object_of(ok={"type": "boolean"}, service=_SERVICE))}, 400, 404, 409, body={"schema": _ORDER}
)
_CHANGE["responses"][404]["description"] = "No such area, service or station"
_CHANGE["responses"][409]["description"] = "The service already runs, or is cancelled"


@router.get("/areas/{area}/services", openapi_extra=_READ)
@needs("watch")
def read_services(request: HttpRequest, area: str) -> HttpResponse:
    """`overnight` are earlier days' services that run into this one; `elsewhere`, trips with under two calls here."""
    found = published_area(request, area)
    try:
        day = read_day(request.GET["day"]) if request.GET.get("day") else days.local_day(found, time.time())
    except ValueError as error:
        raise Refused(400, "invalid", f"`day`: {error}") from None
    timetable, midnight = days.in_force(found), on_the_clock(day, 0, ZoneInfo(found.timezone))
    return json_response(
        {
            "day": day,
            "noon": on_the_clock(day, DAY // 2, ZoneInfo(found.timezone)),
            "services": days.services_on(found, day),
            "overnight": [s for s in days.services_between(found, midnight, midnight + DAY) if s.day < day],
            "elsewhere": [name for name, calls in days.timetabled(found, day).items() if len(calls) < 2],
            "unmatched": unmatched_names(timetable.schedule, timetable.matches) if timetable else [],
        }
    )


@router.post("/areas/{area}/services/changes", openapi_extra=_CHANGE)
@needs("timetable")
def change_service(request: HttpRequest, area: str) -> HttpResponse:
    """Adds, cancels, retimes or restores one service on one day. A train that is running it gets the new plan.

    A token must have been made with `--timetable`.
    """
    found = published_area(request, area)
    try:
        service = changes.change(found, msgspec.json.decode(request.body, type=changes.Order), _sender(request))
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise Refused(400, "invalid", say("{problem}.", problem=in_plain_words(error, root=""))) from None
    except Refusal as refusal:
        raise Refused(_STATUS[refusal.reason], refusal.reason, refusal.detail) from None
    ring_if_possible(found.pk)
    return json_response({"ok": True, "service": service})


def _sender(request: Any) -> str:
    return str(request.auth.name if isinstance(request.auth, Gateway) else request.auth.get_username())
