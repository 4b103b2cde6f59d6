"""Reading an upload, on the slow queue."""

import logging
import threading
from contextlib import suppress
from typing import Any

from celery import shared_task
from django.db import DatabaseError, connection
from django.utils import timezone

from ops.uploads.models import State, Upload
from twin.kernel.texts import say, spread

PULSE = 1.0  # seconds between words to the waiting page

log = logging.getLogger(__name__)


@shared_task(name="intake.read", ignore_result=True)
def read(upload_id: int, attempt: int) -> None:
    from ops.importers import TrackFileError  # the twin's worker has no use for the importers
    from ops.uploads.preview import prepare

    row = Upload.objects.filter(pk=upload_id, attempt=attempt)
    progress = {"done": 0.0, "words": say("Reading the file")}
    finished = threading.Event()

    # From a thread of its own, since a parser may work for a minute without a word.
    def pulse() -> None:
        while not finished.wait(PULSE):
            with suppress(DatabaseError):
                row.filter(state=State.READING).update(heard=timezone.now(), **_storable(progress))
        connection.close()

    try:
        if not row.filter(state=State.WAITING).update(state=State.READING, heard=timezone.now(), **_storable(progress)):
            return  # called twice
        threading.Thread(target=pulse, daemon=True).start()
        upload = row.get()
        try:
            found = prepare(upload, lambda done, words: progress.update(done=done, words=words))
            row.update(
                state=State.READY, done=1, words="", screen={}, **found | {"preview": _storable(found["preview"])}
            )
        except TrackFileError as error:
            row.update(state=State.FAILED, **_storable({"words": error.problem or str(error)}))
        except Exception:
            log.exception("Reading %r failed", upload.name)
            fault = say("a fault in Blockpost stopped the reading. The server's log has it.")
            row.update(state=State.FAILED, **_storable({"words": fault}))
    finally:
        finished.set()
        connection.close()


def _storable(fields: dict[str, Any]) -> Any:
    return _without_nul({"screen": {}} | spread(fields))


def _without_nul(value: Any) -> Any:
    """PostgreSQL stores none, and a file's text may have them."""
    if isinstance(value, dict):
        return {key: _without_nul(each) for key, each in value.items()}
    if isinstance(value, list):
        return list(map(_without_nul, value))
    return value.replace("\0", "") if isinstance(value, str) else value
