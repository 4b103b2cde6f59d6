from django.db import models

from ops.track.models import Area, Revision


class Horizon(models.Model):
    """Where an area's history begins, once its journal has been cut. The twin at that point stands in for the rest."""

    area = models.OneToOneField(Area, models.CASCADE, primary_key=True, related_name="+")
    position = models.BigIntegerField()
    at = models.FloatField()
    revision = models.ForeignKey(Revision, models.CASCADE, related_name="+")
    snapshot = models.BinaryField()  # last, so that SQLite can skip it

    def __str__(self) -> str:
        return f"History from event {self.position}"


def horizon(area_id: int) -> int:
    """The last event that is no longer to be read; 0 while the journal is whole."""
    return Horizon.objects.filter(pk=area_id).values_list("position", flat=True).first() or 0
