"""The page on which a draft is checked, compared with what is in force, and published."""

from typing import Any

from django.contrib import admin, messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.template.response import TemplateResponse
from django.utils.translation import gettext as _

from ops.editor.links import Pages
from ops.journal.publishing import publish, verdict
from ops.language.sentences import sentence
from ops.language.stored import recall
from ops.track import rows
from ops.track.changes import live_network, summary, unpublished
from ops.track.checking import check
from ops.track.models import Area, Revision
from ops.track.moves import moves
from ops.track.store import fingerprint

PATIENCE = 5  # seconds to wait for the twin's word on a revision


def review(request: HttpRequest, pk: int) -> HttpResponse:
    area = get_object_or_404(Area, pk=pk)
    draft, live = rows.read(area), area.live_revision
    checked, changes = check(draft), unpublished(area, draft)
    if request.method == "POST" and changes and not checked.errors:
        return _publish(request, area)
    pages = Pages(area)
    moved = moves(live_network(area), checked.network) if checked.network and not checked.errors else []
    context: dict[str, Any] = {
        "title": _("Review and publish {area}").format(area=area),
        "area": area,
        "errors": pages.findings(checked.errors),
        "warnings": pages.findings(moved + checked.warnings),
        "summary": summary(changes),
        "changes": pages.rows(changes) if live else [],
        "count": len(changes),
        "seen": fingerprint(area),
    }
    return TemplateResponse(request, "admin/track/area/publish.html", admin.site.each_context(request) | context)


def _publish(request: HttpRequest, area: Area) -> HttpResponse:
    with transaction.atomic():
        if request.POST.get("seen") != fingerprint(Area.objects.get(pk=area.pk)):
            messages.error(request, _("Not published: the draft has changed since you looked. Look again."))
            return redirect("admin:track_area_publish", area.pk)
        revision: Revision = publish(area, request.user.get_username())
    outcome = verdict(revision, wait=PATIENCE)
    if outcome is None:
        messages.warning(
            request, _("{revision} is waiting for the twin. It is not in force yet.").format(revision=revision)
        )
    elif outcome["ok"]:
        messages.success(request, _("{revision} is in force.").format(revision=revision))
    else:
        why = sentence(recall(outcome, "detail"))
        messages.error(
            request,
            _("{revision} is refused. {why} The draft is kept: publish it later.").format(revision=revision, why=why),
        )
        return redirect("admin:track_area_publish", area.pk)
    return redirect("admin:track_revision_change", revision.pk)
