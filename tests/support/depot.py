"""A depot of three sidings, with simulated sensors and a gateway to speak for them."""

import itertools
import time

from twin.simulator.equipment.yard_scenes import ProfileScene
from twin.simulator.equipment.yard_scenes_images import ImageScene

VEHICLE = {"length": 40, "axles": 4, "front_overhang": 3, "rear_overhang": 2}
VEHICLE |= {"max_speed": 0.02, "max_reverse_speed": 0.02, "acceleration": 0.001, "braking": 1}
SIDINGS = {"s1": "Siding 1", "s2": "Siding <b>2</b>", "s3": "Siding 3"}
NEAR = 10  # metres from each sensor to a train at 285


def network():
    eye = {"offset": 285 + NEAR, "direction": "down", "range": 40}
    return {
        "format": 1,
        "id": "depot",
        "name": "Depot",
        "timezone": "Asia/Kathmandu",
        # Nothing ages, however long a test takes.
        "rules": {"cycle": 600, "report_timeout": 3600, "link_timeout": 3600, "scan_timeout": 600},
        "tracks": [{"id": track, "name": name, "length": 300} for track, name in SIDINGS.items()],
        "buffer_stops": [f"{track}:end" for track in SIDINGS],
        "blocks": [
            {"id": track.upper(), "detection": "axle_counter", "spans": [{"track": track, "from": 0, "to": 300}]}
            for track in SIDINGS
        ],
        "yard_sensors": [
            {"id": "radar", "kind": "radar", "track": "s1", **eye},
            {"id": "camera", "kind": "optical", "track": "s2", **eye, **ImageScene(1).camera},
            {"id": "sonar", "kind": "ultrasonic", "track": "s3", **eye, "mode": "query"},
        ],
        "vehicles": [{"id": name, **VEHICLE} for name in ("901", "902", "903", "<i>904")],
    }


class Depot:
    """Makes the gateway's events, numbered."""

    def __init__(self):
        self._numbers = itertools.count(1)
        self._scenes = {"radar": ProfileScene(1, NEAR), "camera": ImageScene(1)}

    def event(self, kind, **fields):
        return {"type": kind, "at": time.time(), "boot": "depot", "seq": next(self._numbers), **fields}

    def standing(self, train, track, offset=285):
        front = {"track": track, "offset": offset}
        return self.event("position", train=train, front=front, direction="up", speed=0, ahead=1, behind=1)

    def stabled(self, train, track, offset=285):
        return [self.standing(train, track, offset), self.event("stable", train=train)]

    def scan(self, sensor, shift=0.0, **fields):
        return self.event("scan", sensor=sensor, **{**self._scenes[sensor].scan(shift), **fields})
