"""The simulator's process, `python -m deploy.training URL`: a thread for each training area that should be running."""

import logging
import os
import signal
import threading
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ops.drills.models import Training

log = logging.getLogger(__name__)

LOOK_EVERY = 0.5  # seconds


def first_need() -> threading.Event:
    """Set once a training area is started, so that a railway that has none pays for no simulator."""
    from django.db import Error, connection

    from ops.drills.models import Training

    needed = threading.Event()

    def watch() -> None:
        while not needed.is_set():
            try:
                if Training.objects.filter(wanted=True).exists():
                    needed.set()
            except Error:
                connection.close()
            needed.wait(2 * LOOK_EVERY)
        connection.close()

    threading.Thread(target=watch, name="training", daemon=True).start()
    return needed


def _attend(training: "Training", url: str, stopping: threading.Event) -> None:
    from django.db import Error, connection

    from api.client import TokenRefused
    from deploy.training.run import TrainingRun
    from ops.drills.desk import Desk

    desk = Desk(training)
    try:
        run = TrainingRun(training, desk)
        if desk.claim():
            run.run(url, stopping)
    except TokenRefused:
        pass  # the area was reset or taken over. If its tokens were only revoked, the next run makes new ones.
    except Error as error:
        log.error("The simulator of %s lost the database, and will start again: %s", training.area, error)
    except Exception as error:
        log.exception("The simulator of %s has failed, and is stopped.", training.area)
        desk.give_up(f"{type(error).__name__}: {error}")
    finally:
        connection.close()


def main(url: str) -> None:
    import django

    stopping = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stopping.set())
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "deploy.settings")
    django.setup()
    from django.db import Error, connection

    from ops.drills.desk import unattended

    threads: dict[int, threading.Thread] = {}
    while not stopping.is_set():
        threads = {number: thread for number, thread in threads.items() if thread.is_alive()}
        try:
            for training in unattended():
                if training.pk not in threads and training.area:
                    threads[training.pk] = threading.Thread(target=_attend, args=(training, url, stopping))
                    threads[training.pk].start()
        except Error:
            connection.close()
        stopping.wait(LOOK_EVERY)
    for thread in threads.values():  # each saves where its trains are, which it cannot once Python is shutting down
        thread.join()
