"""Track that is not in force yet, drawn: inside the admin's pages, and on the page where its layout is adjusted."""

import hashlib
from typing import Any

import msgspec
from django.db import transaction
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.cache import never_cache
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_http_methods, require_safe

from frontend.layout.automatic import automatic
from frontend.layout.shifts import from_origin, shifted
from ops.people.guard import area_of_row, needs
from ops.track import rows
from ops.track.changes import live_network
from ops.track.checking import Checked, check
from ops.track.models import Area
from ops.track.store import save_diagram, shifts_of
from twin.kernel.texts import say, spread
from twin.track import checks
from twin.track.doubts import doubts
from twin.track.graph import Graph
from twin.track.network import Network, Shifts, in_plain_words

Json = dict[str, Any]
MARKED = 2000  # findings; more would hide the track


def draw(request: HttpRequest, network: Network) -> HttpResponse:
    """A page for an <iframe>, of a network that has no errors."""
    return _framed(request, network, Checked(network, [], doubts(network)), network.diagram or {})


@require_safe
@needs("track", area_of_row(Area, "slug"))
@never_cache
@gzip_page
def draft(request: HttpRequest, pk: int) -> HttpResponse:
    area = get_object_or_404(Area, pk=pk)
    checked = check(rows.read(area))
    return _framed(request, _drawable(area, checked), checked, shifts_of(area, draft=True))


@require_http_methods(["GET", "HEAD", "POST"])
@needs("track", area_of_row(Area, "slug"))
@never_cache
def adjust(request: HttpRequest, pk: int) -> HttpResponse:
    if request.method == "POST":
        return _save(request, pk)
    area = get_object_or_404(Area, pk=pk)
    drawing = None
    if network := _drawable(area, check(rows.read(area))):
        layout = automatic(network)
        drawing = {"automatic": layout["tracks"], "layout": shifted(layout, shifts_of(area, draft=True))}
    return render(request, "frontend/adjust_diagram.html", {"area": area, "drawing": drawing, "seen": _seen(area)})


@transaction.atomic
def _save(request: HttpRequest, pk: int) -> HttpResponse:
    area = get_object_or_404(Area.objects.select_for_update(no_key=True), pk=pk)
    if request.GET.get("seen", _seen(area)) != _seen(area):
        return JsonResponse({}, status=409)
    try:
        save_diagram(area, msgspec.json.decode(request.body, type=Shifts), request.user.get_username())
    except (ValueError, RecursionError) as error:
        return JsonResponse(spread({"detail": say("{problem}.", problem=in_plain_words(error))}), status=400)
    return JsonResponse({"waits": area.draft_diagram is not None, "seen": _seen(area)})


def _seen(area: Area) -> str:
    return hashlib.sha256(msgspec.json.encode(shifts_of(area, draft=True), order="sorted")).hexdigest()


def _framed(request: HttpRequest, network: Network | None, checked: Checked, shifts: Shifts) -> HttpResponse:
    drawing = None
    if network:
        graph = Graph(network)
        found = [*(("error", f) for f in checked.errors), *(("warning", f) for f in checked.warnings)]
        drawing = {
            "layout": from_origin(shifted(automatic(network), shifts)),
            "chosen": _spans(checked.network or network, graph, request.GET.get("table"), request.GET.get("id", "")),
            "findings": [
                spread(
                    {"severity": severity, "text": str(finding), "track": finding.place[0], "offset": finding.place[1]}
                )
                for severity, finding in found[:MARKED]
                if finding.place and finding.place[0] in graph.tracks
            ],
        }
    response = render(request, "frontend/draft_diagram.html", {"drawing": drawing, "partial": bool(checked.errors)})
    response["X-Frame-Options"] = "SAMEORIGIN"
    return response


def _drawable(area: Area, checked: Checked) -> Network | None:
    """The draft; or with errors, as much of it as has none; or failing that, what is in force."""
    network = checked.network
    while network and network.tracks:
        wrong = {(error.table, error.subject) for error in checks.errors(network)}
        if not wrong:
            return network
        network = checks.without(network, wrong)
    return live_network(area)


def _spans(network: Network, graph: Graph, table: str | None, name: str) -> list[Json]:
    """Where an element is. A point is a span of no length."""
    element: Any = None
    if table in Network.__struct_fields__ and isinstance(elements := getattr(network, str(table)), tuple):
        element = next((each for each in elements if checks.name_of(each) == name), None)
    spans: list[tuple[str, float, float]] = []
    if element is None:
        return []
    if table == "tracks":
        spans = [(element.id, 0, element.length)]
    elif table in ("links", "buffer_stops", "switches"):
        joints = [j for lie in element.positions.values() for j in lie] if table == "switches" else [element]
        for end in [element] if table == "buffer_stops" else [end for joint in joints for end in joint]:
            track, _, side = end.rpartition(":")
            spans.append((track, *[float("inf") if side == "end" else 0.0] * 2))  # type: ignore[arg-type]
    elif stretches := getattr(element, "spans", None) or getattr(element, "platforms", None):
        spans = [(span.track, span.start, span.end) for span in stretches]
    elif hasattr(point := getattr(element, "location", element), "offset"):
        spans = [(point.track, point.offset, point.offset)]
    return [
        {"track": track, "from": min(start, found.length), "to": min(end, found.length)}
        for track, start, end in spans
        if (found := graph.tracks.get(track))
    ]
