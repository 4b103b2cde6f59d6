"""Reading an upload, on the slow queue."""

import logging
import threading
from contextlib import suppress

from celery import shared_task
from django.db import DatabaseError, connection
from django.utils import timezone

from ops.uploads.models import State, Upload

PULSE = 1.0  # seconds between words to the waiting page

log = logging.getLogger(__name__)


@shared_task(name="intake.read", ignore_result=True)
def read(upload_id: int, attempt: int) -> None:
    from ops.importers import TrackFileError  # the twin's worker has no use for the importers
    from ops.uploads.preview import prepare

    row = Upload.objects.filter(pk=upload_id, attempt=attempt)
    progress = {"done": 0.0, "words": "Reading the file"}
    finished = threading.Event()

    # From a thread of its own, since a parser may work for a minute without a word.
    def pulse() -> None:
        while not finished.wait(PULSE):
            with suppress(DatabaseError):
                row.filter(state=State.READING).update(heard=timezone.now(), **progress)
        connection.close()

    try:
        if not row.filter(state=State.WAITING).update(state=State.READING, heard=timezone.now(), **progress):
            return  # called twice
        threading.Thread(target=pulse, daemon=True).start()
        upload = row.get()
        try:
            found = prepare(upload, lambda done, words: progress.update(done=done, words=words))
            row.update(state=State.READY, done=1, words="", **found)
        except TrackFileError as error:
            row.update(state=State.FAILED, words=str(error).removeprefix(f"{upload.path}: ").replace("\0", ""))
        except Exception:
            log.exception("Reading %r failed", upload.name)
            row.update(state=State.FAILED, words="a fault in Blockpost stopped the reading. The server's log has it.")
    finally:
        finished.set()
        connection.close()
