"""What lies along the tracks."""

import msgspec
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext as _

from ops.track.models.element import Element, Part
from ops.track.models.topology import Track
from ops.track.models.validators import above_zero, not_negative
from twin.track.network import Region

DIRECTIONS = [("up", "up (rising offset)"), ("down", "down (falling offset)")]
DETECTION = [("axle_counter", "axle counter"), ("track_circuit", "track circuit"), ("none", "none")]
FROM_START = "From the track's start."


class Point(Element):
    """An element at one place."""

    track = models.ForeignKey(Track, models.RESTRICT, related_name="+", help_text="The track that it stands on.")
    offset = models.FloatField("offset (m)", validators=[not_negative], help_text=FROM_START)

    offsets = ("offset",)

    class Meta(Element.Meta):
        abstract = True


class Stretch(Part):
    """A part that runs along one track."""

    track = models.ForeignKey(Track, models.RESTRICT, related_name="+", help_text="The track that this part lies on.")
    start = models.FloatField("from (m)", validators=[not_negative], help_text=FROM_START)
    end = models.FloatField("to (m)", validators=[not_negative], help_text=FROM_START)

    offsets = ("start", "end")

    class Meta:
        abstract = True
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.track} {self.start:.10g}–{self.end:.10g} m"

    def clean(self) -> None:
        super().clean()
        if None not in (self.start, self.end) and self.end < self.start:
            raise ValidationError({"end": _("“To” cannot be less than “from”.")})


class Block(Element):
    detection = models.CharField(
        max_length=20,
        choices=DETECTION,
        default="axle_counter",
        help_text="Only a block that counts axles can discriminate a train.",
    )


class Span(Stretch):
    block = models.ForeignKey(Block, models.CASCADE, related_name="spans")


class Beacon(Point):
    pass


class Signal(Point):
    direction = models.CharField(max_length=4, choices=DIRECTIONS, help_text="Of the trains that it applies to.")
    name = models.CharField(max_length=200, blank=True, help_text="What drivers call it, if that is not its id.")


class YardSensor(Point):
    kind = models.CharField(
        max_length=20,
        choices=[(k, k) for k in ("radar", "ultrasonic", "infrared", "optical")],
        help_text="How it measures.",
    )
    direction = models.CharField(max_length=4, choices=DIRECTIONS, help_text="The way it looks.")
    range = models.FloatField("range (m)", validators=[above_zero], help_text="The furthest that it can see a vehicle.")
    mode = models.CharField(
        max_length=5,
        choices=[("push", "push (reports by itself)"), ("query", "query (when asked)")],
        default="push",
        help_text="How it gives its verdict.",
    )
    region = models.JSONField(
        null=True,
        blank=True,
        help_text="Where the vehicle is in the picture, in pixels: [left, top, width, height]. Empty for all of it.",
    )
    scale = models.FloatField(
        "scale (m a pixel)",
        null=True,
        blank=True,
        validators=[MinValueValidator(0.0001), MaxValueValidator(0.08)],
        help_text="How far the vehicle moves for one pixel. Pictures cannot be compared without it.",
    )
    away = models.CharField(
        max_length=5,
        choices=[(way, way) for way in ("right", "left", "up", "down")],
        default="right",
        help_text="The way a vehicle goes in the picture as it moves away from the sensor.",
    )

    def clean(self) -> None:
        super().clean()
        try:
            msgspec.convert(self.region, Region | None)
        except msgspec.ValidationError:
            hint = _("Give four whole numbers, such as [40, 60, 240, 120], with a width and height of at least 16.")
            raise ValidationError({"region": hint}) from None


class Station(Element):
    name = models.CharField(max_length=200, blank=True, help_text="As shown on the diagram.")
    track = models.ForeignKey(
        Track, models.RESTRICT, null=True, blank=True, related_name="+", help_text="Places a station with no platform."
    )
    offset = models.FloatField("offset (m)", null=True, blank=True, validators=[not_negative], help_text=FROM_START)

    offsets = ("offset",)

    def clean(self) -> None:
        super().clean()
        if (self.track is None) != (self.offset is None):
            raise ValidationError(_("Give both the track and the offset, or neither."))


class Platform(Stretch):
    station = models.ForeignKey(Station, models.CASCADE, related_name="platforms")
    code = models.CharField("id", max_length=100, help_text="Its number or letter at the station.")
