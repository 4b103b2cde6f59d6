"""The journal and what is derived from it. A position is an event's number in its area's journal, from 1."""

from django.db import models

from ops.track.models import Area, Revision


class Head(models.Model):
    """Where the journal ends. Whoever appends locks this row, so positions follow commit order."""

    area = models.OneToOneField(Area, models.CASCADE, primary_key=True, related_name="+")
    position = models.BigIntegerField(default=0)
    received = models.FloatField(default=0, db_column="stamp")
    ticked = models.FloatField(default=0)  # lets several web processes share one series of ticks

    def __str__(self) -> str:
        return f"Journal of {self.area}"


class Batch(models.Model):
    """Events that reached the disk together. A row for each event would cost more than the twin does."""

    area = models.ForeignKey(Area, models.CASCADE, related_name="+", db_index=False)
    first = models.BigIntegerField()
    last = models.BigIntegerField()
    received = models.FloatField()
    events = models.TextField()  # a JSON list
    checksum = models.BigIntegerField(null=True)  # 0.1.0 stored none

    class Meta:
        constraints = [models.UniqueConstraint(fields=["area", "first"], name="batch_position_once")]
        indexes = [models.Index(fields=["area", "received"], name="batch_by_time")]

    def __str__(self) -> str:
        return f"Events {self.first} to {self.last}"


class Cursor(models.Model):
    """How far the journal has been applied. Apart from Head, so that the worker and the intake lock different rows."""

    area = models.OneToOneField(Area, models.CASCADE, primary_key=True, related_name="cursor")
    position = models.BigIntegerField(default=0)
    clock = models.FloatField(default=0)  # the twin's, at that position
    epoch = models.BigIntegerField(default=0, db_column="writer")  # raised by each new one, to fence the one before
    release = models.TextField(blank=True, default="")  # the newest that has written; no older one may
    rules = models.TextField(blank=True, default="")  # those under which all that is open has been reviewed
    ledger_from = models.BigIntegerField(default=0)  # up to here the events were decided by 0.1.0, which kept no ledger
    decided = models.BigIntegerField(default=0)  # the position of the last Decision
    damage = models.JSONField(null=True)  # a sentence: the place that has stopped the area
    vehicles = models.JSONField(default=list)  # registered since the revision, for the intake to recognise

    def __str__(self) -> str:
        return f"Cursor of {self.area}"


class Outcome(models.Model):
    """Kept for every command, and for a field event that was refused or caused messages. No row means plain "ok"."""

    area = models.ForeignKey(Area, models.CASCADE, related_name="+", db_index=False)
    position = models.BigIntegerField()
    reason = models.TextField(blank=True)  # empty: ok
    data = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["area", "position"], name="outcome_once")]

    def __str__(self) -> str:
        return f"Outcome of event {self.position}"


class Decision(models.Model):
    """A page of the twin's ledger: what one batch changed of all that must outlast a change of the rules."""

    area = models.ForeignKey(Area, models.CASCADE, related_name="+", db_index=False)
    position = models.BigIntegerField()  # the batch's last
    previous = models.BigIntegerField()  # the position of the row before, so that a missing one shows
    checksum = models.BigIntegerField()
    page = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["area", "position"], name="decision_once")]

    def __str__(self) -> str:
        return f"Decisions up to event {self.position}"


class Record(models.Model):
    """Something that was decided or noticed, kept as it was whatever a later release would decide."""

    area = models.ForeignKey(Area, models.CASCADE, related_name="+", db_index=False)
    position = models.BigIntegerField()
    kind = models.TextField()
    subject = models.TextField(blank=True)
    at = models.FloatField()
    data = models.JSONField()

    class Meta:
        indexes = [
            models.Index(fields=["area", "at"], name="record_by_time"),
            models.Index(fields=["area", "kind", "at"], name="record_by_kind"),
            models.Index(fields=["area", "subject", "at"], name="record_by_subject"),
        ]

    def __str__(self) -> str:
        return f"{self.kind} {self.subject}"


class Message(models.Model):
    """A message in the outbox. Confirming it deletes the row; its outcome keeps the history."""

    area = models.ForeignKey(Area, models.CASCADE, related_name="+", db_index=False)
    to = models.TextField()
    gateway = models.TextField(blank=True)  # empty: nobody speaks for that device yet
    body = models.JSONField()

    class Meta:
        indexes = [models.Index(fields=["area", "gateway", "id"], name="message_by_gateway")]

    def __str__(self) -> str:
        return f"Message {self.pk} to {self.to}"


class Snapshot(models.Model):
    """The twin as it was at a position. The twin versions the bytes itself."""

    area = models.ForeignKey(Area, models.CASCADE, related_name="+", db_index=False)
    position = models.BigIntegerField()
    revision = models.ForeignKey(Revision, models.CASCADE, related_name="+")
    data = models.BinaryField()
    placed = models.BigIntegerField(null=True)  # a checksum of the area, position and revision

    class Meta:
        indexes = [models.Index(fields=["area", "position"], name="snapshot_by_position")]

    def __str__(self) -> str:
        return f"Snapshot at event {self.position}"


class Publication(models.Model):
    """Where in the journal a revision was put forward."""

    revision = models.OneToOneField(Revision, models.CASCADE, primary_key=True, related_name="+")
    position = models.BigIntegerField()
    checksum = models.BigIntegerField(null=True)  # of its network

    def __str__(self) -> str:
        return f"Publication of {self.revision}"


class Horizon(models.Model):
    """Where an area's history begins, once its journal has been cut. The twin at that point stands in for the rest."""

    area = models.OneToOneField(Area, models.CASCADE, primary_key=True, related_name="+")
    position = models.BigIntegerField()
    at = models.FloatField()
    revision = models.ForeignKey(Revision, models.CASCADE, related_name="+")
    placed = models.BigIntegerField(null=True)  # as a snapshot's
    snapshot = models.BinaryField()  # last, so that SQLite can skip it

    class Meta:
        app_label = "retention"  # which moves it, and has its table

    def __str__(self) -> str:
        return f"History from event {self.position}"


def horizon(area_id: int) -> int:
    """The last event that is no longer to be read; 0 while the journal is whole."""
    return Horizon.objects.filter(pk=area_id).values_list("position", flat=True).first() or 0
