"""Entries are only ever added. The database's own triggers (migration 0002) say so too."""

import json
from contextlib import suppress
from typing import Any, NoReturn

from django.db import models
from django.utils.translation import gettext as _

from ops.register import words
from ops.track.models import Area

START = "0" * 64  # what the first entry follows


class AppendOnly(Exception):
    def __init__(self) -> None:
        super().__init__("An entry in the register is never changed or removed.")


class _Entries(models.QuerySet["Entry"]):
    def update(self, **changes: Any) -> NoReturn:
        raise AppendOnly

    def delete(self) -> NoReturn:
        raise AppendOnly


class Entry(models.Model):
    """SQLite drops a table's triggers when a migration rebuilds it: one that alters this must put them back."""

    area = models.ForeignKey(Area, models.CASCADE, related_name="+", db_index=False)
    number = models.BigIntegerField()  # from 1 in each area
    position = models.BigIntegerField("journal position")
    at = models.FloatField()
    by = models.TextField(blank=True)
    step = models.TextField()
    subject = models.TextField(blank=True)
    train = models.TextField(blank=True)
    warrant = models.TextField(blank=True)
    text = models.TextField(blank=True)
    facts = models.TextField()  # JSON, kept as text so that no database rewrites what was hashed
    # Only these may go with their area. Copied here because the area's own flag can be changed.
    simulated = models.BooleanField()
    previous = models.TextField("previous hash")
    hash = models.TextField()
    screen = models.JSONField(null=True, editable=False)  # the template of `text`; not hashed. Null in 0.1.0's entries

    objects = _Entries.as_manager()

    class Meta:
        verbose_name_plural = "entries"
        default_permissions = ["view"]
        constraints = [models.UniqueConstraint(fields=["area", "number"], name="entry_number_once")]
        indexes = [
            models.Index(fields=["area", "at"], name="entry_by_time"),
            models.Index(fields=["area", "step"], name="entry_by_step"),
        ]

    def __str__(self) -> str:
        return _("Entry {number}").format(number=self.number)

    def save(self, *args: Any, **kwargs: Any) -> None:
        if self.pk is not None:
            raise AppendOnly
        super().save(*args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise AppendOnly

    @property
    def about(self) -> str:
        """The subject, in words. An order that names nothing has its own code there."""
        if self.step == f"refused {self.subject}":
            return ""
        with suppress(LookupError, TypeError, ValueError):  # it is no alarm's, or has been tampered with
            return words.subject_in_words(json.loads(self.facts)["alarm"], self.subject)
        return self.subject

    @property
    def told(self) -> str:
        return words.told(self.step, self.text, self.screen)


class Seal(models.Model):
    """Where an area's register ends. A chain alone cannot show that its tail was cut off."""

    area = models.OneToOneField(Area, models.CASCADE, primary_key=True, related_name="+")
    number = models.BigIntegerField(default=0)
    hash = models.TextField(default=START)

    def __str__(self) -> str:
        return f"Head of the register at entry {self.number}"
