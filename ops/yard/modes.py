"""Switching sensors by rule. A rule speaks only when its answer changes, so a dispatcher's choice holds until then."""

from datetime import datetime
from zoneinfo import ZoneInfo

from django.db import transaction

from ops.journal import live
from ops.journal.entries import append
from ops.journal.lease import ring_if_possible
from ops.yard.models import SensorRule

BY = "sensor rule"


def follow_rules(now: float) -> None:
    for rule in SensorRule.objects.select_related("area"):
        # Without a live twin the visibility is not known, which must not pass for clear weather.
        if (state := live.headlines(rule.area_id, "visibility")) and follow(rule, now, state["visibility"]):
            ring_if_possible(rule.area_id)


def follow(rule: SensorRule, now: float, visibility: float | None) -> bool:
    """True if a command was journaled."""
    mode = rule.mode_for(datetime.fromtimestamp(now, ZoneInfo(rule.area.timezone)).time(), visibility)
    if mode == rule.answer:
        return False
    with transaction.atomic():
        if not SensorRule.objects.filter(pk=rule.pk, answer=rule.answer).update(answer=mode):
            return False
        note = f"By rule: {rule.wording}."
        order = {"type": "sensor.mode", "sensor": rule.sensor, "mode": mode, "note": note}
        append(rule.area_id, [order | {"by": BY, "automatic": True}])
    rule.answer = mode
    return True
