"""The register as stored, hashes and all. Nobody may edit it."""

from django.contrib import admin

from ops.journal.admin import ReadOnlyAdmin
from ops.register.models import Entry


@admin.register(Entry)
class EntryAdmin(ReadOnlyAdmin):
    list_display = ["number", "time", "area", "by", "step", "subject", "text"]
    list_filter = ["area"]
    search_fields = ["subject", "train", "text"]
