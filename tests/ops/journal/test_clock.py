"""The server's clock is set back. With real processes: tests/faults/test_clock_steps.py."""

import time
from collections import defaultdict

import pytest

from ops.journal import clock, entries
from ops.journal.live import LIVE_WITHIN
from ops.journal.publishing import publish
from ops.journal.set_back import Lookout
from ops.journal.writer import Writer
from ops.playback.moments import position_at
from ops.track.store import save_draft
from tests.api.wiring import LINE
from tests.support.scenarios import EPOCH
from twin.core import Twin
from twin.simulator.checkers.promises import unprotected
from twin.simulator.checkers.run import Simulation
from twin.simulator.world.networks import generate
from twin.track.file import load_network

# Given the step and the seconds into the run: how far out the server's clock is, and the field's.
STEPS = {
    "all are set back": lambda step, t: (-step * (t > 40), -step * (t > 40)),
    "the field follows late": lambda step, t: (-step * (t > 40), -step * (t > 50)),
    "the server follows late": lambda step, t: (-step * (t > 50), -step * (t > 40)),
    "the server jumps and is corrected": lambda step, t: (step * (25 < t < 45), 0),
    "the server falls back and is corrected": lambda step, t: (-step * (25 < t < 45), 0),
}


@pytest.mark.parametrize("how", STEPS)
@pytest.mark.parametrize(
    ("seed", "step"), [(1, 3600), *(pytest.param(n, (7, 3600)[n % 2], marks=pytest.mark.long) for n in range(2, 22))]
)
def test_moving_trains_stay_protected_and_are_soon_known_again(how, seed, step):
    simulation = Simulation(generate(seed, axle_counters_only=True), seed, trains=3)
    twin, lookout, stamp, stale, done = Twin(simulation.network), Lookout(), 0.0, [], 0
    for elapsed, undisturbed, truth in simulation.ticks(1.4):  # noqa: B007
        events, done = simulation.events[done:], len(simulation.events)
        for event in events:
            server, field = STEPS[how](step, event["received"])[0], STEPS[how](step, event["at"])[1]
            now = EPOCH + event["received"] + server
            if event["type"] == "tick" and (set_back := lookout.look(stamp, now, elapsed)):
                stamp = now
                asked = twin.apply(set_back | {"at": now}).messages
                simulation.journal.post([message for message in asked if message["type"] == "report_all"])
            stamp = max(stamp, now)
            at = EPOCH + event["at"] + field if "gateway" in event else stamp
            asked = twin.apply(event | {"at": at, "received": stamp}).messages
            simulation.journal.post([message for message in asked if message["type"] == "report_all"])
        if twin.now - now < LIVE_WITHIN:
            assert not list(unprotected(simulation.journal.world.graph, twin.state(), truth)), elapsed
        else:
            stale.append(elapsed)
    assert stale[-1] - stale[0] <= 3
    for name, block in twin.state()["blocks"].items():
        assert block["state"] == undisturbed["blocks"][name]["state"]


def test_a_server_whose_clock_is_ahead_is_not_fought_with():
    lookout = Lookout()
    assert not any(lookout.look(EPOCH + 60 + second, EPOCH + second, second) for second in range(30))


def test_a_process_that_started_after_the_step_cannot_say_how_long_the_journal_stood():
    lookout = Lookout()
    looks = [lookout.look(EPOCH + 60, EPOCH + second, second) for second in range(3)]
    assert looks == [None, None, {"type": "clock.set_back", "gap": None}]


def test_the_journal_follows_and_playback_shows_the_later_of_two_equal_times(db, monkeypatch):
    wall, steady = [float(EPOCH)], [0.0]
    monkeypatch.setattr(time, "time", lambda: wall[0])
    monkeypatch.setattr(time, "monotonic", lambda: steady[0])
    monkeypatch.setattr(clock, "_lookouts", defaultdict(Lookout))
    area = save_draft(load_network(LINE))
    publish(area, "engineer")
    ends = {}

    def run(seconds):
        for _ in range(seconds):
            wall[0], steady[0] = wall[0] + 1, steady[0] + 1
            clock.tick()
            ends[wall[0]] = entries.last_position(area.pk)

    run(20)
    wall[0] -= 14.5
    run(6)
    writer = Writer(area.pk)
    writer.claim()
    writer.step()
    assert writer.replica.twin.now == wall[0] == EPOCH + 11.5
    (set_back,) = [event for event in entries.read(area.pk, 0, ends[wall[0]]) if event["type"] == "clock.set_back"]
    assert set_back["received"] == EPOCH + 8.5 and 3 <= set_back["gap"] <= 5
    assert position_at(area.pk, EPOCH + 5.2) == ends[EPOCH + 5]
    assert position_at(area.pk, EPOCH + 10.2) == ends[EPOCH + 9.5]
