"""Written only by the area's writer, in the transaction that moves its cursor, so nothing is counted twice."""

from django.db import models

from ops.track.models import Area


class Position(models.Model):
    """One report, placing or CTC move. A CTC move has blocks, and no exact place."""

    area = models.ForeignKey(Area, models.CASCADE, related_name="+", db_index=False)
    train = models.TextField()
    at = models.FloatField()  # when the train was there
    received = models.FloatField()
    source = models.TextField()
    track = models.TextField(blank=True)
    offset = models.FloatField(null=True)
    direction = models.TextField(blank=True)
    speed = models.FloatField(null=True)
    line = models.TextField(blank=True)
    km = models.FloatField(null=True)
    block = models.TextField()
    agreed = models.BooleanField(null=True)  # null: not compared
    shown = models.TextField(blank=True)  # the blocks that detection gave, one to a line
    gap = models.FloatField(null=True)
    by = models.TextField(blank=True)

    class Meta:
        indexes = [models.Index(fields=["area", "train", "at", "id"], name="position_by_train")]

    def __str__(self) -> str:
        return f"{self.train} in {self.block}"


class Tally(models.Model):
    """One train's positions in one block on one day of the area's zone. The statistics read nothing else."""

    area = models.ForeignKey(Area, models.CASCADE, related_name="+", db_index=False)
    day = models.DateField()
    train = models.TextField()
    block = models.TextField()
    positions = models.BigIntegerField()
    compared = models.BigIntegerField()
    agreed = models.BigIntegerField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["area", "day", "train", "block"], name="tally_once")]
        indexes = [models.Index(fields=["area", "train"], name="tally_by_train")]

    def __str__(self) -> str:
        return f"{self.train} in {self.block} on {self.day}"
