"""A row with sentences in its columns."""

from typing import Any

from django.db import models

from ops.language.stored import recall


class Speaking(models.Model):
    """Store with `create(**spread({"what": sentence}))`: the column has the English, and `screen` the rest."""

    screen = models.JSONField(default=dict, editable=False)

    class Meta:
        abstract = True

    def said(self, column: str) -> Any:
        return recall({column: getattr(self, column), "screen": self.screen}, column)
