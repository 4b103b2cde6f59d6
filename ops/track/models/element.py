"""What the parts of a draft have in common."""

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext as _

from ops.track.models.area import Area


class Part(models.Model):
    """A row of a draft. It may point only at rows of its own area, and only at places on a track."""

    offsets: tuple[str, ...] = ()  # the fields that are measured along `track`

    class Meta:
        abstract = True

    def clean(self) -> None:
        # While a form is being checked a required relation may still be empty.
        related = {f.name: getattr(self, f.name, None) for f in self._meta.fields if f.is_relation}
        rows = {name: row for name, row in related.items() if row is not None}
        areas = {name: row if isinstance(row, Area) else getattr(row, "area", None) for name, row in rows.items()}
        home = next(iter(areas.values()), None)
        problems = {
            name: _("{row} is in the area {area}, not in {home}.").format(row=rows[name], area=area, home=home)
            for name, area in areas.items()
            if home and area != home
        }
        if (track := rows.get("track")) and track.length is not None:
            for name in self.offsets:
                if (getattr(self, name) or 0) > track.length:
                    words = _("This is beyond the end of track {track}, which is {length} m long.")
                    problems[name] = words.format(track=track, length=f"{track.length:.10g}")
        if problems:
            raise ValidationError(problems)


class Listed(Part):
    """A part in one of the network file's lists. An import keeps its key, so the key cannot give the order."""

    rank = models.IntegerField(default=2**31 - 1, editable=False)  # what is added by hand comes last

    class Meta:
        abstract = True
        ordering = ["rank", "pk"]


class Element(Listed):
    """A part that events can name."""

    area = models.ForeignKey(
        Area, models.CASCADE, related_name="%(class)s_set", help_text="The draft that this belongs to."
    )
    code = models.CharField("id", max_length=100, help_text="The name used in events and on the diagram.")

    class Meta(Listed.Meta):
        abstract = True
        constraints = [models.UniqueConstraint(fields=["area", "code"], name="%(class)s_id_once")]

    def __str__(self) -> str:
        return self.code
