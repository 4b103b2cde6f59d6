import time

import msgspec
from django.db import models

from ops.language.stored import revive
from ops.track.models import Area
from twin.simulator.drills.debrief import Debrief

SILENCE = 8.0  # seconds after which a simulator is taken to be gone


class Training(models.Model):
    """It outlasts its area, which a reset replaces."""

    area = models.OneToOneField(Area, models.CASCADE, null=True, related_name="training")  # null only inside a reset
    source = models.OneToOneField(Area, models.SET_NULL, null=True, related_name="training_copy")  # the demo has none
    wanted = models.BooleanField(default=False)  # whether its simulator should run
    faulty_odometer = models.TextField(blank=True)  # a train; this and the nudges are for the demo
    nudges = models.BooleanField(default=False)

    # The rest is the simulator's to write.
    runner = models.TextField(blank=True)
    heard = models.FloatField(default=0)
    status = models.JSONField(default=dict)
    bookmark = models.TextField(blank=True)  # where the trains are, so that a restart finds them there
    trouble = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"Training in {self.area}"

    @property
    def state(self) -> str:
        if not self.wanted:
            return "stopped"
        return "running" if abs(time.time() - self.heard) < SILENCE else "starting"


class Order(models.Model):
    """On its way to the simulator. Whoever gave it removes it."""

    area = models.ForeignKey(Area, models.CASCADE, related_name="+")
    body = models.JSONField()
    by = models.TextField()
    at = models.FloatField()
    answer = models.TextField(blank=True)  # "ok", or why not

    def __str__(self) -> str:
        return f"Order {self.pk}"


class Drill(models.Model):
    training = models.ForeignKey(Training, models.CASCADE, related_name="drills")
    area = models.ForeignKey(Area, models.SET_NULL, null=True, related_name="+")  # null once its journal has gone
    name = models.TextField()
    started = models.FloatField()
    ending = models.TextField()
    report = models.TextField()  # a Debrief, as JSON

    class Meta:
        ordering = ["-started", "-pk"]

    def __str__(self) -> str:
        return f"Drill {self.pk}"

    @property
    def debrief(self) -> Debrief:
        return msgspec.json.decode(self.report, type=Debrief, dec_hook=revive)
