"""An area, and the revisions of its track data."""

from typing import Any

from django.db import models
from django.utils.translation import gettext as _

from ops.language.rows import Speaking
from ops.track.models.validators import above_zero, known_timezone, not_negative
from twin.track.network import Rules

DEFAULTS = Rules()


class Area(models.Model):
    """What one control room supervises."""

    slug = models.SlugField("id", max_length=64, unique=True, help_text="Gateways and addresses name the area by this.")
    # What is in force. Only `store.put_in_force` changes these two once the area is published.
    name = models.CharField(max_length=200, blank=True, editable=False)
    timezone = models.CharField("time zone", max_length=200, default="UTC", editable=False)
    live_revision = models.ForeignKey("Revision", models.SET_NULL, null=True, editable=False, related_name="+")
    simulated = models.BooleanField(default=False, editable=False, help_text="A training area, such as the demo.")
    # Outside the revisions: a tidier drawing need not wait until the track is free.
    diagram = models.JSONField(default=dict, editable=False)

    draft_name = models.CharField(
        "name", max_length=200, blank=True, help_text="What dispatchers see at the top of the screen."
    )
    draft_timezone = models.CharField(
        "time zone", max_length=200, default="UTC", validators=[known_timezone], help_text="Such as Europe/Oslo."
    )
    draft_diagram = models.JSONField(null=True, editable=False)  # another layout, which came with an import
    detection_delay = models.FloatField(
        "detection delay (s)",
        default=DEFAULTS.detection_delay,
        validators=[not_negative],
        help_text="The longest it takes to hear that an axle has crossed a block boundary.",
    )
    clock_tolerance = models.FloatField(
        "clock tolerance (s)",
        default=DEFAULTS.clock_tolerance,
        validators=[not_negative],
        help_text="How far a sender's clock may run ahead of the server's.",
    )
    cycle = models.FloatField(
        "cycle (s)", default=DEFAULTS.cycle, validators=[above_zero], help_text="How long a train's margins hold."
    )
    report_timeout = models.FloatField(
        "report time-out (s)",
        default=DEFAULTS.report_timeout,
        validators=[above_zero],
        help_text="A train's report is stale at this age.",
    )
    link_timeout = models.FloatField(
        "link time-out (s)",
        default=DEFAULTS.link_timeout,
        validators=[above_zero],
        help_text="A gateway that is silent for this long is lost.",
    )
    unknown_margin = models.FloatField(
        "unknown margin (m)",
        null=True,
        blank=True,
        validators=[not_negative],
        help_text="How far an unidentified vehicle may reach beyond its block. Empty: worked out from the vehicles.",
    )
    top_speed = models.FloatField(
        "top speed (m/s)",
        null=True,
        blank=True,
        validators=[above_zero],
        help_text="The fastest that anything unseen could move. Empty: worked out from the vehicles.",
    )
    position_tolerance = models.FloatField(
        "position tolerance (m)",
        default=DEFAULTS.position_tolerance,
        validators=[not_negative],
        help_text="Slack when a train's report is compared with detection.",
    )
    gnss_threshold = models.FloatField(
        "GNSS threshold (m)",
        default=DEFAULTS.gnss_threshold,
        validators=[above_zero],
        help_text="Two fixes further apart than this are an error.",
    )
    scan_timeout = models.FloatField(
        "scan time-out (s)",
        default=DEFAULTS.scan_timeout,
        validators=[above_zero],
        help_text="The longest gap allowed in a yard sensor's watch.",
    )
    separation = models.FloatField(
        "separation (m)",
        default=DEFAULTS.separation,
        validators=[not_negative],
        help_text="The least gap between the end of an authority and the next safety interval.",
    )

    class Meta:
        ordering = ["slug"]

    def __str__(self) -> str:
        return self.name or self.slug


class Revision(Speaking):
    """A checked copy of the draft. It never changes, so the journal can always be replayed on it."""

    area = models.ForeignKey(Area, models.CASCADE, related_name="revisions")
    number = models.PositiveIntegerField()
    network = models.JSONField()
    diagram = models.JSONField(null=True)  # a layout that comes into force with it
    created = models.DateTimeField("published (UTC)", auto_now_add=True)
    by = models.CharField(max_length=200, blank=True)  # text, so that it outlives the account
    based_on = models.PositiveIntegerField(null=True)  # the number of the revision then in force
    summary = models.TextField(default="")  # of the difference from that one

    class Meta:
        ordering = ["area_id", "-number"]
        constraints = [models.UniqueConstraint(fields=["area", "number"], name="revision_number_once")]

    def __str__(self) -> str:
        return _("Revision {number} of {area}").format(number=self.number, area=self.area)

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise ValueError("A revision never changes. Edit the draft and publish it.")
        super().save(*args, **kwargs)
