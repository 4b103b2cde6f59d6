"""A read-only view of what the twin recorded, its own faults included."""

from datetime import UTC, datetime

from django.contrib import admin
from django.http import HttpRequest

from ops.journal.models import Record


@admin.register(Record)
class RecordAdmin(admin.ModelAdmin[Record]):
    list_display = ["time", "area", "kind", "subject", "data", "position"]
    list_filter = ["area", "kind"]
    search_fields = ["subject"]
    ordering = ["-pk"]
    show_full_result_count = False

    @admin.display(description="time (UTC)", ordering="at")
    def time(self, record: Record) -> str:
        return f"{datetime.fromtimestamp(record.at, UTC):%Y-%m-%d %H:%M:%S}"

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Record | None = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Record | None = None) -> bool:
        return False
