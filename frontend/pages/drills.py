"""The Drills page, and what every page of a training area asks about it."""

from datetime import UTC, datetime
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from frontend.pages import drill_words as words
from ops.drills import areas, orders
from ops.drills.models import Training
from ops.people.access import access_of
from ops.people.guard import needs
from ops.track.models import Area
from ops.track.store import live_graph
from twin.simulator.drills.faults import KINDS, why_never
from twin.simulator.drills.places import detected_blocks
from twin.simulator.drills.scripts import DRILLS, why_not_here
from twin.simulator.world.berths import berths
from twin.simulator.world.fleet import trains_of

LISTED = 100  # debriefs


def _training(slug: str) -> Training:
    return get_object_or_404(Training.objects.select_related("area", "source").defer("bookmark"), area__slug=slug)


@require_safe
@needs("watch")
@never_cache
def drills(request: HttpRequest, slug: str) -> HttpResponse:
    area = get_object_or_404(Area, slug=slug)
    if not area.simulated:
        copy = Training.objects.filter(source=area).first()
        return render(request, "frontend/drills_offer.html", {"area": area, "copy": copy and copy.area})
    training, graph = _training(slug), live_graph(area)
    blocks, trains = detected_blocks(graph), [train.id for train in trains_of(graph.network)]
    subjects = dict.fromkeys(("circuit", "trolley"), blocks) | dict.fromkeys(("read_back", "radio"), trains)
    subjects["runaway"] = [berth.vehicle.id for berth in berths(graph)]
    context = {
        "area": area,
        "training": training,
        "now": _now(request, training),
        "drills": [(name, words.DRILLS[name], words.REASONS.get(why_not_here(graph, name) or "")) for name in DRILLS],
        "faults": [
            (kind, words.FAULTS[kind], subjects.get(kind), words.REASONS.get(why_never(graph, kind) or ""))
            for kind in KINDS
        ],
    }
    return render(request, "frontend/drills.html", context)


def _in_hand(training: Training) -> dict[str, Any] | None:
    if training.state != "running" or not (drill := training.status.get("drill")):
        return None
    steps = [{"text": words.STEPS[step], "done": bool(at)} for step, at in drill["steps"]]
    following = words.STEPS.get(training.status.get("next") or "")
    return {"title": words.DRILLS[drill["name"]].title, "steps": steps, "next": following}


def _now(request: HttpRequest, training: Training) -> str:
    """The part of the Drills page that changes by itself."""
    assert training.area
    faults = training.status.get("faults", ()) if training.state == "running" else ()
    past = training.drills.exclude(ending="running").values_list("pk", "name", "started", "ending")[:LISTED]
    context = {
        "area": training.area,
        "training": training,
        "state": words.STATES[training.state],
        "drill": _in_hand(training),
        "faults": [(kind, words.FAULTS[kind].title, subject, struck) for kind, subject, struck in faults],
        "past": [
            (number, words.DRILLS[name].title, datetime.fromtimestamp(at, UTC), words.ENDINGS[ending])
            for number, name, at, ending in past
        ],
    }
    with timezone.override(training.area.timezone):
        return render_to_string("frontend/drills_now.html", context, request)


@require_safe
@needs("watch")
@never_cache
def status(request: HttpRequest, slug: str) -> JsonResponse:
    """A trainee learns that a drill is on, and not what has been broken."""
    training = _training(slug)
    drill, instructs = _in_hand(training), access_of(request).may("instruct", slug)
    last = training.drills.filter(area=training.area).exclude(ending="running").values_list("pk", flat=True).first()
    if training.state != "running":
        headline = str(words.STATES[training.state])
    elif not drill:
        headline = ""
    elif instructs and drill["next"]:
        headline = _("%(title)s. Next: %(next)s.") % drill
    else:
        headline = _("A drill is in progress.")
    answer = {
        "generation": training.area_id,
        "state": training.state,
        "drilling": bool(drill),
        "headline": headline,
        "debrief": reverse("frontend:debrief", args=[slug, last]) if last and not drill else None,
        "trains": training.status.get("trains", []),
        "said": training.status.get("said", []),
    }
    return JsonResponse(answer | ({"now": _now(request, training)} if "now" in request.GET else {}))


@needs("instruct")
@require_POST
def manage(request: HttpRequest, slug: str) -> HttpResponse:
    action, by, area = request.POST.get("do"), request.user.get_username(), get_object_or_404(Area, slug=slug)
    if action == "make" and not area.simulated:
        if area.live_revision_id is None:
            messages.error(request, _("Publish the track data first."))
        elif made := areas.copy_for_training(area, by).area:
            slug = made.slug
    elif action in ("start", "stop"):
        areas.set_running(_training(slug), action == "start")
    elif action == "reset":
        areas.reset(_training(slug), by)
    elif action == "remove":
        areas.remove(_training(slug))
        return redirect("frontend:areas")
    else:
        messages.error(request, words.REASONS["unknown"])
    return redirect("frontend:drills", slug)


@needs("instruct")
@require_POST
def order(request: HttpRequest, slug: str) -> HttpResponse:
    return _give(request, slug, request.POST.get("do", ""))


@needs("dispatch")
@require_POST
def call(request: HttpRequest, slug: str) -> HttpResponse:
    return _give(request, slug, "call")


def _give(request: HttpRequest, slug: str, do: str) -> JsonResponse:
    given = do, request.POST.get("kind", ""), request.POST.get("subject", "").strip()
    sound = all(len(word) <= 200 and word.isprintable() for word in given)
    answer = orders.give(_training(slug), request.user.get_username(), *given) if sound else "unknown"
    return JsonResponse({"ok": answer == "ok", "detail": words.REASONS.get(answer, "")})
