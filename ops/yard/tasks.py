"""The yard's tasks, all on the slow queue."""

from collections.abc import Iterator
from contextlib import contextmanager
from time import time

from celery import shared_task
from django.db import connection

from ops.journal.calls import answered, call
from ops.yard import modes, thinning
from ops.yard.models import Keeping, Scan


@shared_task(name="yard.judge", ignore_result=True)
def judge(watch_id: int) -> None:
    from ops.yard.judging import judge_waiting  # brings NumPy, which the twin's worker has no use for

    answered("yard.judge", watch_id)  # first, so that a scan stored from now on brings another call
    with _reconnecting():
        judge_waiting(watch_id)


@shared_task(name="yard.tend", ignore_result=True)
def tend() -> None:
    """The clock calls this. It follows the rules, and finds the scans whose call was lost."""
    answered("yard.tend", rest=1)
    with _reconnecting():
        for watch_id in Scan.objects.filter(keeping=Keeping.WAITING).values_list("watch", flat=True).distinct():
            call("yard.judge", watch_id)
        modes.follow_rules(time())
    call("yard.thin")


@shared_task(name="yard.thin", ignore_result=True)
def thin() -> None:
    answered("yard.thin", rest=60)
    with _reconnecting():
        thinning.thin(time())


@contextmanager
def _reconnecting() -> Iterator[None]:
    try:
        yield
    except Exception:
        connection.close()  # it may be what broke
        raise
