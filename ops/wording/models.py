from typing import Any

from django.db import models
from django.utils.translation import gettext as _

from ops.track.models import Area

LANGUAGES = {"en": "English", "es": "Spanish"}


class Wording(models.Model):
    """What the admin last saved for an area. The twin never reads this: it is told through the journal."""

    area = models.OneToOneField(Area, models.CASCADE, primary_key=True, related_name="wording")
    language = models.CharField(max_length=2, choices=LANGUAGES, default="en")
    templates = models.JSONField(default=list)  # only those that differ from the built-in ones
    by = models.TextField()
    version = models.PositiveIntegerField(default=0)

    class Meta:
        verbose_name = verbose_name_plural = "warrant and notice templates"
        default_permissions = ["view", "change"]

    def __str__(self) -> str:
        return _("Templates of {area}").format(area=self.area)

    def event(self) -> dict[str, Any]:
        return {"type": "templates.set", "language": self.language, "templates": self.templates, "by": self.by}
