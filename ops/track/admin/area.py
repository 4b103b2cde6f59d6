"""Areas: their rules, publishing, and the revisions published so far."""

from typing import Any

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect
from django.template.response import TemplateResponse
from django.urls import URLPattern, path, reverse
from django.utils.html import format_html, format_html_join

from ops.journal.publishing import publish, verdict
from ops.register.models import Entry
from ops.track import models, rows
from ops.track.admin.draft import remind_to_publish
from ops.track.changes import differences, live_network
from ops.track.models import Area, Revision
from ops.track.store import draft_network
from twin.track.file import NetworkError, load_network
from twin.track.network import Rules

PATIENCE = 5  # seconds to wait for the twin's word on a revision
TABLES: list[Any] = [
    models.Track,
    models.Link,
    models.Switch,
    models.BufferStop,
    models.Block,
    models.Beacon,
    models.Signal,
    models.Station,
    models.YardSensor,
    models.Vehicle,
]


@admin.register(Area)
class AreaAdmin(admin.ModelAdmin[Area]):
    list_display = ["slug", "name", "timezone", "in_force", "draft"]
    search_fields = ["slug", "name"]
    actions = None  # deleting an area takes its journal with it: one at a time

    def get_fieldsets(self, request: HttpRequest, obj: Area | None = None) -> Any:
        return [
            (None, {"fields": ["slug", "name", "timezone"]}),
            *([("Track data", {"fields": ["in_force", "draft", "contents"]})] if obj else []),
            ("Rules", {"fields": Rules.__struct_fields__}),
        ]

    def get_readonly_fields(self, request: HttpRequest, obj: Area | None = None) -> list[str]:
        # Gateways know a published area by its id.
        return ["in_force", "draft", "contents", *(["slug"] if obj and obj.live_revision_id else [])]

    def in_force(self, area: Area) -> str:
        return f"Revision {area.live_revision.number}" if area.live_revision else "Never published"

    def draft(self, area: Area) -> str:
        try:
            network, live = draft_network(area), live_network(area)
        except NetworkError:
            words = "Has problems: see them"
        else:
            if live and not differences(live, network):
                return "No unpublished changes"
            words = "Unpublished changes: review and publish"
        return format_html('<a href="{}">{}</a>', reverse("admin:track_area_publish", args=[area.pk]), words)

    def contents(self, area: Area) -> str:
        def link(table: Any) -> tuple[object, ...]:
            count, names = table.objects.filter(area=area).count(), table._meta
            noun = names.verbose_name if count == 1 else names.verbose_name_plural
            return reverse(f"admin:track_{names.model_name}_changelist"), area.pk, count, noun

        return format_html_join(" · ", '<a href="{}?area__id__exact={}">{} {}</a>', map(link, TABLES))

    def save_model(self, request: HttpRequest, obj: Area, form: Any, change: bool) -> None:
        # Only what was edited: the worker may have moved `live_revision` since this row was read.
        obj.save(update_fields=form.changed_data if change else None)
        remind_to_publish(request, obj)

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        # Django would list every row of the journal.
        going = [f"{area}: its track data, revisions, gateways and whole journal" for area in objs]
        kept = [area for area in objs if Entry.objects.filter(area=area, simulated=False).exists()]
        return going, {}, set(), [f"The register of {area}, which is never removed" for area in kept]

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view(self.publish_view)
        return [path("<int:pk>/publish/", view, name="track_area_publish"), *super().get_urls()]

    def publish_view(self, request: HttpRequest, pk: int) -> HttpResponse:
        """Shows what is wrong with the draft, or what publishing it would change; a POST does it."""
        may_publish = request.user.has_perm("track.publish_area")
        if not (may_publish or (request.method != "POST" and self.has_view_permission(request))):
            raise PermissionDenied
        area = get_object_or_404(Area, pk=pk)
        warnings: list[str] = []
        context: dict[str, Any] = {"area": area, "warnings": warnings, "may_publish": may_publish}
        try:
            network, live = load_network(rows.read(area), warnings.append), live_network(area)
            context["changes"] = differences(live, network) if live else ["This will be the first revision."]
            if request.method == "POST" and context["changes"]:
                self._publish(request, area)
                return redirect("admin:track_area_changelist")
        except NetworkError as error:
            context["problems"] = error.problems
        context |= {**self.admin_site.each_context(request), "title": f"Publish {area}"}
        return TemplateResponse(request, "admin/track/area/publish.html", context)

    def _publish(self, request: HttpRequest, area: Area) -> None:
        revision = publish(area, request.user.get_username())
        self.log_change(request, area, f"Published revision {revision.number}.")
        outcome = verdict(revision, wait=PATIENCE)
        if outcome is None:
            messages.warning(request, f"{revision} is waiting for the twin. It is not in force yet.")
        elif outcome["ok"]:
            messages.success(request, f"{revision} is in force.")
        else:
            messages.error(request, f"{revision} is not in force. {outcome['detail']} The draft is kept.")


@admin.register(Revision)
class RevisionAdmin(admin.ModelAdmin[Revision]):
    list_display = ["__str__", "in_force", "created", "by", "file"]
    list_filter = ["area"]
    fields = ["area", "number", "in_force", "created", "by", "file"]

    @admin.display(boolean=True)
    def in_force(self, revision: Revision) -> bool:
        return revision.area.live_revision_id == revision.pk

    @admin.display(description="network file")
    def file(self, revision: Revision) -> str:
        return format_html('<a href="{}">Download</a>', reverse("admin:track_revision_file", args=[revision.pk]))

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view(self.file_view)
        return [path("<int:pk>/file/", view, name="track_revision_file"), *super().get_urls()]

    def file_view(self, request: HttpRequest, pk: int) -> HttpResponse:
        if not self.has_view_permission(request):
            raise PermissionDenied
        revision = get_object_or_404(Revision, pk=pk)
        saved_as = f'attachment; filename="{revision.area.slug}-{revision.number}.json"'
        return JsonResponse(revision.network, headers={"Content-Disposition": saved_as})

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Revision | None = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Revision | None = None) -> bool:
        return False
