from django.core.exceptions import ValidationError
from django.db import models

from ops.people.access import Access
from ops.track.models import Area


def printable(name: str) -> None:
    if not name.isprintable() or name != name.strip():
        raise ValidationError("A gateway's name must be printable text, with no space at either end.")


class Gateway(models.Model):
    """A gateway's credential. The twin knows it by name, so a new token under the same name carries on as before."""

    area = models.ForeignKey(Area, models.CASCADE, related_name="gateways")
    name = models.CharField(max_length=100, validators=[printable], help_text="Dispatchers see this in alarms.")
    timetable = models.BooleanField(
        "may change the timetable",
        default=False,
        help_text="For a planning system: it may add, cancel and retime services.",
    )
    token_hash = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField("created", auto_now_add=True)
    revoked_at = models.DateTimeField("revoked", null=True, editable=False)

    class Meta:
        ordering = ["area_id", "name", "pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["area", "name"], condition=models.Q(revoked_at=None), name="one_valid_token_for_a_name"
            )
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def access(self) -> Access:
        return Access(frozenset({("timetable gateway" if self.timetable else "gateway", self.area.slug)}))
