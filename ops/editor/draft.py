"""What every page of a draft shares: it works within one area."""

from typing import Any

from django.contrib import admin, messages
from django.db.models import ForeignKey, QuerySet
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _

from ops import track_words
from ops.editor.links import KEYS, Pages
from ops.people.as_seen import AsSeen
from ops.people.by_area import ByArea
from ops.track import rows
from ops.track.checking import check
from ops.track.history import noting
from ops.track.models import Area
from twin.kernel.texts import say


class WithinArea(ByArea):
    """Offers only the tracks and switches of the area being edited: every area may have a `t1`."""

    needs = "track"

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
    area_id_at = None
    extra = 0


class DraftAdmin(WithinArea, AsSeen):
    list_filter = ["area"]
    search_fields = ["code"]
    change_form_template = "admin/track/element.html"

    class Media:
        css = {"all": ["track/admin.css"]}

    def changeform_view(
        self, request: HttpRequest, object_id: str | None = None, *args: Any, **kwargs: Any
    ) -> HttpResponse:
        if object_id is None:
            area = _chosen_area(request, self.areas(request))
            if area is None and self.has_add_permission(request):
                title = _("Add a {noun} to which area?").format(noun=self.opts.verbose_name)
                context = {**self.admin_site.each_context(request), "title": title, "areas": self.areas(request)}
                return TemplateResponse(request, "admin/track/choose_area.html", context)
        else:
            element = self.get_object(request, object_id)
            area = getattr(element, "area", None)
        request.draft_area = area  # type: ignore[attr-defined]
        if request.method != "POST" or area is None:
            return super().changeform_view(request, object_id, *args, **kwargs)
        noun = track_words.noun(self.opts.verbose_name_raw)
        what = say("Changed {noun} {name}", noun=noun, name=element) if object_id else say("Added a {noun}", noun=noun)
        with noting(area, request.user.get_username(), what):
            return super().changeform_view(request, object_id, *args, **kwargs)

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any) -> Any:
        area, table = getattr(request, "draft_area", None), KEYS[self.model]
        context |= {"area": area, "table": table}
        if area and context["original"]:
            # The form's own copy may hold an id that was refused.
            own = (table, str(self.model.objects.get(pk=context["original"].pk)))
            checked, pages = check(rows.read(area)), Pages(area)
            for key, found in (("own_errors", checked.errors), ("own_warnings", checked.warnings)):
                context[key] = pages.findings(f for f in found if (f.table, f.subject) == own)
        return super().render_change_form(request, context, *args, **kwargs)

    def history_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> HttpResponse:
        element = self.get_object(request, object_id)
        if element is None or not self.has_view_permission(request):
            return super().history_view(request, object_id, extra_context)
        return history_of(element.area, element=f"{KEYS[self.model]}:{element}")

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        remind_to_publish(request, obj.area)

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        what = say("Deleted {noun} {name}", noun=track_words.noun(self.opts.verbose_name_raw), name=obj)
        with noting(obj.area, request.user.get_username(), what):
            super().delete_model(request, obj)
        remind_to_publish(request, obj.area)

    def delete_queryset(self, request: HttpRequest, queryset: Any) -> None:
        for area in Area.objects.filter(pk__in=queryset.values("area")):
            with noting(
                area, request.user.get_username(), say("Deleted {nouns}", nouns=track_words.noun(KEYS[self.model]))
            ):
                super().delete_queryset(request, queryset.filter(area=area))
            remind_to_publish(request, area)


def history_of(area: Area, **filters: str) -> HttpResponse:
    return redirect(reverse("admin:track_change_changelist", query={"area__id__exact": area.pk, **filters}))


def remind_to_publish(request: HttpRequest, area: Area) -> None:
    link = reverse("admin:track_area_publish", args=[area.pk])
    text = _('This is the draft. Dispatchers see no change until you <a href="{link}">review and publish {area}</a>.')
    messages.warning(request, format_html(text, link=link, area=area))


def _chosen_area(request: HttpRequest, own: QuerySet[Area]) -> Area | None:
    """The one asked for, the one the list was filtered by, or the only one."""
    chosen = request.GET.get("area") or QueryDict(request.GET.get("_changelist_filters")).get("area__id__exact") or ""
    areas = own.filter(pk=chosen) if chosen.isdecimal() else own
    return areas.first() if areas.count() == 1 else None
