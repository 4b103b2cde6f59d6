"""An export as a download."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.html import format_html
from django.utils.translation import gettext as _

from ops.track.exporting import FORMATS, chosen
from ops.track.models import Area
from twin.track.file import NetworkError


def download(request: HttpRequest, area: Area, revision: int | None) -> HttpResponse:
    """That revision, or else the draft."""
    suffix = request.GET.get("format", "json")
    if suffix not in FORMATS:
        raise Http404
    try:
        network = chosen(area, revision, draft=revision is None)
    except NetworkError:
        messages.error(request, _("The draft can be exported once its errors are put right."))
        return redirect("admin:track_area_publish", area.pk)
    write, content_type = FORMATS[suffix]
    saved_as = f'attachment; filename="{area.slug}-{revision or "draft"}.{suffix}"'
    return HttpResponse(write(network), content_type=content_type, headers={"Content-Disposition": saved_as})


def links_to(url: str) -> str:
    return format_html('<a href="{0}">{1}</a> · <a href="{0}?format=geojson">GeoJSON</a>', url, _("Network file"))
