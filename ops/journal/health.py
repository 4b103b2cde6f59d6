"""Whether events can be taken and applied, judged by whether ticks get all the way through."""

from celery import current_app
from django.db import Error as DatabaseError
from redis import RedisError

from ops.journal.broker import QUEUE, first_in, key, redis
from ops.journal.live import progress
from ops.journal.models import Head

SIGN_OF_LIFE = key("worker-seen")


def ask_for_sign_of_life() -> None:
    """With no area there are no ticks, so an empty task stands in for them."""
    if first_in(key("worker-asked"), 0.8):
        current_app.send_task("journal.sign_of_life", queue=QUEUE, retry=False)


def problems() -> list[str]:
    try:
        # A training area that is behind must not have a working railway's server restarted or taken out of service.
        areas = dict(Head.objects.filter(area__simulated=False).values_list("pk", "area__slug"))
        areas = areas or dict(Head.objects.values_list("pk", "area__slug"))
        if not areas:
            return [] if redis().exists(SIGN_OF_LIFE) else ["No worker is answering."]
        return [f"The twin of {slug} is not up to date." for pk, slug in areas.items() if progress(pk) is None]
    except DatabaseError:
        return ["The database is not answering."]
    except RedisError:
        return ["Redis is not answering."]
