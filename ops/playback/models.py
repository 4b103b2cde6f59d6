from django.db import models

from ops.track.models import Area, Revision


class Keyframe(models.Model):
    """One of the writer's snapshots, compressed and kept, so that a seek has little of the journal to replay."""

    area = models.ForeignKey(Area, models.CASCADE, related_name="+", db_index=False)
    position = models.BigIntegerField()
    revision = models.ForeignKey(Revision, models.CASCADE, related_name="+")
    expires = models.FloatField(null=True)  # by the twin's clock. Null: kept as long as its part of the journal
    data = models.BinaryField()
    placed = models.BigIntegerField(null=True)  # as a snapshot's

    class Meta:
        indexes = [
            models.Index(fields=["area", "position"], name="keyframe_by_position"),
            models.Index(fields=["area", "expires", "position"], name="keyframe_by_expiry"),
        ]

    def __str__(self) -> str:
        return f"Keyframe at event {self.position}"


class Frame(models.Model):
    """What one transaction of the writer sent to the screens."""

    area = models.ForeignKey(Area, models.CASCADE, related_name="+", db_index=False)
    position = models.BigIntegerField()
    after = models.BigIntegerField()  # where the transaction before had got to
    reel = models.BigIntegerField()  # the position of the frame that begins it
    checksum = models.BigIntegerField()
    data = models.BinaryField()

    class Meta:
        indexes = [models.Index(fields=["area", "position"], name="frame_by_position")]

    def __str__(self) -> str:
        return f"Frame at event {self.position}"
