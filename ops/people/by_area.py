"""What every admin class builds on: it names a right, and shows only the areas where the person has it."""

from typing import Any

from django.contrib import admin
from django.db.models import ForeignKey, QuerySet
from django.http import HttpRequest

from ops.people.access import access_of
from ops.people.roles import Right
from ops.track.models import Area


class _OwnAreas(admin.RelatedFieldListFilter):
    def field_choices(self, field: Any, request: HttpRequest, model_admin: Any) -> Any:
        return [(area.pk, str(area)) for area in model_admin.areas(request)]

    def has_output(self) -> bool:
        return bool(self.lookup_val) or super().has_output()  # or Django would ignore a link's filter


class ByArea(admin.options.BaseModelAdmin[Any]):
    needs: Right
    area_id_at: str | None = "area__slug"  # None for rows that are reached only through their parent

    def areas(self, request: HttpRequest) -> QuerySet[Area]:
        return access_of(request).areas(self.needs)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        rows = super().get_queryset(request)
        if self.area_id_at is None or access_of(request).may(self.needs, None):
            return rows
        return rows.filter(**{f"{self.area_id_at}__in": self.areas(request).values("slug")})

    def get_list_filter(self, request: HttpRequest) -> Any:
        return [("area", _OwnAreas) if each == "area" else each for each in getattr(self, "list_filter", ())]

    def formfield_for_foreignkey(self, db_field: ForeignKey[Any, Any], request: HttpRequest, **kwargs: Any) -> Any:
        if db_field.related_model is Area:
            kwargs["queryset"] = self.areas(request)
        return super().formfield_for_foreignkey(db_field, request, **kwargs)

    def allows(self, request: HttpRequest) -> bool:
        """A row of another area is not found, so the row itself need not be asked about."""
        return access_of(request).may_somewhere(self.needs)

    def has_module_permission(self, request: HttpRequest) -> bool:
        return self.allows(request)

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.allows(request)

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.allows(request)

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.allows(request)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.allows(request)


class ReadOnlyByArea(ByArea):
    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False
