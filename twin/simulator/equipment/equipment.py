"""What the simulated railway is equipped with."""

from dataclasses import dataclass

FITMENTS = ("unit", "odometry", "gnss", "none")


@dataclass(frozen=True, slots=True)
class Equipment:
    fitments: tuple[str, ...] = ("unit",)  # dealt out to the trains in turn
    ctc: bool = False  # whether occupancies carry the trains' names
    beacons: bool = True
    section_fixes: bool = True  # whether on-board units are given `section_entered`
    faulty_odometer: str | None = None  # a train
    interlocked: bool = True  # otherwise switches obey the twin, and nothing but their drivers keeps trains apart
