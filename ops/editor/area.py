"""Areas: their rules, and the way to all that they hold."""

from contextlib import nullcontext
from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import URLPattern, path, reverse
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from ops.editor.downloads import download, links_to
from ops.editor.draft import history_of, remind_to_publish
from ops.editor.links import TABLES
from ops.editor.mending import add_buffer_stops
from ops.editor.review import review
from ops.people.access import access_of
from ops.people.as_seen import AsSeen
from ops.people.by_area import ByArea
from ops.people.guard import area_of_row, needs
from ops.register.models import Entry
from ops.track import rows
from ops.track.changes import unpublished
from ops.track.history import noting
from ops.track.models import Area
from ops.track.store import follow_draft
from twin.kernel.texts import say
from twin.track.file import NetworkError, load_network
from twin.track.network import Rules


@admin.register(Area)
class AreaAdmin(ByArea, AsSeen):
    needs = "track"
    area_id_at = "slug"
    list_display = ["slug", "name", "timezone", "in_force", "draft"]
    search_fields = ["slug", "name"]
    actions = None  # deleting an area takes its journal with it: one at a time

    class Media:
        css = {"all": ["track/admin.css"]}

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return access_of(request).may("track", None)

    def has_delete_permission(self, request: HttpRequest, obj: Area | None = None) -> bool:
        return access_of(request).may("manage", obj.slug if obj else None)

    def get_fieldsets(self, request: HttpRequest, obj: Area | None = None) -> Any:
        return [
            (None, {"fields": ["slug", "draft_name", "draft_timezone"]}),
            *(
                [(_("Track data"), {"fields": ["in_force", "draft", "contents", "files", "diagram_of_draft"]})]
                if obj
                else []
            ),
            (_("Rules"), {"fields": Rules.__struct_fields__}),
        ]

    def get_readonly_fields(self, request: HttpRequest, obj: Area | None = None) -> list[str]:
        # Gateways know a published area by its id.
        return [
            "in_force",
            "draft",
            "contents",
            "files",
            "diagram_of_draft",
            *(["slug"] if obj and obj.live_revision_id else []),
        ]

    @admin.display(description=gettext_lazy("In force"))
    def in_force(self, area: Area) -> str:
        if area.live_revision is None:
            return _("Never published")
        url = reverse("admin:track_revision_changelist")
        words = _("Revision {number}").format(number=area.live_revision.number)
        return format_html('<a href="{}?area__id__exact={}">{}</a>', url, area.pk, words)

    @admin.display(description=gettext_lazy("Draft"))
    def draft(self, area: Area) -> str:
        try:
            load_network(draft := rows.read(area))
        except NetworkError:
            words = _("Has errors: see them")
        else:
            same = area.live_revision and not unpublished(area, draft)
            words = _("No unpublished changes") if same else _("Unpublished changes: review and publish")
        return format_html('<a href="{}">{}</a>', reverse("admin:track_area_publish", args=[area.pk]), words)

    @admin.display(description=gettext_lazy("Export the draft"))
    def files(self, area: Area) -> str:
        return links_to(reverse("admin:track_area_file", args=[area.pk]))

    @admin.display(description=gettext_lazy("Diagram of the draft"))
    def diagram_of_draft(self, area: Area) -> str:
        return format_html(
            '<iframe class="track-diagram whole" title="{}" src="{}"></iframe><a href="{}">{}</a>',
            _("Diagram of the draft"),
            reverse("frontend:draft_diagram", args=[area.pk]),
            reverse("frontend:adjust_diagram", args=[area.pk]),
            _("Adjust the diagram"),
        )

    @admin.display(description=gettext_lazy("Contents"))
    def contents(self, area: Area) -> str:
        def link(table: Any) -> tuple[object, ...]:
            count, names = table.objects.filter(area=area).count(), table._meta
            noun = names.verbose_name if count == 1 else names.verbose_name_plural
            return reverse(f"admin:track_{names.model_name}_changelist"), area.pk, count, noun

        return format_html_join(" · ", '<a href="{}?area__id__exact={}">{} {}</a>', map(link, TABLES.values()))

    def save_model(self, request: HttpRequest, obj: Area, form: Any, change: bool) -> None:
        # Only what was edited: the worker may have moved `live_revision` since this row was read.
        with noting(obj, request.user.get_username(), say("Changed the area")) if change else nullcontext():
            obj.save(update_fields=form.changed_data if change else None)
        follow_draft(obj)
        remind_to_publish(request, obj)

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        # Django would list every row of the journal.
        going = [_("{area}: its track data, revisions, gateways and whole journal").format(area=area) for area in objs]
        kept = [area for area in objs if Entry.objects.filter(area=area, simulated=False).exists()]
        return (
            going,
            {},
            set(),
            [_("The register of {area}, which is never removed").format(area=area) for area in kept],
        )

    def get_urls(self) -> list[URLPattern]:
        guard, in_area = self.admin_site.admin_view, needs("track", area_of_row(Area, "slug"))
        return [
            path("<int:pk>/publish/", guard(in_area(review)), name="track_area_publish"),
            path("<int:pk>/buffer-stops/", guard(in_area(add_buffer_stops)), name="track_area_buffer_stops"),
            path("<int:pk>/file/", guard(in_area(self.file_view)), name="track_area_file"),
            *super().get_urls(),
        ]

    def file_view(self, request: HttpRequest, pk: int) -> HttpResponse:
        return download(request, get_object_or_404(Area, pk=pk), None)

    def history_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> HttpResponse:
        area = self.get_object(request, object_id)
        return history_of(area) if area else super().history_view(request, object_id, extra_context)
