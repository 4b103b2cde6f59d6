"""The yard page, and what it fetches beside the feed."""

import msgspec
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import ensure_csrf_cookie
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_safe

from ops.people.guard import needs
from ops.track.models import Area
from ops.track.store import live_graph
from ops.yard import history
from ops.yard.models import Scan, SensorRule
from twin.features.yard.watching import MOVEMENT
from twin.kernel.texts import spread


@require_safe
@needs("watch")
@never_cache
@ensure_csrf_cookie
def yard(request: HttpRequest, slug: str) -> HttpResponse:
    area = get_object_or_404(Area, slug=slug)
    return render(request, f"frontend/{'yard' if area.live_revision_id else 'unpublished'}.html", {"area": area})


@require_safe
@needs("watch")
@never_cache
@gzip_page
def data(request: HttpRequest, slug: str) -> HttpResponse:
    """With the whole story of one `watch`, if it is asked for."""
    area = get_object_or_404(Area, slug=slug, live_revision__isnull=False)
    number = request.GET.get("watch", "")
    if number and not (number.isdecimal() and len(number) < 19):
        raise Http404("A watch is named by its number.")
    rules = {rule.sensor: rule.wording for rule in SensorRule.objects.filter(area=area)}
    sensors = [msgspec.to_builtins(it) | spread({"rule": rules.get(it.id)}) for it in live_graph(area).sensors.values()]
    story = history.story(area, int(number)) if number else None
    found = {"movement": MOVEMENT, "sensors": sensors, "watches": history.watches(area), "story": story}
    return HttpResponse(msgspec.json.encode(found), content_type="application/json")


@require_safe
@needs("watch")
@never_cache
@gzip_page
def scan(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    found = get_object_or_404(Scan, watch__area__slug=slug, pk=number)
    whole = {"at": found.at, "near": found.near, "far": found.far, **msgspec.json.decode(found.payload)}
    return HttpResponse(msgspec.json.encode(whole), content_type="application/json")
