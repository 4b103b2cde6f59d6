"""Asking the slow worker for its tasks. A call may be lost: the database says what is left, and a chore asks again."""

from contextlib import suppress

from celery import current_app
from kombu.exceptions import OperationalError
from redis import RedisError

from ops.journal.broker import SLOW_QUEUE, first_in, key, next_in

LOST_AFTER = 10  # seconds. No second call is made sooner, so a stopped worker finds no flood.


def call(task: str, *arguments: int) -> None:
    with suppress(RedisError, OperationalError):
        if first_in(key("called", task, *arguments), LOST_AFTER):
            current_app.send_task(task, arguments, queue=SLOW_QUEUE, retry=False)


def answered(task: str, *arguments: int, rest: float = 0) -> None:
    """Let the task be called again, after `rest` seconds."""
    with suppress(RedisError):
        next_in(key("called", task, *arguments), rest)
