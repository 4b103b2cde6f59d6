"""Each night's watch with its scans and verdicts, and the rules that switch sensors."""

from datetime import time

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext as _

from ops.language.rows import Speaking
from ops.track.models import Area
from ops.track.models.validators import above_zero
from ops.track.store import live_graph
from twin.kernel.texts import listed, say


class Watch(Speaking):
    """One train, from stabling to waking."""

    area = models.ForeignKey(Area, models.CASCADE, related_name="+", db_index=False)
    number = models.BigIntegerField()  # the twin's `watch`
    train = models.TextField()
    sensor = models.TextField(blank=True)
    since = models.FloatField()
    moved_at = models.FloatField(null=True)
    movement = models.TextField(blank=True)
    ended_at = models.FloatField(null=True)
    result = models.TextField(blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["area", "number"], name="watch_once")]

    def __str__(self) -> str:
        return f"Watch {self.number} over {self.train}"


class Keeping(models.IntegerChoices):
    WAITING = 0  # a scan that has not been compared
    RECENT = 1
    SAMPLE = 2
    EVIDENCE = 3


class Observation(models.Model):
    watch = models.ForeignKey(Watch, models.CASCADE, related_name="+", db_index=False)
    at = models.FloatField()  # by the sensor's clock
    stored = models.FloatField()  # by ours, and for a scan when it was compared: its age counts from here
    keeping = models.SmallIntegerField(choices=Keeping)
    distance = models.FloatField(null=True)
    moved = models.BooleanField(default=False)
    watching = models.BooleanField(default=True)

    class Meta:
        abstract = True
        indexes = [
            models.Index(fields=["watch", "at"], name="%(class)s_by_time"),
            models.Index(fields=["keeping", "stored"], name="%(class)s_by_age"),
        ]


class Scan(Observation):
    reference = models.BooleanField(default=False)
    remark = models.TextField(blank=True)  # why it counts as not watching
    near = models.FloatField()
    far = models.FloatField()
    error = models.FloatField()
    screen = models.JSONField(null=True)  # as in `Speaking`; null, so that adding it rewrote no scan
    payload = models.BinaryField()  # JSON: `start`, `step` and `samples`, or `image`. Last, so that SQLite can skip it.

    def __str__(self) -> str:
        return f"Scan {self.pk}"


class Verdict(Observation):
    """A `displacement` that the twin took, from our comparison or from a sensor that compares for itself."""

    def __str__(self) -> str:
        return f"Verdict {self.pk}"


class Comparison(models.Model):
    """What the comparer remembers of a watch. Apart from Watch, so that it and the writer lock different rows."""

    watch = models.OneToOneField(Watch, models.CASCADE, primary_key=True, related_name="+")
    judged = models.BigIntegerField(default=0)  # scans so far; fences a worker that read an older memory
    memory = models.BinaryField(default=b"")

    def __str__(self) -> str:
        return f"Comparison of {self.watch}"


class Slimmed(models.Model):
    """How far an area's journal has had the bulk of its scans taken out."""

    area = models.OneToOneField(Area, models.CASCADE, primary_key=True, related_name="+")
    position = models.BigIntegerField(default=0)

    def __str__(self) -> str:
        return f"Slimmed to event {self.position}"


class SensorRule(models.Model):
    """Names its sensor by id, since importing track data replaces the sensors' rows."""

    area = models.ForeignKey(Area, models.CASCADE, related_name="+", db_index=False)
    sensor = models.CharField(max_length=200, help_text="The id of a yard sensor in the published track data.")
    mode = models.CharField(
        max_length=5,
        choices=[("push", "push (reports by itself)"), ("query", "query (when asked)")],
        default="push",
        help_text="While the time or the visibility below applies. Otherwise the sensor gets the other mode.",
    )
    start = models.TimeField("from", null=True, blank=True, help_text="In the area's time zone, such as 22:00.")
    end = models.TimeField("until", null=True, blank=True, help_text="May be after midnight, such as 05:30.")
    visibility = models.FloatField(
        "or with visibility under (m)", null=True, blank=True, validators=[above_zero], help_text="As last reported."
    )
    answer = models.CharField("last set", max_length=5, blank=True, editable=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["area", "sensor"], name="one_rule_for_a_sensor")]

    def __str__(self) -> str:
        return _("Rule for sensor {sensor}").format(sensor=self.sensor)

    @property
    def otherwise(self) -> str:
        return "query" if self.mode == "push" else "push"

    @property
    def wording(self) -> str:
        hours = (
            say("from {start:%H:%M} to {end:%H:%M}", start=self.start, end=self.end) if self.start is not None else ""
        )
        weather = (
            say("with visibility under {metres:g} m", metres=self.visibility) if self.visibility is not None else ""
        )
        when = listed(filter(None, [hours, weather]), "or")
        return (
            say("push {when}, otherwise query", when=when)
            if self.mode == "push"
            else say("query {when}, otherwise push", when=when)
        )

    def mode_for(self, now: time, visibility: float | None) -> str:
        applies = self.visibility is not None and visibility is not None and visibility < self.visibility
        if self.start is not None and self.end is not None:
            applies |= self.start <= now < self.end if self.start < self.end else not self.end <= now < self.start
        return self.mode if applies else self.otherwise

    def clean(self) -> None:
        if (self.start is None) != (self.end is None):
            raise ValidationError(_("Give both times, or neither."))
        if self.start is None and self.visibility is None:
            raise ValidationError(_("Give two times, a visibility, or both."))
        if self.start is not None and self.start == self.end:
            raise ValidationError({"end": _("The two times must differ.")})
        if self.area_id and self.sensor:
            known = live_graph(self.area).sensors if self.area.live_revision_id else {}
            if self.sensor not in known:
                others = ", ".join(sorted(known)) or _("none")
                words = _("The published track data has no such sensor. It has: {others}.")
                raise ValidationError({"sensor": words.format(others=others)})
