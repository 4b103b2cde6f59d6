"""What every page of a draft shares: it works within one area."""

from typing import Any

from django.contrib import admin, messages
from django.db.models import ForeignKey
from django.http import HttpRequest, HttpResponse, QueryDict
from django.template.response import TemplateResponse
from django.urls import reverse
from django.utils.html import format_html

from ops.track.models import Area


class WithinArea(admin.options.BaseModelAdmin[Any]):
    """Offers only the tracks and switches of the area being edited: every area may have a `t1`."""

    def formfield_for_foreignkey(self, db_field: ForeignKey[Any, Any], request: HttpRequest, **kwargs: Any) -> Any:
        area = getattr(request, "draft_area", None)
        table: Any = db_field.related_model
        if table is Area:
            # Disabled, not read-only, so that the form still checks that an id is free in this area.
            kwargs |= {"initial": area, "disabled": True}
        else:
            kwargs["queryset"] = table.objects.filter(area=area).order_by("code")
        return super().formfield_for_foreignkey(db_field, request, **kwargs)

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        field: Any = super().formfield_for_dbfield(db_field, request, **kwargs)
        if db_field.is_relation:
            field.widget = getattr(field.widget, "widget", field.widget)  # without Django's four icons beside it
        return field


class DraftInline(WithinArea, admin.TabularInline[Any, Any]):
    extra = 0


class DraftAdmin(WithinArea, admin.ModelAdmin[Any]):
    list_filter = ["area"]
    search_fields = ["code"]

    def changeform_view(
        self, request: HttpRequest, object_id: str | None = None, *args: Any, **kwargs: Any
    ) -> HttpResponse:
        if object_id is None:
            area = _chosen_area(request)
            if area is None and self.has_add_permission(request):
                title = f"Add a {self.opts.verbose_name} to which area?"
                context = {**self.admin_site.each_context(request), "title": title, "areas": Area.objects.all()}
                return TemplateResponse(request, "admin/track/choose_area.html", context)
        else:
            area = getattr(self.get_object(request, object_id), "area", None)
        request.draft_area = area  # type: ignore[attr-defined]
        return super().changeform_view(request, object_id, *args, **kwargs)

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        remind_to_publish(request, obj.area)

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        super().delete_model(request, obj)
        remind_to_publish(request, obj.area)

    def delete_queryset(self, request: HttpRequest, queryset: Any) -> None:
        for area in Area.objects.filter(pk__in=queryset.values("area")):
            remind_to_publish(request, area)
        super().delete_queryset(request, queryset)


def remind_to_publish(request: HttpRequest, area: Area) -> None:
    link = reverse("admin:track_area_publish", args=[area.pk])
    text = 'This is the draft. Dispatchers see no change until you <a href="{}">review and publish {}</a>.'
    messages.warning(request, format_html(text, link, area))


def _chosen_area(request: HttpRequest) -> Area | None:
    """The one asked for, the one the list was filtered by, or the only one."""
    chosen = request.GET.get("area") or QueryDict(request.GET.get("_changelist_filters")).get("area__id__exact") or ""
    areas = Area.objects.filter(pk=chosen) if chosen.isdecimal() else Area.objects.all()
    return areas.first() if areas.count() == 1 else None
