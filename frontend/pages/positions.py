"""A train's history, and the statistics of agreement with the CTC."""

import math
from datetime import date, datetime, timedelta
from typing import Any
from urllib.parse import urlencode
from zoneinfo import ZoneInfo

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from frontend.pages.periods import Days, Times
from ops.history import diagnosis
from ops.history.agreement import Row, agreement
from ops.history.positions import History, trains_with_history
from ops.history.trust import findings, trust
from ops.people.guard import needs
from ops.track.models import Area
from ops.track.store import live_graph

ROWS = 200
_PRESETS = {1: _("Today"), 7: _("7 days"), 30: _("30 days")}
_CHARTS = {"train": _("Train"), "block": _("Block"), "day": _("Day")}
_DIRECTIONS = {"up": _("up"), "down": _("down")}
_SOURCES = {"onboard": _("On board"), "gnss": "GNSS", "manual": _("Placed"), "ctc": "CTC"}
_STANDINGS = {
    "suspect": _("Suspect"),
    "disagrees": _("Disagrees"),
    "never": _("Never compared"),
    "few": _("Too little data"),
    "reliable": _("Agrees"),
}


@require_safe
@needs("watch")
@never_cache
def history(request: HttpRequest, slug: str) -> HttpResponse:
    area = get_object_or_404(Area, slug=slug)
    trains = sorted(trains_with_history(area), key=lambda name: (len(name), name))
    train = request.GET.get("train") or next(iter(trains), "")
    form = Times(request.GET)
    context: dict[str, Any] = {"area": area, "trains": trains, "train": train, "form": form}
    if math.isfinite(settings.KEEP_POSITIONS_DAYS):
        context["kept_days"] = int(settings.KEEP_POSITIONS_DAYS)
    with timezone.override(area.timezone):
        if form.is_valid() and train in trains:
            start, end = form.seconds()
            try:
                page = History(area, train, start, end).page(ROWS, request.GET.get("after"), newest_first=True)
            except ValueError:
                form.add_error(None, _("This link to older positions is damaged. Press Show to start again."))
            else:
                export = {"train": train, "from": start, "to": end}
                context |= {
                    "positions": [_for_reading(position, area) for position in page.positions],
                    "older": page.next,
                    "export": urlencode({name: value for name, value in export.items() if value}),
                }
        return render(request, "frontend/history.html", context, status=400 if form.errors else 200)


@require_safe
@needs("watch")
@never_cache
def statistics(request: HttpRequest, slug: str) -> HttpResponse:
    area = get_object_or_404(Area, slug=slug)
    if not area.live_revision_id:
        return render(request, "frontend/unpublished.html", {"area": area})
    today = datetime.now(ZoneInfo(area.timezone)).date()
    presets = {days: {"start": str(today - timedelta(days - 1)), "end": str(today)} for days in _PRESETS}
    period = {name: request.GET.get(name) or default for name, default in presets[7].items()}
    form = Days(period)
    links = [(_PRESETS[days], urlencode(preset), preset == period) for days, preset in presets.items()]
    context: dict[str, Any] = {"area": area, "form": form, "presets": links}
    if form.is_valid():
        found = agreement(area, *form.days())
        charts = {
            "train": [_bar(row) for row in found.trains],
            "block": [_bar(row) for row in found.blocks],
            "day": [_bar(_day(day, count)) for day, count in sorted(found.days.items())],
        }
        context |= {
            "verdict": trust(found),
            "findings": findings(found, live_graph(area)),
            "charts": charts if found.days else None,
            "charted": [(by, _CHARTS[by], rows) for by, rows in charts.items()],
            "method": diagnosis,
        }
    return render(request, "frontend/statistics.html", context, status=400 if form.errors else 200)


def _for_reading(position: dict[str, Any], area: Area) -> dict[str, Any]:
    speed, gap = position["speed"], position["gap"]
    off = _("%(metres)s m beyond it") if gap and gap > 0 else _("%(metres)s m short of it")
    return position | {
        "way": _DIRECTIONS.get(position["direction"]),
        "time": datetime.fromtimestamp(position["at"], ZoneInfo(area.timezone)),
        "source": _SOURCES.get(position["source"], position["source"]),
        "speed": "" if speed is None else f"{speed * 3.6:.0f} km/h",
        "gap": "" if gap is None else off % {"metres": round(abs(gap))},
    }


def _day(day: date, count: diagnosis.Count) -> Row:
    return Row(str(day), count, "never" if not count.compared else "reliable" if count.on_target else "disagrees")


def _bar(row: Row) -> dict[str, Any]:
    count = row.count
    figures = {**count._asdict(), "disagreed": count.disagreed, "percent": count.percent}
    excused = row.standing == "reliable" and not count.on_target
    label = _("Otherwise agrees") if excused else _STANDINGS[row.standing]
    plainly = row.standing == "reliable" and count.on_target
    return {"name": row.name, "standing": row.standing, "label": label, "plainly_agrees": plainly, **figures}
