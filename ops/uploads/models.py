"""A file on its way into an area."""

import uuid
from datetime import timedelta
from pathlib import Path

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext as _

from ops.language.rows import Speaking

SILENCE = timedelta(seconds=30)  # after this long without a word, the worker is taken to have died


class State(models.TextChoices):
    WAITING = "waiting", "Waiting to be read"
    READING = "reading", "Being read"
    FAILED = "failed", "Refused"
    READY = "ready", "Ready for review"
    STORED = "stored", "In the draft"


class Upload(Speaking):
    name = models.CharField("file", max_length=200)
    folder = models.UUIDField(default=uuid.uuid4, editable=False)
    by = models.CharField(max_length=200)  # text, so that it outlives the account
    created = models.DateTimeField(auto_now_add=True)

    area = models.CharField(max_length=64, blank=True)  # an id; empty until a new area's file has given one
    is_new = models.BooleanField()
    area_name = models.CharField(max_length=200, blank=True)
    timezone = models.CharField(max_length=200, blank=True)
    lines = models.JSONField(default=list)
    bbox = models.JSONField(null=True)
    remove_missing = models.BooleanField(default=False)

    state = models.CharField(max_length=10, choices=State, default=State.WAITING)
    attempt = models.PositiveIntegerField(default=1)  # fences a worker that was given up for dead
    heard = models.DateTimeField(auto_now_add=True)
    done = models.FloatField(default=0)
    words = models.TextField(blank=True)  # what it is doing, or why the file was refused
    network = models.JSONField(null=True)
    preview = models.JSONField(null=True)
    draft_seen = models.CharField(max_length=64, blank=True)  # a digest of the draft that the preview was made for

    class Meta:
        verbose_name = "import"
        ordering = ["-pk"]
        default_permissions = ()  # whoever may change an area may import

    def __str__(self) -> str:
        return _("Import of {name}").format(name=self.name)

    @property
    def path(self) -> Path:
        return Path(settings.DATA_DIR) / "imports" / self.folder.hex / self.name

    @property
    def is_silent(self) -> bool:
        return self.state in (State.WAITING, State.READING) and timezone.now() - self.heard > SILENCE
