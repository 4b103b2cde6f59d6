"""Retention's turn on the slow queue. The clock calls it."""

import time

from celery import shared_task
from django.db import connection

from ops.journal.calls import answered
from ops.retention import pruning
from ops.track.models import Area

EVERY = 600  # seconds
TURN = 5  # seconds for an area. A backlog is worked off in turns, so that no area waits and the worker can stop.


@shared_task(name="retention.prune", ignore_result=True)
def prune() -> None:
    answered("retention.prune", rest=EVERY)
    try:
        finished = [_take_turn(area) for area in Area.objects.all()]
    finally:
        connection.close()  # it may be what broke, and is not needed again for a while
    if not all(finished):
        answered("retention.prune")


def _take_turn(area: Area) -> bool:
    deadline = time.monotonic() + TURN
    return all(time.monotonic() < deadline for _ in pruning.prune(area, time.time()))
