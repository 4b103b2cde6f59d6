import json
import sqlite3
import time
from contextlib import closing

import pytest

from tests.api.wiring import LINE, add_lines, axles, next_frame, open_socket
from tests.support.stack import wait_for

pytestmark = pytest.mark.long


def test_a_stalled_worker_shows_no_old_state_and_more_areas_than_slots_all_catch_up(own_stack):
    *lines, (area, token) = add_lines(own_stack, "line", 7, {**LINE, "rules": {"link_timeout": 2}})
    stack = own_stack.start()
    stack.send(area, token, [axles("A", 0)])
    stack.state(area, token, lambda state: state["gateways"])

    worker = stack.child("celery")
    # Not inside a transaction, which on SQLite would stop the intake too.
    with closing(sqlite3.connect(stack.data / "blockpost.sqlite3", timeout=60)) as database:
        database.execute("BEGIN IMMEDIATE")
        worker.suspend()
        wait_for(lambda: worker.status() == "stopped")
    try:
        wait_for(lambda: area in str(stack.request("/healthz")[1]["problems"]))
        assert stack.request("/healthz")[0] == 503
        for line in lines:
            assert stack.send(*line, [axles("B", 4)])["rejected"] == []
        screen = open_socket(stack, f"/ws/v1/areas/{area}/", token)
        status, answer = stack.request(f"/api/v1/areas/{area}/state", token)
        assert (status, answer["reason"]) == (503, "stale")
        assert stack.request(f"/api/v1/areas/{area}/gtfs-rt/vehicle-positions", token)[0] == 503
        metrics = stack.request(f"/api/v1/areas/{area}/metrics", token)[1]
        assert f'blockpost_state_live{{area="{area}"}} 0.0' in metrics and "blockpost_trains" not in metrics
        resumed = time.time()
    finally:
        worker.resume()

    with screen:
        first = json.loads(screen.recv(60))
        assert first["state"]["at"] > resumed - 2
        assert first["state"]["gateways"]["field"]["state"] == "lost"
        assert first["state"]["blocks"]["A"]["state"] == "unknown"
        assert next_frame(screen, "delta")["seq"] > first["seq"]
    for line in lines:
        stack.state(*line, lambda state: "field" in state["gateways"])
    wait_for(lambda: stack.request("/healthz")[0] == 200)
