"""The REST routes. Bodies are read by api.intake, since a schema would refuse a whole batch for one bad event."""

import time
from typing import Any

import msgspec
from django.core.exceptions import PermissionDenied, RequestDataTooBig
from django.db import Error as DatabaseError
from django.http import HttpRequest, HttpResponse
from django.views.decorators.cache import never_cache
from ninja.errors import AuthenticationError, HttpError
from ninja.security import HttpBearer, django_auth
from redis import RedisError

from api.auth import credentials
from api.courier import confirmed_ids, mailbox_of
from api.intake.admission import admit_command
from api.intake.decoding import decode_event, too_large
from api.intake.pace import take_request
from api.models import Gateway
from api.refusals import Refused, unpublished
from api.rest import openapi
from ops.journal import entries, health, live
from ops.journal.decisions import outcome_at
from ops.journal.lease import ring_if_possible
from ops.people.guard import needs, public, refuse_undeclared
from ops.timetable import changes
from ops.track.models import Area
from twin.kernel.outcome import Outcome, Refusal
from twin.kernel.texts import english, say, spread

PATIENCE = 5.0  # seconds that a request waits for the worker


class GatewayToken(HttpBearer):
    def authenticate(self, request: HttpRequest, token: str) -> Gateway | None:
        return credentials.authenticate(request.headers["Authorization"])


token = GatewayToken()
api = openapi.Api()
api.add_decorator(refuse_undeclared)


@api.post("/areas/{area}/events", auth=token, tags=["gateways"], openapi_extra=openapi.SEND_EVENTS)
@needs("report")
def send_events(request: HttpRequest, area: str) -> HttpResponse:
    """Answers once the events are on disk. A bad event is listed in `rejected`, and the others still count."""
    return json_response(take_request(_gateway(request), request.body), 202)


@api.get("/areas/{area}/messages", auth=token, tags=["gateways"], openapi_extra=openapi.MESSAGES)
@needs("report")
def fetch_messages(request: HttpRequest, area: str) -> HttpResponse:
    """This gateway's unconfirmed messages, oldest first. For gateways that do not use the websocket."""
    return json_response({"messages": mailbox_of(_gateway(request)).waiting()})


@api.post("/areas/{area}/messages/confirm", auth=token, tags=["gateways"], openapi_extra=openapi.CONFIRM)
@needs("report")
def confirm_messages(request: HttpRequest, area: str) -> HttpResponse:
    """Takes messages out of the outbox. Ids that are not there are ignored."""
    mailbox_of(_gateway(request)).confirm(confirmed_ids(request.body))
    return json_response({"ok": True})


@api.get("/areas/{area}/state", auth=[token, django_auth], tags=["reading"], openapi_extra=openapi.STATE)
@needs("watch")
def read_state(request: HttpRequest, area: str) -> HttpResponse:
    """The twin's state. Waits up to five seconds for events that were acknowledged before this request."""
    area_id = published_area(request, area).pk
    wanted, deadline = entries.last_position(area_id), time.monotonic() + PATIENCE
    while not ((about := live.progress(area_id)) and about.position >= wanted) and time.monotonic() < deadline:
        time.sleep(0.01)
    if found := live.read(area_id):
        return json_response(msgspec.Raw(found[1]))
    raise Refused(503, "stale", health.not_live(area_id))


@api.get("/areas/{area}/network", auth=[token, django_auth], tags=["reading"], openapi_extra=openapi.NETWORK)
@needs("watch")
def read_network(request: HttpRequest, area: str) -> HttpResponse:
    """The track data in force, as a network file."""
    revision = published_area(request, area).live_revision
    assert revision is not None
    return json_response({"revision": revision.number, "network": revision.network})


@api.post("/areas/{area}/commands", auth=django_auth, tags=["dispatchers"], openapi_extra=openapi.COMMANDS)
@needs("dispatch")
def give_command(request: HttpRequest, area: str) -> HttpResponse:
    """One command, whose `at` may be left out. Needs a login and the `X-CSRFToken` header.

    With `?timetabled`, a `service.assign` is refused unless its `calls` are still those of that service on its `day`.
    """
    found = published_area(request, area)
    try:
        event = admit_command(decode_event(request.body), request.user.get_username())
        timetabled = event["type"] == "service.assign" and "timetabled" in request.GET
        position = changes.assign(found, event) if timetabled else entries.append(found.pk, [event]).first
    except Refusal as refusal:
        return json_response(spread(Outcome(False, refusal.reason, refusal.detail).to_json()))
    ring_if_possible(found.pk)
    outcome = outcome_at(found.pk, position, PATIENCE)
    return json_response(outcome) if outcome else json_response({"pending": True}, 202)


@never_cache
@public
def healthz(request: HttpRequest) -> HttpResponse:
    problems = health.problems()
    answer = {"ok": not problems, "problems": list(map(english, problems))}
    if problems and health.only_damage(problems):
        answer["only_damage"] = True
    response = json_response(answer, 503 if problems else 200)
    # Django would log every poll during start-up as an error.
    response._has_been_logged = True  # type: ignore[attr-defined]
    return response


def _area(request: Any, slug: str) -> Area:
    caller = request.auth
    if isinstance(caller, Gateway):
        return caller.area
    area = Area.objects.filter(slug=slug).first() if slug.isprintable() else None
    if area is None:
        raise Refused(404, "not_found", say("There is no such area."))
    return area


def published_area(request: HttpRequest, slug: str) -> Area:
    area = _area(request, slug)
    if area.live_revision_id is None:
        raise unpublished()
    return area


def _gateway(request: Any) -> Gateway:
    gateway: Gateway = request.auth
    return gateway


def json_response(value: object, status: int = 200) -> HttpResponse:
    headers = {"Content-Type": "application/json", "Cache-Control": "no-store"}
    return HttpResponse(msgspec.json.encode(value, enc_hook=english), status=status, headers=headers)


def _refuse(request: HttpRequest, error: Any) -> HttpResponse:
    match error:
        case Refused():
            refusal = error
        case AuthenticationError():
            refusal = Refused(
                401, "unauthorised", say("This needs a valid gateway token or a login, as the route says.")
            )
        case PermissionDenied():
            refusal = Refused(403, "forbidden", str(error))
        case HttpError():
            refusal = Refused(error.status_code, "forbidden", f"{error}.")
        case RequestDataTooBig():
            refusal = too_large()
        case _:
            refusal = Refused(503, "unavailable", say("The server's storage is not answering. Try again."))
    response = json_response(refusal.to_json("Authorization" not in request.headers), refusal.status)
    if refusal.retry_after:
        response["Retry-After"] = refusal.retry_after
    return response


for _kind in (Refused, PermissionDenied, AuthenticationError, HttpError, RequestDataTooBig, DatabaseError, RedisError):
    api.add_exception_handler(_kind, _refuse)
