"""A drill's debrief, on screen and on paper."""

from datetime import UTC, datetime

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from frontend.pages import drill_words as words
from ops.drills.models import Drill
from ops.people.guard import needs, require
from twin.simulator.drills.debrief import MOST_ROWS, Train


def _span(start: float | None, end: float | None) -> str:
    """As minutes and seconds; a dash if either never came."""
    if start is None or end is None:
        return "–"
    minutes, seconds = divmod(abs(round(end - start)), 60)
    return f"{'−' * (round(end - start) < 0)}{minutes}:{seconds:02}"


def _time(at: float | None) -> datetime | None:
    return None if at is None else datetime.fromtimestamp(at, UTC)


def _added(train: Train) -> int | None:
    return None if train.before is None or train.after is None else max(train.after - train.before, 0)


@require_safe
@needs("watch")
@never_cache
def debrief(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    drill = get_object_or_404(Drill, training__area__slug=slug, pk=number)
    if drill.ending == "running":
        require(request, "instruct", slug)  # it says what has been broken
    area, report = drill.training.area, drill.debrief
    assert area
    added = [seconds for train in report.trains.values() if (seconds := _added(train)) is not None]
    context = {
        "area": area,
        "report": report,
        "described": words.DRILLS[report.drill],
        "ending": words.ENDINGS[drill.ending],
        "playable": drill.area_id == area.pk,
        "started": _time(report.started),
        "took": _span(report.struck or report.started, report.until),
        "done": sum(at is not None for at in report.steps.values()),
        "delay": _span(0, sum(added) if added else None),
        "collided": _time(report.collided),
        "cut": max(len(report.refused), len(report.alarms), len(report.warrants), len(report.said)) >= MOST_ROWS,
        "steps": [(words.STEPS[step], _time(at), _span(report.struck, at)) for step, at in report.steps.items()],
        "faults": [
            (words.FAULTS[f.kind].title, f.subject, _time(f.struck), _time(f.struck and f.cleared))
            for f in report.faults
        ],
        "refused": [(_time(refused.at), refused) for refused in report.refused],
        "alarms": [
            (_time(a.raised), a.detail, _span(a.raised, a.acknowledged), a.shelved and _span(a.raised, a.shelved))
            for a in report.alarms
        ],
        "warrants": [
            (
                name,
                warrant,
                _time(warrant.steps.get("proposed")),
                _span(warrant.steps.get("proposed"), warrant.steps.get("in_force")),
                _span(warrant.steps.get("in_force"), warrant.steps.get("completed")),
            )
            for name, warrant in report.warrants.items()
        ],
        "trains": [
            (name, train.service, [_span(0, s) for s in (train.before, train.after, _added(train), train.stood)])
            for name, train in report.trains.items()
        ],
        "said": [(_time(at), train, text) for at, train, text in report.said],
    }
    with timezone.override(area.timezone):
        return render(request, "frontend/debrief.html", context)
