"""Which areas are in emergency mode, for pages that belong to no one area."""

from datetime import datetime
from zoneinfo import ZoneInfo

from django.http import HttpRequest, JsonResponse
from django.urls import reverse
from django.utils.dateformat import format as format_date
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from ops.people.access import access_of
from ops.people.guard import needs
from ops.register.models import Entry


@require_safe
@needs("watch", "any")
@never_cache
def emergencies(request: HttpRequest) -> JsonResponse:
    """From the register, which still knows when the twin is down."""
    found = []
    for area in access_of(request).areas("watch").defer("diagram").order_by("name", "slug"):
        changes = Entry.objects.filter(area=area, step__in=("emergency mode", "normal mode"))
        last = changes.order_by("number").last()
        if last and last.step == "emergency mode":
            since = datetime.fromtimestamp(last.at, ZoneInfo(area.timezone))
            when = format_date(since, _("j M H:i:s"))
            url = reverse("frontend:dashboard", args=[area.slug])
            found.append({"name": str(area), "url": url, "since": when, "by": last.by})
    return JsonResponse({"areas": found})
