"""Playback, and the incident report on a stretch of it."""

from collections import Counter
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from frontend.pages.register import facts_of
from ops.people.guard import needs
from ops.playback import timeline
from ops.playback.moments import Unplayable, local, no_longer_kept, read_stretch, read_time
from ops.register import chain
from ops.track.models import Area

MOST_ROWS, MOST_MOMENTS = 2000, 8


@require_safe
@needs("watch")
@never_cache
def playback(request: HttpRequest, slug: str) -> HttpResponse:
    area = get_object_or_404(Area, slug=slug)
    page = "playback" if area.live_revision_id else "unpublished"
    return render(request, f"frontend/{page}.html", {"area": area, "most_moments": MOST_MOMENTS})


@require_safe
@needs("watch")
@never_cache
def incident(request: HttpRequest, slug: str) -> HttpResponse:
    area = get_object_or_404(Area, slug=slug)
    try:
        context, status = _report(request, area), 200
    except Unplayable as error:
        context, status = {"refusal": str(error)}, 400
    with timezone.override(area.timezone):
        return render(request, "frontend/incident.html", {"area": area, **context}, status=status)


def _report(request: HttpRequest, area: Area) -> dict[str, Any]:
    stretch = read_stretch(request.GET.get("from", ""), request.GET.get("to", ""), area)
    chosen = {read_time(text, area) for text in request.GET.getlist("at")}
    if len(chosen) > MOST_MOMENTS:
        raise Unplayable(_("A report shows up to %(most)s chosen moments.") % {"most": MOST_MOMENTS})
    if outside := [at for at in chosen if stretch.nearest(at) != at]:
        moment = f"{local(min(outside), area):%Y-%m-%d %H:%M:%S}"
        raise Unplayable(_("The chosen moment %(moment)s is outside the period.") % {"moment": moment})
    found = timeline.happenings(area.pk, stretch, MOST_ROWS + 1)
    rows = found[:MOST_ROWS]
    return {
        "stretch": stretch,
        "chosen": sorted(chosen),
        "gone": no_longer_kept(read_time(request.GET["from"], area), area),
        "period": [local(at, area) for at in stretch],
        "moments": [(at, local(at, area)) for at in sorted({*stretch, *chosen})],
        "rows": [(row, local(row.at, area), facts_of(row.entry) if row.entry else []) for row in rows],
        "cut_at": local(found[-1].at, area) if len(found) > MOST_ROWS else None,
        "people": sorted(Counter(row.by for row in rows if row.by).items()),
        "head": chain.head(area.pk),  # read after the rows, so that it vouches for all of them
    }
