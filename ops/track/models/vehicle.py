"""Rolling stock."""

from django.core.validators import MinValueValidator
from django.db import models

from ops.track.models.element import Element
from ops.track.models.validators import above_zero, not_negative


class Vehicle(Element):
    length = models.FloatField("length (m)", validators=[above_zero], help_text="Over the buffers.")
    axles = models.PositiveIntegerField(validators=[MinValueValidator(1)], help_text="As an axle counter counts them.")
    front_overhang = models.FloatField(
        "front overhang (m)", validators=[not_negative], help_text="From the front to the first axle."
    )
    rear_overhang = models.FloatField(
        "rear overhang (m)", validators=[not_negative], help_text="From the last axle to the rear."
    )
    max_speed = models.FloatField("top speed (m/s)", validators=[above_zero], help_text="100 km/h is 27.8 m/s.")
    max_reverse_speed = models.FloatField(
        "top speed in reverse (m/s)", validators=[not_negative], help_text="0 if it cannot set back."
    )
    acceleration = models.FloatField("acceleration (m/s²)", validators=[above_zero], help_text="The most it can do.")
    braking = models.FloatField(
        "braking (m/s²)", validators=[above_zero], help_text="The least it can be relied on for."
    )
