"""A read-only view of what the twin recorded, its own faults included."""

from typing import Any

from django.contrib import admin
from django.utils.translation import gettext_lazy

from ops.journal.models import Record
from ops.language.times import in_areas_zone
from ops.people.by_area import ReadOnlyByArea


class ReadOnlyAdmin(ReadOnlyByArea, admin.ModelAdmin[Any]):
    """For rows that have a time `at`, newest first."""

    needs = "manage"
    ordering = ["-pk"]
    show_full_result_count = False
    time = in_areas_zone("at", gettext_lazy("When"))


@admin.register(Record)
class RecordAdmin(ReadOnlyAdmin):
    list_display = ["time", "area", "kind", "subject", "data", "position"]
    list_filter = ["area", "kind"]
    search_fields = ["subject"]
