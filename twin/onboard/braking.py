"""The braking curve."""

import math

SERVICE_BRAKE = 0.8  # share of the vehicle's braking that is planned on
REACTION = 1.0  # seconds from a reading to the brake biting
STAND_OFF = 10.0  # metres short of the end of its authority at which a train aims to stand


def permitted_speed(distance: float, braking: float, target: float = 0.0) -> float:
    """The highest speed from which the service brake gives `target` within `distance`. `braking` is the vehicle's."""
    rate = braking * SERVICE_BRAKE
    lag = rate * REACTION
    return max(math.sqrt(lag**2 + target**2 + 2 * rate * max(distance, 0.0)) - lag, target)


def stopping_distance(speed: float, braking: float) -> float:
    """The inverse of `permitted_speed`."""
    return speed * REACTION + speed**2 / (2 * braking * SERVICE_BRAKE)
