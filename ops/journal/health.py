"""Whether events can be taken and applied, judged by whether ticks get all the way through."""

from celery import current_app
from django.db import Error as DatabaseError
from redis import RedisError

from ops.journal.broker import QUEUE, first_in, key, redis
from ops.journal.live import progress
from ops.journal.models import Cursor, Head
from twin.kernel.texts import from_json, say

SIGN_OF_LIFE = key("worker-seen")


def ask_for_sign_of_life() -> None:
    """With no area there are no ticks, so an empty task stands in for them."""
    if first_in(key("worker-asked"), 0.8):
        current_app.send_task("journal.sign_of_life", queue=QUEUE, retry=False)


def stopped(area_id: int) -> str | None:
    """If damage has stopped the area: where it is, and what to do."""
    slug, damage = Cursor.objects.filter(pk=area_id).values_list("area__slug", "damage").first() or ("", None)
    return damage and say(
        "Area {area} has stopped because {place}: have the administrator run “blockpost repair --area {area}”.",
        area=slug,
        place=from_json(damage),
    )


def not_live(area_id: int) -> str:
    return stopped(area_id) or say("The twin is not up to date: its worker is down or behind.")


def problems() -> list[str]:
    try:
        # A training area that is behind must not have a working railway's server restarted or taken out of service.
        areas = dict(Head.objects.filter(area__simulated=False).values_list("pk", "area__slug"))
        areas = areas or dict(Head.objects.values_list("pk", "area__slug"))
        if not areas:
            return [] if redis().exists(SIGN_OF_LIFE) else ["No worker is answering."]
        behind = {pk: slug for pk, slug in areas.items() if progress(pk) is None}
        return [stopped(pk) or f"The twin of {slug} is not up to date." for pk, slug in behind.items()]
    except DatabaseError:
        return ["The database is not answering."]
    except RedisError:
        return ["Redis is not answering."]


def only_damage(problems: list[str]) -> bool:
    """Whether all else works, so that a restart would mend nothing and stop the other areas."""
    try:
        damaged = list(Cursor.objects.filter(damage__isnull=False).values_list("pk", flat=True)) if problems else []
        return set(problems) <= set(map(stopped, damaged))
    except DatabaseError:
        return False
