"""What has been: the revisions, and the history of the draft. Both are only read."""

from typing import Any

from django.contrib import admin, messages
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.template.defaultfilters import linebreaksbr
from django.template.loader import render_to_string
from django.template.response import TemplateResponse
from django.urls import URLPattern, path, reverse
from django.utils.html import format_html
from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from msgspec.structs import replace

from ops.editor.downloads import download, links_to
from ops.editor.links import Pages
from ops.journal.publishing import standing
from ops.language.sentences import sentence
from ops.language.times import in_areas_zone
from ops.people.as_seen import is_outdated
from ops.people.by_area import ReadOnlyByArea
from ops.people.guard import area_of_row, needs
from ops.track import rows
from ops.track.changes import Row, compare, in_force, redrawn
from ops.track.models import Area, Change, Revision
from ops.track.store import fingerprint, save_draft, shifts_of
from ops.track_words import noun
from twin.kernel.texts import gather, say, verbatim
from twin.track.file import load_network
from twin.track.network import Network


class Past(ReadOnlyByArea, admin.ModelAdmin[Any]):
    needs = "track"
    change_form_template = "admin/track/past.html"
    list_per_page = 50

    class Media:
        css = {"all": ["track/admin.css"]}

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return super().changelist_view(request, {"title": str(self.opts.verbose_name_plural).capitalize()})

    @admin.display(description=gettext_lazy("Difference"))
    def in_short(self, row: Change | Revision) -> str:
        return linebreaksbr(Truncator(sentence(row.said("summary"))).chars(160), autoescape=True)


def _rows(change: Change) -> list[Row]:
    return [Row(*row) for row in gather({"rows": change.rows, "screen": change.screen})["rows"]]


def _table(area: Area, changes: list[Row], count: int) -> str:
    return render_to_string("admin/track/changes.html", {"changes": Pages(area).rows(changes), "count": count})


@transaction.atomic
def _replace_draft(request: HttpRequest, revision: Revision, network: Network, what: str) -> HttpResponse:
    area = Area.objects.select_for_update(no_key=True).get(pk=revision.area_id)
    if is_outdated(request, fingerprint(area)):
        messages.error(request, _("Nothing was changed: the draft has been edited since you looked. Look again."))
        return redirect(request.path)
    save_draft(replace(network, diagram=shifts_of(area)), area.slug, request.user.get_username(), what)
    messages.success(request, _("The draft is now a copy of revision {number}.").format(number=revision.number))
    return redirect("admin:track_area_publish", area.pk)


@admin.register(Revision)
class RevisionAdmin(Past):
    list_display = ["__str__", "status", "published", "by", "in_short"]
    list_filter = ["area"]
    search_fields = ["by", "summary"]
    fields = ["area", "status", "published", "by", "files", "difference"]
    published = in_areas_zone("created", gettext_lazy("Published"))

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).select_related("area").defer("network", "area__diagram")

    @admin.display(description=gettext_lazy("Status"))
    def status(self, revision: Revision) -> str:
        return sentence(standing(revision))

    @admin.display(description=gettext_lazy("Export"))
    def files(self, revision: Revision) -> str:
        return links_to(reverse("admin:track_revision_file", args=[revision.pk]))

    @admin.display(description=gettext_lazy("Difference"))
    def difference(self, revision: Revision) -> str:
        base = revision.area.revisions.filter(number=revision.based_on or revision.number - 1).first()
        if base is None:
            return self.in_short(revision)
        changes = compare(base.network, revision.network)
        return format_html(
            "{}{}", _("From revision {number}").format(number=base.number), _table(revision.area, changes, len(changes))
        )

    def get_urls(self) -> list[URLPattern]:
        guard, in_area = self.admin_site.admin_view, needs("track", area_of_row(Revision))
        return [
            path("<int:pk>/file/", guard(in_area(self.file_view)), name="track_revision_file"),
            path("<int:pk>/restore/", guard(in_area(self.restore_view)), name="track_revision_restore"),
            *super().get_urls(),
        ]

    def file_view(self, request: HttpRequest, pk: int) -> HttpResponse:
        revision = get_object_or_404(Revision, pk=pk)
        return download(request, revision.area, revision.number)

    def restore_view(self, request: HttpRequest, pk: int) -> HttpResponse:
        """Make the draft a copy of a revision. With the one in force, that discards the draft."""
        revision = get_object_or_404(Revision, pk=pk)
        area = revision.area
        discarding = area.live_revision_id == revision.pk
        network, seen = in_force(area) if discarding else revision.network, fingerprint(area)
        if request.method == "POST":
            what = (
                say("Discarded the draft")
                if discarding
                else say("Went back to revision {number}", number=revision.number)
            )
            return _replace_draft(request, revision, load_network(network), what)
        changes = compare(rows.read(area), network) + redrawn(shifts_of(area, draft=True), shifts_of(area))
        title = (
            _("Discard the draft of {area}").format(area=area)
            if discarding
            else _("Go back to revision {number} of {area}").format(number=revision.number, area=area)
        )
        context = {"title": title, "area": area, "revision": revision, "table": _table(area, changes, len(changes))}
        context |= {"discarding": discarding, "seen": seen, **self.admin_site.each_context(request)}
        return TemplateResponse(request, "admin/track/restore.html", context)


class OneElement(admin.SimpleListFilter):
    """Set by an element's History button."""

    title = gettext_lazy("element")
    parameter_name = "element"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        wanted = request.GET.get("element")
        return [(wanted, wanted.partition(":")[2])] if wanted else []

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return queryset.filter(elements__contains=f"\n{self.value()}\n") if self.value() else queryset


@admin.register(Change)
class ChangeAdmin(Past):
    list_display = ["when", "by", "done", "values", "area"]
    list_display_links = ["done"]
    list_filter = ["area", OneElement, "by"]
    search_fields = ["what", "by", "elements"]
    fields = ["area", "when", "by", "difference"]
    when = in_areas_zone("at", gettext_lazy("When"))

    @admin.display(description=gettext_lazy("What"), ordering="what")
    def done(self, change: Change) -> str:
        return str(change)

    @admin.display(description=gettext_lazy("Difference"))
    def values(self, change: Change) -> str:
        if change.count > 1 or (row := _rows(change)[0]).verb != "changed":
            return self.in_short(change)
        empty = _("(empty)")
        lines = (
            f"{sentence(noun(name))}: {sentence(verbatim(was)) or empty} → {sentence(verbatim(now)) or empty}".replace(
                "\n", "; "
            )
            for name, was, now in row.fields
        )
        return linebreaksbr("\n".join(lines), autoescape=True)

    @admin.display(description=gettext_lazy("Difference"))
    def difference(self, change: Change) -> str:
        return _table(change.area, _rows(change), change.count)
