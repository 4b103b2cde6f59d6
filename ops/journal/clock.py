"""Ticks, and with them the sweep: every tick rings the bell, so a lost bell or a dead worker costs one tick.

This runs in the web process. A tick then means "the intake was open at this time", and needs no worker's slot.
"""

import logging
import threading
import time
from collections import defaultdict
from functools import cache

from django.db import connection, transaction

from ops.journal.calls import call
from ops.journal.entries import append
from ops.journal.health import ask_for_sign_of_life
from ops.journal.lease import ring
from ops.journal.locks import hold_briefly
from ops.journal.models import Head
from ops.journal.readers import CHORES
from ops.journal.set_back import Lookout

log = logging.getLogger(__name__)

TICK = 0.45  # a little under half a second, so that a screen hears at least twice a second

_lookouts: defaultdict[int, Lookout] = defaultdict(Lookout)


@cache
def start_clock() -> None:
    threading.Thread(target=_run, name="clock", daemon=True).start()


def tick() -> list[int]:
    """Journal a tick in each area, unless another process just has. Returns all the areas."""
    with transaction.atomic():
        hold_briefly()
        heads = list(Head.objects.select_for_update().order_by("pk").values_list("pk", "ticked", "received"))
        now, steady = time.time(), time.monotonic()
        for area_id, _, stamp in heads:
            if set_back := _lookouts[area_id].look(stamp, now, steady):
                log.warning("The clock has been set back by %.0f s. Area %s follows it.", stamp - now, area_id)
                Head.objects.filter(pk=area_id).update(received=now)
                append(area_id, [set_back, {"type": "tick"}])
        due = [area_id for area_id, ticked, _ in heads if abs(now - ticked) > 0.7 * TICK]
        for area_id in due:
            append(area_id, [{"type": "tick"}])
        Head.objects.filter(pk__in=due).update(ticked=now)
    return [area_id for area_id, _, _ in heads]


def _run() -> None:
    failing = False
    while True:
        started = time.monotonic()
        try:
            areas = tick()
            for area_id in areas:
                ring(area_id)
            if areas:
                for chore in CHORES:
                    call(chore)
            else:
                ask_for_sign_of_life()
            failing = False
        except Exception as error:
            if not failing:
                log.error("The clock cannot reach the database or Redis, and keeps trying: %s", error)
            failing = True
            connection.close()
        time.sleep(max(0.05, started + TICK - time.monotonic()))
