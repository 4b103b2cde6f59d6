from typing import Any

import msgspec
from django.db import models
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from ops.language import radio
from ops.track.models import Area
from twin.features.radio_block.wording import BUILT_IN, TERMS


def languages() -> dict[str, str]:
    return radio.languages() | {"en": pgettext("admin", "English"), "es": pgettext("admin", "Spanish")}


class Wording(models.Model):
    """What the admin last saved for an area. The twin never reads this: it is told through the journal."""

    area = models.OneToOneField(Area, models.CASCADE, primary_key=True, related_name="wording")
    language = models.CharField(max_length=12, default="en")
    templates = models.JSONField(default=list)  # only those that differ from the catalogue's
    by = models.TextField()
    version = models.PositiveIntegerField(default=0)

    class Meta:
        verbose_name = verbose_name_plural = "warrant and notice templates"
        default_permissions = ["view", "change"]

    def __str__(self) -> str:
        return _("Templates of {area}").format(area=self.area)

    @property
    def language_name(self) -> str:
        return languages().get(self.language, self.language)

    def event(self) -> dict[str, Any]:
        """With all of the catalogue's words that the twin lacks, so that a replay needs no catalogue."""
        own = {(it["kind"], it["name"], it["language"]) for it in self.templates}
        given = (it for it in radio.templates(self.language) if (it.kind, it.name, it.language) not in own)
        templates = [*msgspec.to_builtins([it for it in given if it not in BUILT_IN]), *self.templates]
        event = {"type": "templates.set", "language": self.language, "templates": templates, "by": self.by}
        terms = radio.terms(self.language)
        return event if terms == TERMS.get(self.language) else event | {"terms": terms}
