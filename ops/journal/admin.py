"""A read-only view of what the twin recorded, its own faults included."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy

from ops.journal.models import Record
from ops.language.times import in_areas_zone
from ops.people.by_area import ByArea


class ReadOnlyAdmin(ByArea, admin.ModelAdmin[Any]):
    """For rows that have a time `at`, newest first."""

    needs = "manage"
    ordering = ["-pk"]
    show_full_result_count = False
    time = in_areas_zone("at", gettext_lazy("When"))

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


@admin.register(Record)
class RecordAdmin(ReadOnlyAdmin):
    list_display = ["time", "area", "kind", "subject", "data", "position"]
    list_filter = ["area", "kind"]
    search_fields = ["subject"]
