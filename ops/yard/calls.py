"""Asking the slow worker for its tasks. A call may be lost: the database says what is left, and `tend` asks again."""

from contextlib import suppress

from celery import current_app
from kombu.exceptions import OperationalError
from redis import RedisError

from ops.journal.broker import SLOW_QUEUE, key, redis

LOST_AFTER = 10  # seconds. No second call is made sooner, so a stopped worker finds no flood.


def call(task: str, *arguments: int) -> None:
    with suppress(RedisError, OperationalError):
        if redis().set(key("called", task, *arguments), 1, nx=True, ex=LOST_AFTER):
            current_app.send_task(task, arguments, queue=SLOW_QUEUE, retry=False)


def answered(task: str, *arguments: int, rest: float = 0) -> None:
    """Let the task be called again, after `rest` seconds."""
    with suppress(RedisError):
        redis().pexpire(key("called", task, *arguments), round(rest * 1000))
