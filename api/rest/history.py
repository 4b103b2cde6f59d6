"""A train's positions, as JSON pages and as CSV. The train is in the query because its id may hold any character."""

from contextlib import suppress

from django.http import HttpRequest, HttpResponse, StreamingHttpResponse
from ninja import Router
from ninja.security import django_auth

from api.refusals import Refused
from api.rest import openapi_positions as described
from api.rest.routes import json_response, published_area, token
from ops.exports import csv_response
from ops.history.positions import CSV_HEADER, History
from ops.people.guard import needs
from twin.kernel.texts import say
from twin.kernel.times import parse_time

router = Router(auth=[token, django_auth], tags=["reading"])


@router.get("/areas/{area}/positions", openapi_extra=described.POSITIONS)
@needs("watch")
def read_positions(request: HttpRequest, area: str) -> HttpResponse:
    """One train's reports, placings and CTC moves in order of time, with how each compared with detection."""
    history, query = _history(request, area), request.GET
    limit, order = query.get("limit") or str(described.PAGE), query.get("order") or "oldest"
    if not (limit.isdecimal() and len(limit) < 10 and 1 <= int(limit) <= described.LARGEST_PAGE):
        raise Refused(400, "invalid", say("`limit` must be a whole number from 1 to {n}.", n=described.LARGEST_PAGE))
    if order not in ("oldest", "newest"):
        raise Refused(400, "invalid", say("`order` must be `oldest` or `newest`."))
    try:
        page = history.page(int(limit), query.get("after"), newest_first=order == "newest")
    except ValueError as error:
        raise Refused(400, "invalid", str(error)) from None
    return json_response({"train": history.train, "positions": page.positions, "next": page.next})


@router.get("/areas/{area}/positions.csv", url_name="positions_csv", openapi_extra=described.POSITIONS_CSV)
@needs("watch")
def export_positions(request: HttpRequest, area: str) -> StreamingHttpResponse:
    """The same for a spreadsheet, oldest first and unpaged. Times carry the area's offset."""
    history = _history(request, area)
    return csv_response(f"positions-{area}-{history.train}", CSV_HEADER, history.csv_pages())


def _history(request: HttpRequest, slug: str) -> History:
    area, train = published_area(request, slug), request.GET.get("train", "")
    if not train or "\0" in train:
        raise Refused(400, "invalid", say("Name a train, as in `?train=901`."))
    start, end = _time(request, "from"), _time(request, "to")
    if start is not None and end is not None and end < start:
        raise Refused(400, "invalid", say("`to` is before `from`."))
    return History(area, train, start, end)


def _time(request: HttpRequest, name: str) -> float | None:
    if not (text := request.GET.get(name)):
        return None
    # The + of an offset arrives as a space unless it was escaped.
    value: str | float = f"{text[:-6]}+{text[-5:]}" if text[-6:-5] == " " else text
    with suppress(ValueError):
        value = float(text)
    try:
        return parse_time(value)
    except ValueError as error:
        raise Refused(400, "invalid", say("`{key}` {problem}.", key=name, problem=error)) from None
