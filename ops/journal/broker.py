"""The connection to Redis, which holds nothing that cannot be rebuilt from the database."""

from functools import cache
from typing import Any

from django.conf import settings
from redis import Redis
from redis.backoff import NoBackoff
from redis.retry import Retry

QUEUE = "twin"  # slow work must use another, or it would hold the slots that areas need
SLOW_QUEUE = "slow"

# The key holds how long it was given. If it has longer to live, Redis's clock has been set back since.
_FIRST = """
    if redis.call('PTTL', KEYS[1]) > tonumber(redis.call('GET', KEYS[1]) or 0) then redis.call('DEL', KEYS[1]) end
    return redis.call('SET', KEYS[1], ARGV[1], 'NX', 'PX', ARGV[1])
"""


@cache
def redis() -> Any:
    # One quick retry mends a connection that a restart has cut. More would hold up the journal's thread.
    return Redis.from_url(settings.REDIS_URL, socket_timeout=2, socket_connect_timeout=2, retry=Retry(NoBackoff(), 1))


def first_in(name: str, seconds: float) -> bool:
    """True once, and then not for so many seconds."""
    return bool(redis().eval(_FIRST, 1, name, round(seconds * 1000)))


def next_in(name: str, seconds: float) -> None:
    """Change how long `first_in` stays false."""
    if span := round(seconds * 1000):
        redis().set(name, span, px=span, xx=True)
    else:
        redis().delete(name)


def key(*parts: object) -> str:
    return ":".join(["blockpost", *map(str, parts)])
