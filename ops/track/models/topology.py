"""Tracks and what joins them."""

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext as _

from ops.track.models.area import Area
from ops.track.models.element import Element, Listed, Part
from ops.track.models.validators import above_zero, coordinates, not_negative

ENDS = [("start", "start"), ("end", "end")]


class Track(Element):
    name = models.CharField(max_length=200, blank=True, help_text="What people call it, if that is not its id.")
    length = models.FloatField(
        "length (m)", validators=[above_zero], help_text="From its start to its end, along the rails."
    )
    line = models.CharField(max_length=100, blank=True, help_text="The line whose kilometres this track carries.")
    km_start = models.FloatField("km at start", null=True, blank=True, help_text="As a decimal: 12+345 is 12.345.")
    km_end = models.FloatField("km at end", null=True, blank=True, help_text="May be lower than at the start.")
    speed_limit = models.FloatField(
        "speed limit (m/s)", null=True, blank=True, validators=[above_zero], help_text="100 km/h is 27.8 m/s."
    )
    geometry = models.JSONField(
        default=list, blank=True, validators=[coordinates], help_text="[[longitude, latitude], …] from start to end."
    )

    def clean(self) -> None:
        self.geometry = self.geometry or []
        if (self.km_start is None) != (self.km_end is None):
            raise ValidationError(_("Give the kilometre at both ends of the track, or at neither."))


class KilometreBreak(Part):
    """A place where the line's mileage jumps."""

    track = models.ForeignKey(Track, models.CASCADE, related_name="km_breaks")
    offset = models.FloatField("offset (m)", validators=[not_negative], help_text="From the track's start.")
    before = models.FloatField("km just before", help_text="On the side towards the track's start.")
    after = models.FloatField("km just after", help_text="On the side towards the track's end.")

    offsets = ("offset",)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"km {self.before} = km {self.after}"


class Link(Listed):
    """Two track ends that are always joined."""

    area = models.ForeignKey(Area, models.CASCADE, help_text="The draft that this belongs to.")
    track = models.ForeignKey(Track, models.RESTRICT, related_name="+", help_text="One of the two tracks.")
    end = models.CharField("at its", max_length=5, choices=ENDS, help_text="The start is at offset 0.")
    other_track = models.ForeignKey(
        Track, models.RESTRICT, related_name="+", verbose_name="joins track", help_text="The track that it leads to."
    )
    other_end = models.CharField("at its", max_length=5, choices=ENDS, help_text="The start is at offset 0.")

    def __str__(self) -> str:
        return f"{self.track}:{self.end} – {self.other_track}:{self.other_end}"


class BufferStop(Listed):
    """A closed track end. Any other open end is a border, where vehicles come and go."""

    area = models.ForeignKey(Area, models.CASCADE, help_text="The draft that this belongs to.")
    track = models.ForeignKey(Track, models.RESTRICT, related_name="+", help_text="The track that it closes.")
    end = models.CharField("at its", max_length=5, choices=ENDS, help_text="The start is at offset 0.")

    def __str__(self) -> str:
        return f"{self.track}:{self.end}"


class Switch(Element):
    class Meta(Element.Meta):
        verbose_name_plural = "switches"


class SwitchPath(Part):
    """Two track ends that a switch joins in one position. With no tracks, a position that leads nowhere."""

    switch = models.ForeignKey(Switch, models.CASCADE, related_name="paths")
    position = models.CharField(max_length=100, help_text="As the switch reports it. A slip has two rows for each.")
    track = models.ForeignKey(
        Track, models.RESTRICT, null=True, blank=True, related_name="+", help_text="One of the two tracks."
    )
    end = models.CharField("at its", max_length=5, choices=ENDS, blank=True, help_text="The start is at offset 0.")
    other_track = models.ForeignKey(
        Track,
        models.RESTRICT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name="joins track",
        help_text="The track that it leads to.",
    )
    other_end = models.CharField(
        "at its", max_length=5, choices=ENDS, blank=True, help_text="The start is at offset 0."
    )

    class Meta:
        ordering = ["pk"]
        verbose_name = "position"

    def __str__(self) -> str:
        return self.position

    def clean(self) -> None:
        super().clean()
        given = [self.track, self.end, self.other_track, self.other_end]
        if any(given) and not all(given):
            raise ValidationError(_("Give both tracks and both ends, or none of them if this position leads nowhere."))


class Flank(Part):
    """How another switch must lie to protect this one's side."""

    switch = models.ForeignKey(Switch, models.CASCADE, related_name="flanks")
    position = models.CharField(
        "in position", max_length=100, help_text="One of this switch's positions, as named above."
    )
    other = models.ForeignKey(
        Switch,
        models.RESTRICT,
        related_name="+",
        verbose_name="other switch",
        help_text="The switch that turns other vehicles away.",
    )
    required = models.CharField("must lie", max_length=100, help_text="The position in which it does so.")

    class Meta:
        ordering = ["pk"]
        verbose_name = "flank protection"
        verbose_name_plural = "flank protection"
        constraints = [models.UniqueConstraint(fields=["switch", "position", "other"], name="flank_once")]

    def __str__(self) -> str:
        return f"{self.position}: {self.other} {self.required}"
