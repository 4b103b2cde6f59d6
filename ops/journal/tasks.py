"""The Celery task that holds an area."""

import logging
import threading
import time
from contextlib import suppress

from celery import shared_task
from celery.signals import worker_shutting_down
from django.db import DatabaseError, connection
from redis import RedisError

from ops.journal import health, live, questions, review
from ops.journal.broker import first_in, key, redis
from ops.journal.calls import answered
from ops.journal.damage import Damaged
from ops.journal.entries import PAGE
from ops.journal.health import SIGN_OF_LIFE
from ops.journal.lease import Lease, others_wait, ring
from ops.journal.models import Cursor
from ops.journal.replica import TwinFault
from ops.journal.writer import Fenced, Outranked, Writer
from ops.release import is_newer
from twin.kernel.texts import say, to_json, verbatim

log = logging.getLogger(__name__)

LINGER = 1.0  # longer than a tick, so an area keeps its worker unless another needs the slot
TURN = 0.05  # how often the task looks whether another area does
# The least time between steps grows with their events, so that under load deltas get larger and not more frequent.
PACE, PACE_FOR_AN_EVENT, SLOWEST_PACE = 0.005, 0.002, 0.05

RETRY_DAMAGED = 3.0  # seconds. It may have been repaired

# How SQLite and PostgreSQL say that a page or a text on disk cannot be read.
_ROT = ("malformed", "Could not decode", "invalid page", "could not read block", "missing chunk")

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


@shared_task(name="journal.review", ignore_result=True)
def review_journals() -> None:
    """A chore. It waits for an area to be live, since its writer may be about to find that the rules have changed."""
    try:
        for area_id, release in Cursor.objects.exclude(rules=review.rules()).values_list("pk", "release"):
            if not is_newer(release) and live.progress(area_id):
                with suppress(Damaged, TwinFault):  # the writer deals with those
                    review.review(area_id)
    finally:
        connection.close()
        answered("journal.review", rest=2)


def _hold(area_id: int) -> None:
    lease = Lease(area_id)
    if not lease.take():
        return
    unfinished = False
    try:
        writer = _resting.pop(area_id, None)
        found = Cursor.objects.filter(pk=area_id).values_list("damage").first()
        if found is None or (found[0] and not first_in(key("damaged", area_id), RETRY_DAMAGED)):
            return
        writer = writer or Writer(area_id)
        writer.claim()
        unfinished = _work(writer, lease)
        if _stopping.is_set():
            writer.close()
        _resting[area_id] = writer
    except Fenced:
        log.warning("Area %s has passed to another worker, or was deleted.", area_id)
        return
    except Outranked as why:
        if first_in(key("outranked", area_id), 60):
            log.error("Area %s is left alone: %s Upgrade or stop it.", area_id, why)
        return
    except Damaged as damage:
        _halt(area_id, str(damage))
        return
    except Exception as error:
        connection.close()  # it may be what broke. The next tick brings a new task.
        if not (isinstance(error, DatabaseError) and any(sign in str(error) for sign in _ROT)):
            raise
        _halt(area_id, say("the database that holds it is damaged"))
        return
    finally:
        rang = lease.release()
    if rang or unfinished:
        ring(area_id)


def _halt(area_id: int, place: str) -> None:
    """Only this area. Its events are still taken, and wait in the journal."""
    cursors, before = Cursor.objects.filter(pk=area_id), health.stopped(area_id)
    cursors.update(damage=to_json(verbatim(place)))
    if (sentence := health.stopped(area_id)) != before or first_in(key("halted", area_id), 600):
        first_in(key("halted", area_id), 600)
        log.error("%s", sentence)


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
