"""What is remembered of sensors, beacons and the weather. A train's watch is part of the train."""

from twin.kernel.parts import NEVER, Part


class Passing(Part):
    beacon: str
    at: float

    aged = ("at",)


class Yard(Part):
    beacons: dict[str, Passing] = {}  # train: the last that it passed
    sensor_modes: dict[str, str] = {}  # where they differ from the track data
    sensor_routes: dict[str, str] = {}  # apart, since a sensor may have a train's id
    visibility: float | None = None
    visibility_at: float = NEVER

    decided = ("sensor_modes",)
    aged = ("visibility_at",)
