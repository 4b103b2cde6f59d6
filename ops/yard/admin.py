"""The rules that switch sensors between push and query."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy

from ops.language.sentences import sentence
from ops.people.as_seen import AsSeen
from ops.people.by_area import ByArea
from ops.yard.models import SensorRule


@admin.register(SensorRule)
class SensorRuleAdmin(ByArea, AsSeen):
    needs = "track"
    list_display = ["sensor", "area", "wording", "answer"]
    list_filter = ["area"]
    ordering = ["area", "sensor"]

    @admin.display(description=gettext_lazy("Rule"))
    def wording(self, rule: SensorRule) -> str:
        return sentence(rule.wording)

    def save_model(self, request: HttpRequest, obj: SensorRule, form: Any, change: bool) -> None:
        obj.answer = ""  # whoever saves a rule expects it to take effect now
        super().save_model(request, obj, form, change)
