"""The past: the state at a moment, the marks for a time line, and a stretch as files."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.http import HttpRequest, HttpResponse
from django.utils.http import content_disposition_header
from django.views.decorators.gzip import gzip_page
from ninja import Router
from ninja.decorators import decorate_view
from ninja.security import django_auth

from api.refusals import Refused
from api.rest.openapi import Schema, object_of, operation
from api.rest.routes import json_response, published_area
from ops.people.guard import needs
from ops.playback import moments, reader, timeline
from ops.playback.player import Busy
from ops.track.models import Area
from twin.kernel.texts import in_a_row, say, spread

router = Router(auth=django_auth, tags=["playback"])

MOST_EXPORTED = 1_000_000  # events; the file is made in memory

_TEXT, _NUMBER, _WHOLE = {"type": "string"}, {"type": "number"}, {"type": "integer"}
_FRAME = object_of(
    at=_NUMBER,
    position=_WHOLE,
    revision=_WHOLE,
    first=_NUMBER,
    last=_NUMBER,
    pruned={"type": "boolean"},
    worked_out={"type": "boolean"},
    state={"type": "object"},
)
_MARKS = object_of(
    marks={"type": "array", "items": object_of(at=_NUMBER, kind=_TEXT, text=_TEXT)}, more={"type": "boolean"}
)


def _described(what: str, answer: Schema, *times: str, media: str = "application/json") -> Schema:
    described = operation({200: (what, answer)}, 400, 404, 409)
    described["responses"][200]["content"] = {media: {"schema": answer}}
    form = "Unix seconds, or a date and time, which is in the area's zone unless it has an offset."
    query = [{"name": name, "in": "query", "required": True, "schema": _TEXT, "description": form} for name in times]
    return {**described, "parameters": query}


@router.get("/areas/{area}/playback/state", openapi_extra=_described("The state then", _FRAME, "at"))
@decorate_view(gzip_page)
@needs("watch")
def read_past_state(request: HttpRequest, area: str) -> HttpResponse:
    """The state at the recorded moment nearest to `at`, on the track revision of that time. On 503, ask again.

    It is as the screens showed it, unless `worked_out`.
    """
    found = published_area(request, area)
    with _refusing():
        frame = reader.frames.ask(found.pk, moments.read_time(request.GET.get("at", ""), found))
    return HttpResponse(frame, content_type="application/json", headers={"Cache-Control": "no-store"})


@router.get("/areas/{area}/playback/marks", openapi_extra=_described("Oldest first", _MARKS, "from", "to"))
@needs("watch")
def read_marks(request: HttpRequest, area: str) -> HttpResponse:
    """Alarms raised, warrants' steps and changes of mode. `more` says that the oldest of some kind were left out."""
    found = published_area(request, area)
    with _refusing():
        marks, more = timeline.marks(found.pk, _stretch(request, found))
    return json_response({"marks": [spread(mark._asdict()) for mark in marks], "more": more})


@router.get(
    "/areas/{area}/playback/export",
    openapi_extra=_described("A ZIP file", {**_TEXT, "format": "binary"}, "from", "to", media="application/zip"),
)
@needs("watch")
def export_stretch(request: HttpRequest, area: str) -> HttpResponse:
    """`network.json` and `events.jsonl` for `blockpost replay`, and the `state.json` that it will print."""
    found = published_area(request, area)
    with _refusing():
        stretch = _stretch(request, found)
        first, last = (moments.position_at(found.pk, at) for at in stretch)
        if last - first > MOST_EXPORTED:
            detail = say(
                "This stretch has {n:,} events, and a download may have {most:,}.", n=last - first, most=MOST_EXPORTED
            )
            raise Refused(
                400, "invalid", in_a_row(detail, say("Choose a shorter one, or use `blockpost export-events`."))
            )
        archive = reader.exports.ask(found.pk, stretch)
    name = f"{found.slug}-{moments.local(stretch.start, found):%Y%m%d-%H%M%S}.zip"
    headers = {"Content-Disposition": content_disposition_header(True, name), "Cache-Control": "no-store"}
    return HttpResponse(archive, content_type="application/zip", headers=headers)


def _stretch(request: HttpRequest, area: Area) -> moments.Stretch:
    return moments.read_stretch(request.GET.get("from", ""), request.GET.get("to", ""), area)


@contextmanager
def _refusing() -> Iterator[None]:
    try:
        yield
    except moments.Unplayable as error:
        raise Refused(400, "invalid", str(error)) from None
    except Busy as error:
        raise Refused(503, "busy", str(error)) from None
