"""The clock of the site's own Python processes is stepped. Redis and PostgreSQL keep the true time."""

import time

import pytest
import redis
from websockets.sync.client import connect

from tests.faults.faults import Kill
from tests.support.stack import wait_for

HOUR = 3600


@pytest.mark.long
def test_the_area_is_soon_live_again_whichever_way_the_clock_goes(new_trial, database):
    trial = new_trial(database).begin()
    site, (area,) = trial.site, trial.areas
    area.field.may_recount = True

    site.step_clock(HOUR)
    trial.await_state(area, lambda state: state["gateways"]["counters"]["state"] == "silent", "a gateway behind")
    site.step_clock(-HOUR)
    trial.await_life()
    trial.await_warrants()

    def all_back():
        site.step_clock(-HOUR)
        area.field.clock_error -= HOUR

    all_back()
    trial.await_life()
    trial.await_warrants()
    relay, headers = area.field.relay, {"Authorization": f"Bearer {area.token}"}
    with connect(
        f"ws://{relay.address}/ws/v1/areas/{area.slug}/", additional_headers=headers, proxy=None, max_queue=None
    ):
        pings = relay.pings
        wait_for(lambda: relay.pings > pings, "Daphne to ping a quiet socket")

    with Kill("everything").on(trial):  # as after a power cut, with a flat battery in the clock
        all_back()
    trial.await_life()

    (evidence,) = trial.check()
    assert [step for _, step in evidence.stored["register"]].count("clock set back") == 3
    assert any(alarm["kind"] == "clock_set_back" and alarm["active"] for alarm in evidence.seen[-1]["alarms"])


@pytest.mark.long
def test_keys_that_outlive_their_time_because_redis_was_set_back_hold_nothing_up(new_trial):
    trial = new_trial("sqlite").begin()
    with redis.Redis(unix_socket_path=str(trial.site.data.valkey_socket)) as keys:
        with Kill("worker0").on(trial):
            keys.set("blockpost:lease:1", "of the dead worker", ex=HOUR)
            keys.expire("blockpost:called:yard.tend", HOUR)
            time.sleep(1)
        trial.await_life()
        assert keys.ttl("blockpost:called:yard.tend") <= 10
    trial.check()
