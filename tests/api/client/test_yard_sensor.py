"""The sensor's own computer, talking to a twin."""

import pytest

from api.client.yard_sensor import SensorComputer
from tests.support import scenarios
from tests.support.sidings import profile, stabling
from twin.core import Twin
from twin.scans.inline import ComparingTwin


class Siding:
    def __init__(self, mode, raw=False):
        self.twin, self.now, self.raw = ComparingTwin(Twin(scenarios.network("line"))), 1, raw
        self.sent, self.answers = [], []
        self.restart()
        self.apply({"type": "sensor.mode", "at": 0, "sensor": "R1", "mode": mode})
        for event in stabling():
            self.apply(event)

    def restart(self):
        self.computer = SensorComputer(
            self.twin.twin.graph.sensors["R1"], self.send, raw=self.raw, clock=lambda: self.now
        )

    def send(self, event):
        self.sent.append(event)

    def apply(self, event):
        outcome = self.twin.apply(event)
        assert outcome.ok, outcome.detail
        for message in outcome.messages:
            self.computer.on_message(message)
            if message["type"] in ("restore_position", "relocalise"):
                self.answers.append(message.get("reason", "restored"))

    def scan(self, shift=0, after=10, **options):
        self.now += after
        self.computer.scan(profile(self.now, shift), **options)
        count = len(self.sent)
        while self.sent:
            self.apply(self.sent.pop(0))
        return count

    def wake(self):
        self.apply({"type": "wake", "at": self.now, "train": "901"})
        self.scan(after=2)
        self.apply({"type": "tick", "at": self.now + 31})
        return self.answers


@pytest.mark.parametrize("raw", [False, True])
@pytest.mark.parametrize("mode", ["push", "query"])
@pytest.mark.parametrize(
    ("shift", "pause", "answer"), [(0, 10, "restored"), (0.05, 10, "moved"), (0, 45, "unmonitored")]
)
def test_a_night(mode, raw, shift, pause, answer):
    siding = Siding(mode, raw)
    sent = [siding.scan(), siding.scan(), siding.scan(shift, pause), siding.scan(), siding.scan()]
    assert sent == [int(raw or mode == "push")] * 5
    assert siding.wake() == [answer]
    assert (siding.computer.on, siding.scan(after=60)) == (False, 0)


def test_a_restart_forgets_the_night():
    siding = Siding("query")
    siding.scan()
    siding.scan(0.05)
    siding.restart()
    assert siding.wake() == ["unmonitored"]


def test_going_over_to_push_vouches_for_the_quiet_hours():
    siding = Siding("query")
    assert sum(siding.scan() for _ in range(6)) == 0
    siding.apply({"type": "sensor.mode", "at": siding.now, "sensor": "R1", "mode": "push"})
    assert (siding.scan(), siding.wake()) == (1, ["restored"])


def test_a_vehicle_that_faces_the_other_way_is_not_restored():
    siding = Siding("query")
    siding.scan(direction="down")
    assert siding.wake() == ["moved"]


def test_a_malformed_reading_is_named():
    with pytest.raises(ValueError, match="samples"):
        Siding("push").computer.scan({"step": 0.04, "samples": [1]})
