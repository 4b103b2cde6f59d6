"""The connection to Redis, which holds nothing that cannot be rebuilt from the database."""

from functools import cache
from typing import Any

from django.conf import settings
from redis import Redis
from redis.backoff import NoBackoff
from redis.retry import Retry

QUEUE = "twin"  # slow work must use another, or it would hold the slots that areas need
SLOW_QUEUE = "slow"


@cache
def redis() -> Any:
    # One quick retry mends a connection that a restart has cut. More would hold up the journal's thread.
    return Redis.from_url(settings.REDIS_URL, socket_timeout=2, socket_connect_timeout=2, retry=Retry(NoBackoff(), 1))


def key(*parts: object) -> str:
    return ":".join(["blockpost", *map(str, parts)])
