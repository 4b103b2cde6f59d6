"""A page for each kind of element."""

from typing import Any

from django.contrib import admin
from django.db.models import JSONField, QuerySet
from django.forms import Textarea
from django.http import HttpRequest
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from ops.editor.draft import DraftAdmin, DraftInline
from ops.track import models


class KilometreBreaks(DraftInline):
    model = models.KilometreBreak


class SwitchPaths(DraftInline):
    model = models.SwitchPath
    min_num = 1


class Flanks(DraftInline):
    model = models.Flank
    fk_name = "switch"


class Spans(DraftInline):
    model = models.Span
    min_num = 1


class Platforms(DraftInline):
    model = models.Platform
    fields = ["code", "track", "start", "end"]


@admin.register(models.Track)
class TrackAdmin(DraftAdmin):
    list_display = ["code", "name", "length", "line", "km_start", "km_end", "speed_limit", "area"]
    list_filter = ["area", "line"]
    search_fields = ["code", "name", "line"]
    fields = ["area", "code", "name", "length", "speed_limit", "line", ("km_start", "km_end"), "geometry"]
    formfield_overrides = {JSONField: {"widget": Textarea({"rows": 3, "cols": 80})}}
    inlines = [KilometreBreaks]


@admin.register(models.Link)
class LinkAdmin(DraftAdmin):
    list_display = ["__str__", "area"]
    list_select_related = ["area", "track", "other_track"]
    search_fields = ["track__code", "other_track__code"]
    fields = ["area", ("track", "end"), ("other_track", "other_end")]


@admin.register(models.BufferStop)
class BufferStopAdmin(DraftAdmin):
    list_display = ["__str__", "area"]
    list_select_related = ["area", "track"]
    search_fields = ["track__code"]
    fields = ["area", ("track", "end")]


@admin.register(models.Switch)
class SwitchAdmin(DraftAdmin):
    list_display = ["code", "positions", "area"]
    search_fields = ["code", "paths__track__code", "paths__other_track__code"]
    inlines = [SwitchPaths, Flanks]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).prefetch_related("paths__track", "paths__other_track")

    @admin.display(description=gettext_lazy("Positions"))
    def positions(self, switch: models.Switch) -> str:
        return "; ".join(
            f"{p.position}: " + (f"{p.track}:{p.end} – {p.other_track}:{p.other_end}" if p.track else _("nowhere"))
            for p in switch.paths.all()
        )


@admin.register(models.Block)
class BlockAdmin(DraftAdmin):
    list_display = ["code", "detection", "covers", "area"]
    list_filter = ["area", "detection"]
    search_fields = ["code", "spans__track__code"]
    inlines = [Spans]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).prefetch_related("spans__track")

    @admin.display(description=gettext_lazy("Covers"))
    def covers(self, block: models.Block) -> str:
        return "; ".join(map(str, block.spans.all()))


@admin.register(models.Beacon)
class BeaconAdmin(DraftAdmin):
    list_display = ["code", "track", "offset", "area"]
    search_fields = ["code", "track__code"]


@admin.register(models.Signal)
class SignalAdmin(DraftAdmin):
    list_display = ["code", "name", "track", "offset", "direction", "area"]
    list_filter = ["area", "direction"]
    search_fields = ["code", "name", "track__code"]
    fields = ["area", "code", "name", "track", "offset", "direction"]


@admin.register(models.Station)
class StationAdmin(DraftAdmin):
    list_display = ["code", "name", "platform_ids", "area"]
    search_fields = ["code", "name"]
    inlines = [Platforms]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).prefetch_related("platforms")

    @admin.display(description=gettext_lazy("Platforms"))
    def platform_ids(self, station: models.Station) -> str:
        return ", ".join(platform.code for platform in station.platforms.all())


@admin.register(models.YardSensor)
class YardSensorAdmin(DraftAdmin):
    list_display = ["code", "kind", "track", "offset", "direction", "range", "mode", "scale", "area"]
    list_filter = ["area", "kind", "mode"]
    search_fields = ["code", "track__code"]


@admin.register(models.Vehicle)
class VehicleAdmin(DraftAdmin):
    list_display = ["code", "length", "axles", "max_speed", "acceleration", "braking", "area"]
