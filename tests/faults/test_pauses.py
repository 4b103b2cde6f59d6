"""Processes and links that stop without dying, and then go on."""

import time

import pytest

from ops.journal.lease import LEASE_MS
from tests.faults.faults import Kill, Pause, Stall

PAST_THE_PING_TIMEOUT = 25  # seconds


def test_a_worker_that_is_paused_and_replaced_stores_nothing_when_it_wakes(new_trial):
    trial = new_trial("sqlite").begin()
    trial.site.start("worker1")
    with Pause("worker0", writing=False).on(trial):
        time.sleep(LEASE_MS / 1000)
        trial.await_life()
    trial.await_life()
    trial.check()


@pytest.mark.long
def test_each_process_is_paused_and_let_go(new_trial, database):
    trial = new_trial(database).begin()
    trial.suffer(Pause("worker0", writing=False))
    trial.suffer(Pause("worker0", writing=True))
    for name in ("web0", "redis", *(["database"] if database == "postgresql" else [])):
        trial.suffer(Pause(name))
    trial.check()


@pytest.mark.long
def test_a_stalled_screen_or_gateway_holds_up_nobody_else(new_trial, database):
    trial = new_trial(database).begin()
    (area,), stack = trial.areas, trial.site.stack
    for seconds in (3, PAST_THE_PING_TIMEOUT):
        with Stall("screen").on(trial):
            time.sleep(seconds)
            mark = area.field.counted
            state = stack.state(area.slug, area.token, lambda it, mark=mark: it["blocks"]["COUNTED"]["axles"] > mark)
            assert area.screen.state()["at"] < state["at"] - 2.5
        trial.await_life()
        with Stall("field").on(trial):
            time.sleep(seconds)
            trial.await_state(area, lambda it: it["gateways"]["counters"]["state"] == "silent", "a silent gateway")
        trial.await_life()
    trial.check()


@pytest.mark.long
def test_three_areas_on_two_workers_and_two_daphnes(new_trial, database):
    trial = new_trial(database, areas=3, each=2).begin("worker0", "web0", "web1")
    site = trial.site
    site.start("worker1")
    with Kill("worker0").on(trial):  # it held them all
        trial.await_life()
        trial.await_warrants()

    # With SQLite's one lock in its hand, a paused worker would stop the other too.
    for paused, other in (("worker1", "worker0"), ("worker0", "worker1")):
        with Pause(other, writing=False).on(trial):
            time.sleep(LEASE_MS / 1000)
            trial.await_life()  # so that it is the one to be paused that holds them
        with Pause(paused, writing=database == "postgresql").on(trial):
            time.sleep(LEASE_MS / 1000)
            trial.await_life()
        trial.await_life()

    # Each area has its gateways on one Daphne and its screen on the other, so ask the survivor directly.
    for fault in (Kill("web0"), Pause("web0", writing=database == "postgresql")):
        with fault.on(trial):
            site.stack.url, area = site.url("web1"), trial.areas[1]
            time.sleep(2.5)
            mark = area.field.counted
            site.stack.state(area.slug, area.token, lambda it, mark=mark: it["blocks"]["COUNTED"]["axles"] > mark)
        trial.await_life()
    trial.check()
