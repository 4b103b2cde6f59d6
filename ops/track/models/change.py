"""Who changed what in a draft."""

from django.db import models

from ops.language.rows import Speaking
from ops.language.sentences import sentence
from ops.track.models.area import Area


class Change(Speaking):
    """One save, deletion or import. All of it is text, so that it outlives the elements and the account."""

    area = models.ForeignKey(Area, models.CASCADE, related_name="+")
    at = models.DateTimeField("when (UTC)", auto_now_add=True)
    by = models.CharField("who", max_length=200, blank=True)
    what = models.CharField(max_length=300)
    summary = models.TextField()
    rows = models.JSONField()  # of `changes.Row`; only the first ones of a large import
    count = models.PositiveIntegerField()
    elements = models.TextField()  # every `table:id` that changed, each between line feeds

    class Meta:
        ordering = ["-pk"]
        verbose_name_plural = "history of changes"
        default_permissions = ["view"]

    def __str__(self) -> str:
        return sentence(self.said("what"))
