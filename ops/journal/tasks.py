"""The Celery task that holds an area."""

import logging
import threading
import time

from celery import shared_task
from celery.signals import worker_shutting_down
from django.db import connection
from redis import RedisError

from ops.journal import questions
from ops.journal.broker import redis
from ops.journal.entries import PAGE
from ops.journal.health import SIGN_OF_LIFE
from ops.journal.lease import Lease, others_wait, ring
from ops.journal.models import Cursor
from ops.journal.writer import Fenced, Writer

log = logging.getLogger(__name__)

LINGER = 1.0  # longer than a tick, so an area keeps its worker unless another needs the slot
TURN = 0.05  # how often the task looks whether another area does
# The least time between steps grows with their events, so that under load deltas get larger and not more frequent.
PACE, PACE_FOR_AN_EVENT, SLOWEST_PACE = 0.005, 0.002, 0.05

_resting: dict[int, Writer] = {}  # twins stay in memory between tasks
_stopping = threading.Event()


@worker_shutting_down.connect
def _stop(**_: object) -> None:
    _stopping.set()


@shared_task(name="journal.sign_of_life", ignore_result=True)
def sign_of_life() -> None:
    redis().set(SIGN_OF_LIFE, 1, px=2500)


@shared_task(name="journal.apply", ignore_result=True)
def apply_journal(area_id: int) -> None:
    try:
        _hold(area_id)
    except (RedisError, TimeoutError) as error:
        log.error("Area %s waits for Redis: %r", area_id, error)


def _hold(area_id: int) -> None:
    lease = Lease(area_id)
    if not lease.take():
        return
    unfinished = False
    try:
        writer = _resting.pop(area_id, None)
        if not Cursor.objects.filter(pk=area_id).exists():
            return
        writer = writer or Writer(area_id)
        writer.claim()
        unfinished = _work(writer, lease)
        _resting[area_id] = writer
    except Fenced:
        log.warning("Area %s has passed to another worker, or was deleted.", area_id)
        return
    except Exception:
        connection.close()  # it may be what broke. The next tick brings a new task.
        raise
    finally:
        rang = lease.release()
    if rang or unfinished:
        ring(area_id)


def _work(writer: Writer, lease: Lease) -> bool:
    """Drain the journal until it stays empty or the slot is wanted. True if work was left."""
    busy, area_id = True, writer.replica.area_id
    looked = last_work = time.monotonic()
    while lease.held() and not _stopping.is_set():
        if busy or lease.wait_for_bell(TURN):
            last_work = time.monotonic()
            asked = questions.take(area_id)
            count = writer.step()
            if count:
                writer.tell(lease)
            questions.answer(area_id, writer.replica.twin, asked)
            busy = count >= PAGE or len(asked) == questions.AT_A_TIME
            if count and not busy:
                pace = min(max(PACE, count * PACE_FOR_AN_EVENT), SLOWEST_PACE)
                time.sleep(max(0, last_work + pace - time.monotonic()))
        elif time.monotonic() - last_work > LINGER:
            break
        if time.monotonic() - looked >= TURN:
            looked = time.monotonic()
            if others_wait():
                break
    return busy
