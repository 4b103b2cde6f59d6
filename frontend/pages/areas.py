"""The pages, and the two things that their scripts fetch besides the API: the layout and the server's clock."""

import time
from datetime import datetime
from functools import lru_cache

import msgspec
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import ensure_csrf_cookie
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_safe

from frontend.layout.automatic import automatic
from frontend.layout.shifts import from_origin, shifted
from frontend.pages.ground_map import has_course
from ops.people.access import access_of
from ops.people.guard import needs, public
from ops.track.models import Area, Revision
from twin.track.file import load_network
from twin.track.network import Shifts


@require_safe
@public
@login_required
def areas(request: HttpRequest) -> HttpResponse:
    """Those in which the person has a role. A driver's lead to the cab."""
    access = access_of(request)
    found = [
        (area, reverse("frontend:dashboard" if access.may("watch", area.slug) else "frontend:cab", args=[area.slug]))
        for area in access.areas("watch", "drive").order_by("name", "slug")
    ]
    if len(found) == 1:
        return redirect(found[0][1])
    return render(request, "frontend/areas.html", {"areas": found, "has_role": bool(access.held)})


@require_safe
@needs("watch")
@never_cache
@ensure_csrf_cookie
def dashboard(request: HttpRequest, slug: str) -> HttpResponse:
    area = get_object_or_404(Area, slug=slug)
    page = "dashboard" if area.live_revision_id else "unpublished"
    return render(request, f"frontend/{page}.html", {"area": area})


@require_safe
@needs("watch")
@gzip_page
def layout(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    revision = get_object_or_404(Revision.objects.defer("network"), area__slug=slug, number=number)
    return HttpResponse(
        _layout(revision.pk, revision.created, msgspec.json.encode(revision.area.diagram)),
        content_type="application/json",
    )


@lru_cache(maxsize=32)
def _layout(revision_id: int, created: datetime, shifts: bytes) -> bytes:
    """`created` is in the key because a rolled-back revision's id is used again."""
    revision = Revision.objects.get(pk=revision_id)
    network = load_network(revision.network)
    return msgspec.json.encode(
        {
            **from_origin(shifted(automatic(network), msgspec.json.decode(shifts, type=Shifts))),
            "revision": revision.number,
            "mapped": any(map(has_course, network.tracks)),
            "vehicles": [vehicle.id for vehicle in network.vehicles],
            "report_timeout": network.rules.report_timeout,
        }
    )


@require_safe
@never_cache
@public
def clock(request: HttpRequest) -> HttpResponse:
    """A page judges the age of its data by this clock, not its own, and learns here that its login has run out."""
    return JsonResponse({"now": time.time(), "logged_in": request.user.is_authenticated})
