"""The diagram in an import's preview."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from frontend.pages.draft_diagram import draw
from ops.people.guard import area_of_row, needs
from ops.uploads.models import State, Upload
from twin.track.file import load_network


@require_safe
@never_cache
@needs("track", area_of_row(Upload, "area", "number"))
def import_diagram(request: HttpRequest, number: int) -> HttpResponse:
    return draw(request, load_network(get_object_or_404(Upload, pk=number, state=State.READY).network))
