"""Looking a place up before a train is put there. It needs the track alone, and changes nothing."""

from datetime import datetime
from functools import lru_cache

import msgspec
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_safe

from ops.people.guard import needs
from ops.track.models import Revision
from twin.kernel.outcome import Json, Refusal
from twin.kernel.texts import say, spread
from twin.track.file import load_network
from twin.track.graph import Graph
from twin.track.network import in_plain_words
from twin.track.places import Place, candidates, one_for_each_joint
from twin.track.towards import towards


@require_safe
@needs("locate")
def look_up(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    """The query is a location. Every place that it may mean, with the words for each way that a train can face."""
    revision = get_object_or_404(Revision.objects.defer("network"), area__slug=slug, number=number)
    graph = _graph(revision.pk, revision.created)
    try:
        spots = one_for_each_joint(graph, candidates(graph, msgspec.convert(request.GET.dict(), Place, strict=False)))
    except msgspec.ValidationError as error:
        return JsonResponse(spread({"ok": False, "detail": say("{problem}.", problem=in_plain_words(error))}))
    except Refusal as refusal:
        return JsonResponse(spread({"ok": False, "detail": refusal.detail}))
    return JsonResponse({"ok": True, "places": [_place(graph, *spot) for spot in spots]})


def _place(graph: Graph, track: str, offset: float) -> Json:
    ways = {"up": towards(graph, (track, offset, True)), "down": towards(graph, (track, offset, False))}
    return {"front": {"track": track, "offset": offset}, "towards": ways}


@lru_cache(maxsize=8)
def _graph(revision_id: int, created: datetime) -> Graph:
    """`created` is in the key because a rolled-back revision's id is used again."""
    return Graph(load_network(Revision.objects.get(pk=revision_id).network))
