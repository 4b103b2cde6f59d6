from django.db import models

from ops.track.models import Area


class Timetable(models.Model):
    """An area's one timetable. Its stops are matched when it is read, so they follow changes to the track data."""

    area = models.OneToOneField(Area, models.CASCADE, related_name="+")
    name = models.TextField()
    by = models.TextField(blank=True)
    imported = models.DateTimeField(auto_now=True)
    schedule = models.TextField()  # a schedule.Schedule, as JSON

    def __str__(self) -> str:
        return self.name


class Change(models.Model):
    """How one service differs from the timetable on one day. It outlasts a new import."""

    area = models.ForeignKey(Area, models.CASCADE, related_name="+", db_index=False)
    day = models.DateField()
    service = models.CharField(max_length=100)
    calls = models.JSONField(null=True)  # null: those of the timetable
    shift = models.IntegerField(default=0)
    cancelled = models.BooleanField(default=False)
    note = models.TextField(blank=True)
    by = models.TextField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["area", "day", "service"], name="one_change_for_a_service")]

    def __str__(self) -> str:
        return f"{self.service} on {self.day}"
