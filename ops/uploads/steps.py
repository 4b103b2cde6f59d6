"""An upload's steps outside the worker: arriving, being sent to be read, and going into the draft."""

import shutil
from collections.abc import Iterable
from datetime import timedelta

from django.db import transaction
from django.db.models import F
from django.utils import timezone

from ops.journal.calls import call
from ops.track.models import Area
from ops.track.store import fingerprint, save_draft
from ops.uploads.models import State, Upload
from twin.kernel.texts import say
from twin.track.file import load_network

KEPT = timedelta(days=7)


def receive(upload: Upload, chunks: Iterable[bytes]) -> None:
    for old in Upload.objects.filter(created__lt=timezone.now() - KEPT).defer("network"):
        discard(old)
    upload.path.parent.mkdir(parents=True)
    try:
        with upload.path.open("wb") as file:
            file.writelines(chunks)
    except OSError:
        shutil.rmtree(upload.path.parent, ignore_errors=True)
        raise
    upload.save()
    nudge(upload)


def nudge(upload: Upload) -> None:
    """A call can be lost with the broker, so the waiting page repeats it."""
    if upload.state == State.WAITING:
        call("intake.read", upload.pk, upload.attempt)


def read_again(upload: Upload) -> None:
    fresh = {
        "state": State.WAITING,
        "heard": timezone.now(),
        "done": 0,
        "words": "",
        "screen": {},
        "network": None,
        "preview": None,
    }
    Upload.objects.filter(pk=upload.pk).exclude(state=State.STORED).update(attempt=F("attempt") + 1, **fresh)
    upload.refresh_from_db()
    nudge(upload)


def store(upload: Upload, attempt: int, by: str) -> Area | None:
    """Put what was previewed into the draft. None if the draft or the preview is no longer the one that was shown."""
    with transaction.atomic():
        upload = Upload.objects.select_for_update().get(pk=upload.pk)
        area = Area.objects.select_for_update(no_key=True).filter(slug=upload.area).first()
        if upload.state == State.STORED:
            return area  # a double click
        if upload.state != State.READY or upload.attempt != attempt or fingerprint(area) != upload.draft_seen:
            return None
        area = save_draft(load_network(upload.network), by=by, what=say("Imported {name}", name=upload.name))
        upload.state, upload.network = State.STORED, None
        upload.save()
    shutil.rmtree(upload.path.parent, ignore_errors=True)
    return area


def discard(upload: Upload) -> None:
    shutil.rmtree(upload.path.parent, ignore_errors=True)
    upload.delete()
