"""The day's services, and the train graph."""

import time
from datetime import timedelta
from typing import Any
from zoneinfo import ZoneInfo

import msgspec
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_http_methods, require_safe

from ops.language.sentences import sentence
from ops.people.guard import needs, require
from ops.timetable import days
from ops.timetable.graph import line_names, train_graph
from ops.timetable.importing import import_timetable
from ops.timetable.matching import unmatched_names
from ops.timetable.schedule import DAY, TimetableError, on_the_clock
from ops.timetable.times import read_day
from ops.track.models import Area
from ops.track.store import live_graph
from twin.features.services.lines import lines
from twin.kernel.texts import gather, spread

_SPANS = (1, 2, 4, 8, 24)  # hours


@require_http_methods(["GET", "HEAD", "POST"])
@needs("watch")
@never_cache
def services(request: HttpRequest, slug: str) -> HttpResponse:
    area = get_object_or_404(Area, slug=slug)
    if not area.live_revision_id:
        return render(request, "frontend/unpublished.html", {"area": area})
    kept = f"imported into {area.pk}"
    context = _upload(request, area) if request.method == "POST" else gather(request.session.pop(kept, {}))
    if request.method == "POST" and "refusal" not in context:
        request.session[kept] = spread(context)
        return redirect(request.get_full_path())  # or a reload would send the file again
    try:
        context["day"] = str(read_day(request.GET["day"])) if request.GET.get("day") else ""
    except ValueError as error:
        context["refusal"] = str(error)
    if timetable := days.in_force(area):
        context |= {"timetable": timetable, "unmatched": unmatched_names(timetable.schedule, timetable.matches)}
    stations = {station.id: station.name or station.id for station in live_graph(area).network.stations}
    context |= {"area": area, "stations": list(stations.items())}
    with timezone.override(area.timezone):
        return render(request, "frontend/services.html", context, status=400 if "refusal" in context else 200)


def _upload(request: HttpRequest, area: Area) -> dict[str, Any]:
    require(request, "timetable", area.slug)
    file = request.FILES.get("file")
    if file is None or file.file is None:
        return {"refusal": _("Choose a GTFS zip or a CSV file.")}
    try:
        summary, warnings = import_timetable(area, file.file, file.name or "", request.user.get_username())
    except TimetableError as error:
        blanks = {"file": file.name, "why": sentence(str(error))}
        return {"refusal": _("%(file)s was not imported, and nothing has changed: %(why)s") % blanks}
    return {"summary": summary, "warnings": warnings}


@require_safe
@needs("watch")
@never_cache
def graph(request: HttpRequest, slug: str) -> HttpResponse:
    area = get_object_or_404(Area, slug=slug)
    if not area.live_revision_id:
        return render(request, "frontend/unpublished.html", {"area": area})
    return render(
        request,
        "frontend/graph.html",
        {
            "area": area,
            "lines": line_names(live_graph(area)),
            "spans": _SPANS,
            "today": days.local_day(area, time.time()),
        },
    )


@require_safe
@needs("watch")
@never_cache
@gzip_page
def graph_data(request: HttpRequest, slug: str) -> HttpResponse:
    """For `hours` around now, or for the whole of a `day`."""
    area = get_object_or_404(Area, slug=slug, live_revision__isnull=False)
    track, now = live_graph(area), time.time()
    try:
        line = lines(track)[int(request.GET.get("line") or 0)]
        if request.GET.get("day"):
            day = read_day(request.GET["day"])
            start, end = (on_the_clock(day + timedelta(n), 0, ZoneInfo(area.timezone)) for n in (0, 1))
        else:
            half = _SPANS[_SPANS.index(int(request.GET.get("hours") or 2))] * DAY / 48
            start, end = now - half, now + half
    except (ValueError, IndexError):
        raise Http404("There is no such line, day or period.") from None
    data = {"now": now, "start": start, "end": end, **train_graph(area, track, line, start, end)}
    return HttpResponse(msgspec.json.encode(data), content_type="application/json")
