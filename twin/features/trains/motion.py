"""How far a vehicle can run."""

from twin.track.network import Vehicle


def furthest(vehicle: Vehicle, speed: float, seconds: float) -> float:
    """The distance run at full power from `speed`, up to the vehicle's top speed."""
    if seconds <= 0:
        return 0.0
    gaining = min(seconds, max(0.0, vehicle.max_speed - speed) / vehicle.acceleration)
    return speed * seconds + vehicle.acceleration * gaining * (seconds - gaining / 2)


def furthest_back(vehicle: Vehicle, speed: float, seconds: float) -> float:
    """The distance run the other way by a train that brakes from `speed`, changes ends at once and sets off."""
    return furthest(vehicle, 0.0, seconds - speed / vehicle.braking)


def braking_distance(vehicle: Vehicle, speed: float) -> float:
    return speed * speed / (2 * vehicle.braking)


def run_and_stop(vehicle: Vehicle, speed: float, seconds: float) -> float:
    """The distance run at full power for that long, and then under the brake to a stand."""
    reached = max(speed, min(vehicle.max_speed, speed + vehicle.acceleration * max(seconds, 0.0)))
    return furthest(vehicle, speed, seconds) + braking_distance(vehicle, reached)
