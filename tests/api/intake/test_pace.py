"""The limits on rate."""

import json
from contextlib import ExitStack

import pytest
from websockets.exceptions import ConnectionClosed

from api import limits
from api.intake.pace import Pace
from tests.api.wiring import next_frame, open_socket


def test_after_a_burst_a_gateway_is_held_to_its_rate_and_a_pause_saves_nothing_up():
    pace = Pace(rate=1000)
    for now in (0, 1e6):
        pace.count(limits.BURST_BYTES, now)
        assert pace.wait(now) < 1e-6
        pace.count(2000, now)
        assert (round(pace.wait(now), 3), pace.wait(now + 2.001)) == (2, 0)


def test_fifty_thousand_events_a_second_never_wait():
    pace = Pace(limits.RATE)
    for number in range(200_000):  # each in a frame of its own
        assert pace.wait(number / 50_000) == 0
        pace.count(300 + limits.FRAME_OVERHEAD, number / 50_000)


def test_a_fast_socket_waits_and_loses_nothing_while_a_request_is_told_to_come_back(stack, shared_line):
    area = shared_line[0]
    token = stack.add_gateway(area, "hasty", "--train", "901")
    padded = "[]" + " " * (limits.BURST_BYTES // 4)
    with open_socket(stack, "/ws/v1/gateway/", token) as socket:
        for frame in [padded] * 4 + [json.dumps([{"type": "heartbeat", "at": 1, "seq": 1}])]:
            socket.send(frame)
        assert [next_frame(socket, "ack", "error")["acked"] for _ in range(5)] == [None] * 4 + [1]

        # Rubbish counts for much more than its size: this is half a minute's worth.
        socket.send(json.dumps([0] * 19_000))
        assert len(next_frame(socket, "ack")["rejected"]) == 19_000
        status, answer = stack.request(f"/api/v1/areas/{area}/events", token, [])
        assert (status, answer["reason"]) == (429, "too_fast")
        assert stack.send(area, shared_line[1], []) == {"acked": None, "rejected": []}

        # One that does not wait for its acks is cut off.
        with pytest.raises(ConnectionClosed, match="4429"):
            for _ in range(2 * limits.UNACKNOWLEDGED_BYTES // len(padded)):
                socket.send(padded)
            next_frame(socket, "none")


@pytest.mark.long
def test_a_token_has_only_so_many_sockets(stack, shared_line):
    token = stack.add_gateway(shared_line[0], "crowd")
    with ExitStack() as opened:
        for _ in range(limits.SOCKETS + 1):
            socket = opened.enter_context(open_socket(stack, "/ws/v1/gateway/", token))
        assert "sockets open already" in next_frame(socket, "error")["detail"]
