"""The driver's page, and what a phone needs to install it."""

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.templatetags.static import static
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_safe

from ops.journal.models import Cursor
from ops.people.guard import needs, public
from ops.track.models import Area
from ops.track.store import live_graph
from twin.track.graph import Graph


@require_safe
@needs("drive")
@never_cache
@gzip_page
def cab(request: HttpRequest, slug: str) -> HttpResponse:
    area = get_object_or_404(Area, slug=slug)
    if not area.live_revision_id:
        return render(request, "frontend/unpublished.html", {"area": area})
    graph = live_graph(area)
    registered = Cursor.objects.filter(pk=area.pk).values_list("vehicles", flat=True).first() or []
    facts = {"trains": [*graph.vehicles, *registered], "tracks": _track_names(graph)}
    return render(request, "frontend/cab.html", {"area": area, "facts": facts})


def _track_names(graph: Graph) -> list[tuple[str, str]]:
    """For choosing between tracks that share a kilometre point."""
    several = len({track.line for track in graph.tracks.values()} - {None}) > 1
    return [
        (track.id, (track.name or track.id) + (f" ({track.line})" if several and track.line else ""))
        for track in graph.tracks.values()
    ]


@require_safe
@public
def manifest(request: HttpRequest, slug: str) -> HttpResponse:
    """Browsers fetch it without the login, so it tells nothing about the area."""
    described = {
        "name": _("Blockpost cab"),
        "short_name": _("Cab"),
        "start_url": reverse("frontend:cab", args=[slug]),
        "scope": "/",
        "display": "standalone",
        "background_color": "#000000",
        "theme_color": "#000000",
        "icons": [{"src": static("frontend/icon.svg"), "sizes": "any", "type": "image/svg+xml"}],
    }
    return JsonResponse(described, content_type="application/manifest+json")


@require_safe
@never_cache
@public
def worker(request: HttpRequest, slug: str) -> HttpResponse:
    """A service worker may only serve the pages under its own address, so it is no static file."""
    return render(request, "frontend/cab-worker.js", content_type="text/javascript")
