"""The pages that bring a file in (choose, wait, review, confirm) and those that hand tables out."""

from typing import Any

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect
from django.template.response import TemplateResponse
from django.urls import URLPattern, path, re_path
from django.utils.http import content_disposition_header
from django.utils.timesince import timesince
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from ops.language.sentences import sentence
from ops.language.stored import recall
from ops.people.access import access_of
from ops.people.by_area import ByArea
from ops.people.guard import area_of_row, needs, require
from ops.sheets.schema import TABLES, to_tables
from ops.track.models import Area
from ops.track.store import unchecked_draft
from ops.track_words import noun
from ops.uploads import steps
from ops.uploads.forms import UploadForm
from ops.uploads.models import State, Upload
from twin.kernel.texts import say

_TOLD = ("changes", "moves", "notes", "doubts")
_FORM = r"(?P<form>csv|xlsx)"


@admin.register(Upload)
class UploadAdmin(ByArea, admin.ModelAdmin[Upload]):
    needs = "track"
    area_id_at = "area"
    list_display = ["name", "area", "state", "by", "age"]
    actions = None

    @admin.display(description=gettext_lazy("Age"), ordering="-created")
    def age(self, upload: Upload) -> str:
        return timesince(upload.created)  # a new area has no time zone yet

    def get_queryset(self, request: HttpRequest) -> QuerySet[Upload]:
        return super().get_queryset(request).defer("network")

    def has_change_permission(self, request: HttpRequest, obj: Upload | None = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Upload | None = None) -> bool:
        return False

    def get_urls(self) -> list[URLPattern]:
        guard, somewhere = self.admin_site.admin_view, needs("track", "any")
        in_area = needs("track", area_of_row(Area, "slug"))
        return [
            path("<int:pk>/progress/", guard(somewhere(self.progress_view)), name="intake_progress"),
            re_path(rf"^line\.{_FORM}$", guard(somewhere(self.template_view)), name="intake_template"),
            path("export/<int:pk>/", guard(in_area(self.export_view)), name="intake_export"),
            re_path(
                rf"^export/(?P<pk>\d{{1,9}})/(?P<table>\w+)\.{_FORM}$",
                guard(in_area(self.table_view)),
                name="intake_table",
            ),
            *super().get_urls(),
        ]

    def add_view(self, request: HttpRequest, form_url: str = "", extra_context: Any = None) -> HttpResponse:
        if not self.has_add_permission(request):
            raise PermissionDenied
        sent = (request.POST, request.FILES) if request.method == "POST" else ()
        form = UploadForm(*sent, initial=request.GET.dict(), access=access_of(request))
        if form.is_valid():
            upload = form.upload(request.user.get_username())
            try:
                steps.receive(upload, form.cleaned_data["file"].chunks())
                return redirect("admin:intake_upload_change", upload.pk)
            except OSError as error:
                form.add_error(
                    "file", _("The server could not keep the file ({reason}).").format(reason=error.strerror)
                )
        return self._page(request, "choose", _("Import track data"), form=form, step=1)

    def change_view(
        self, request: HttpRequest, object_id: str, form_url: str = "", extra_context: Any = None
    ) -> HttpResponse:
        upload = self._upload(request, object_id)
        area = Area.objects.filter(slug=upload.area).first()
        if request.method == "POST":
            return self._act(request, upload)
        page = "review" if upload.state == State.READY else "progress"
        again = {"area": area.pk if area else "", "slug": "" if area else upload.area, "timezone": upload.timezone}
        context: dict[str, Any] = {"upload": upload, "area": area, "again": again, "progress": _progress(upload)}
        if upload.preview:
            context["told"] = {key: recall(upload.preview, key) for key in _TOLD if key in upload.preview}
            context["counts"] = [(noun(key), count) for key, count in upload.preview["counts"]]
        return self._page(request, page, str(upload), step=3 if upload.preview else 2, **context)

    def _act(self, request: HttpRequest, upload: Upload) -> HttpResponse:
        if "discard" in request.POST:
            steps.discard(upload)
            messages.info(request, _("{name} was discarded.").format(name=upload.name))
            return redirect("admin:intake_upload_add")
        if (attempt := request.POST.get("confirm", "")).isdecimal() and len(attempt) < 10:
            if upload.is_new:
                require(request, "track", None)
            if area := steps.store(upload, int(attempt), request.user.get_username()):
                messages.success(
                    request,
                    _("{name} is in the draft of {area}. Dispatchers do not see it yet.").format(
                        name=upload.name, area=area
                    ),
                )
                return redirect("admin:track_area_publish", area.pk)
            messages.warning(
                request, _("The draft has changed since that preview, so nothing was stored. Review it again.")
            )
        steps.read_again(upload)
        return redirect("admin:intake_upload_change", upload.pk)

    def progress_view(self, request: HttpRequest, pk: int) -> HttpResponse:
        return JsonResponse(_progress(self._upload(request, str(pk))))

    def template_view(self, request: HttpRequest, form: str) -> HttpResponse:
        from ops.sheets.writing import template  # brings openpyxl, which is slow to load

        return _download(template(form), "line", form)

    def export_view(self, request: HttpRequest, pk: int) -> HttpResponse:
        area = get_object_or_404(Area, pk=pk)
        draft = unchecked_draft(area)
        tables = [(TABLES[name], len(rows)) for name, rows in to_tables(draft).items()] if draft else []
        return self._page(request, "export", _("Spreadsheets of {area}").format(area=area), area=area, tables=tables)

    def table_view(self, request: HttpRequest, pk: str, table: str, form: str) -> HttpResponse:
        from ops.sheets.writing import export

        area = get_object_or_404(Area, pk=pk)
        if table not in TABLES and (table, form) != ("all", "xlsx"):
            raise Http404
        if not (draft := unchecked_draft(area)):
            return redirect("admin:intake_export", area.pk)
        if table == "all":
            return _download(export(draft, form), area.slug, form)
        return _download(export(draft, form, table), f"{area.slug}-{table}", form)

    def _upload(self, request: HttpRequest, object_id: str) -> Upload:
        if not self.has_view_permission(request):
            raise PermissionDenied
        if not (upload := self.get_object(request, object_id)):
            raise Http404
        steps.nudge(upload)
        return upload

    def _page(self, request: HttpRequest, name: str, title: str, **context: object) -> HttpResponse:
        context |= {**self.admin_site.each_context(request), "title": title}
        return TemplateResponse(request, f"admin/intake/{name}.html", context)


def _progress(upload: Upload) -> dict[str, object]:
    words = upload.said("words") or say("Waiting for the worker")
    if upload.is_silent:
        words = (
            say("The worker stopped while reading this file, perhaps for lack of memory. Nothing was stored.")
            if upload.state == State.READING
            else say("No worker has taken this file yet. Check that Blockpost’s slow worker is running.")
        )
    busy = upload.state in (State.WAITING, State.READING)
    return {"busy": busy, "done": upload.done, "words": sentence(words), "silent": upload.is_silent}


def _download(content: bytes, name: str, form: str) -> HttpResponse:
    from ops.sheets.writing import MEDIA_TYPES

    saved_as = content_disposition_header(True, f"{name}.{form}")
    return HttpResponse(content, MEDIA_TYPES[form], headers={"Content-Disposition": saved_as})
