"""A small railway with a gateway to speak for it. Some of its names would do harm if taken for markup or code."""

import itertools
import time

import pytest

STATION = "<img src=x onerror=alert(1)>"
VEHICLE = {
    "length": 40, "axles": 4, "front_overhang": 2, "rear_overhang": 2,
    "max_speed": 0.02, "max_reverse_speed": 0.02, "acceleration": 0.001, "braking": 1,
}  # fmt: skip


def block(name, *spans):
    spans = [{"track": track, "from": start, "to": end} for track, start, end in spans]
    return {"id": name, "detection": "axle_counter", "spans": spans}


def network():
    return {
        "format": 1,
        "id": "halt",
        "name": "<i>Halt</i>",
        "timezone": "Asia/Kathmandu",
        # Slow vehicles and long time-outs: nothing ages, however long a test takes.
        "rules": {"detection_delay": 600, "cycle": 600, "report_timeout": 3600, "link_timeout": 3600},
        "tracks": [{"id": "t", "length": 3000}, {"id": "main", "length": 900}, {"id": "constructor", "length": 900}],
        "switches": [
            {"id": "W", "positions": {"normal": [["t:end", "main:start"]], "reverse": [["t:end", "constructor:start"]]}}
        ],
        "buffer_stops": ["t:start", "main:end", "constructor:end"],
        "blocks": [
            block("A", ("t", 0, 1000)),
            block("B", ("t", 1000, 2000)),
            block("C", ("t", 2000, 2900)),
            block("P", ("t", 2900, 3000), ("main", 0, 100), ("constructor", 0, 100)),
            block("__proto__", ("main", 100, 900)),
            block("<b>", ("constructor", 100, 900)),
        ],
        "stations": [{"id": "S", "name": STATION, "platforms": [{"id": "1", "track": "main", "from": 300, "to": 600}]}],
        "vehicles": [{"id": name, **VEHICLE} for name in ("R1", "R2", "__proto__", "<b>x</b>")],
    }


class Field:
    """An area of its own on a running stack, with every block reported vacant."""

    def __init__(self, stack):
        self.stack = stack
        self.network = network()
        self.area = stack.add_area(self.network)
        self.token = stack.add_gateway(self.area)
        self._numbers = itertools.count(1)
        for each in self.network["blocks"]:
            self.send("axles", block=each["id"], count=0)

    def send(self, kind, **fields):
        event = {"type": kind, "at": time.time(), "boot": "test", "seq": next(self._numbers), **fields}
        assert self.stack.send(self.area, self.token, [event])["rejected"] == []

    def report(self, train, offset, track="t"):
        front = {"track": track, "offset": offset}
        self.send("position", train=train, front=front, direction="up", speed=0, ahead=10, behind=10)

    def open(self, page):
        page.goto(f"/areas/{self.area}/")
        page.wait_for_selector("body[data-feed=live]")


@pytest.fixture
def field(stack):
    return Field(stack)


@pytest.fixture
def own_field(own_stack):
    return Field(own_stack.start())
