import json
import time

import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus

from api import limits
from api.sockets.screen import WINDOW_BYTES, WINDOW_FRAMES, Window
from tests.api.wiring import axles, lone_train, next_frame, numbered, open_socket
from tests.support.stack import wait_for
from twin.feed import merge

GATEWAY = "/ws/v1/gateway/"


def test_every_frame_is_answered_in_order_and_a_bad_one_leaves_the_socket_open(stack, shared_line):
    beats = numbered([{"type": "heartbeat", "at": time.time()}] * 300)
    with open_socket(stack, GATEWAY, shared_line[1]) as gateway:
        for beat in beats[:-1]:
            gateway.send(json.dumps([beat]))
        for frame in ("{}", "nonsense", '{"type": "confirm"}', json.dumps(["x" * limits.BATCH_BYTES])):
            gateway.send(frame)
        gateway.send(json.dumps(beats[-1:]).encode())
        replies = [next_frame(gateway, "ack", "error") for _ in range(304)]
    expected = [*range(1, 300), "invalid", "invalid", "invalid", "too_large", 300]
    assert [reply.get("acked") or reply["reason"] for reply in replies] == expected


def test_deltas_are_numbered_and_add_up_to_the_state(stack, line):
    area, token = line
    with open_socket(stack, f"/ws/v1/areas/{area}/", token) as screen:
        snapshot = json.loads(screen.recv(60))
        assert (snapshot["type"], snapshot["revision"]) == ("snapshot", 1)
        stack.send(area, token, lone_train())
        state, seq = snapshot["state"], snapshot["seq"]
        while not state["trains"]:
            frame = json.loads(screen.recv(60))
            if frame["type"] == "delta":
                assert frame["seq"] == seq + 1
                merge(state, frame["changes"])
            state, seq = frame.get("state", state), frame["seq"]
        assert state["trains"]["901"]["discriminated"]
        screen.send('{"type": "resync"}')
        again = next_frame(screen, "snapshot")
        assert again["seq"] >= seq
        assert again["state"]["blocks"] == state["blocks"]
        assert again["state"].keys() == state.keys()


def test_a_message_comes_on_each_connection_until_confirmed_and_revoking_closes_sockets(stack, line):
    area, token = line
    with open_socket(stack, GATEWAY, token) as gateway:
        gateway.send(json.dumps(lone_train()))
        message = next_frame(gateway, "discriminated")
        with pytest.raises(TimeoutError):  # a gateway that never confirms is not pestered
            while True:
                assert json.loads(gateway.recv(1))["type"] == "ack"
    with open_socket(stack, GATEWAY, token) as gateway, open_socket(stack, f"/ws/v1/areas/{area}/", token) as screen:
        assert next_frame(gateway, "discriminated") == message
        gateway.send(json.dumps({"type": "confirm", "ids": [message["id"]]}))
        wait_for(lambda: stack.request(f"/api/v1/areas/{area}/messages", token)[1] == {"messages": []})

        stack.run("gateway", "revoke", "field", "--area", area)
        for socket in (gateway, screen):
            assert next_frame(socket, "error")["reason"] == "revoked"
            with pytest.raises(ConnectionClosed, match="4401"):
                socket.recv(60)
    assert stack.request(f"/api/v1/areas/{area}/events", token, [axles("A", 0)])[0] == 401


def test_sockets_refuse_strangers(stack, line, shared_line, page):
    feed = f"/ws/v1/areas/{line[0]}/"
    cookie = "; ".join(f"{cookie['name']}={cookie['value']}" for cookie in page.context.cookies())
    for path, token, headers in (
        (GATEWAY, None, {"Cookie": cookie}),
        (GATEWAY, "wrong", {}),
        (feed, None, {}),
        (feed, shared_line[1], {}),
        (feed, None, {"Cookie": cookie, "Origin": "http://elsewhere.example"}),
        ("/ws/v1/areas/nowhere/", None, {"Cookie": cookie}),
        ("/ws/nothing/", line[1], {}),
    ):
        with pytest.raises(InvalidStatus, match="403"):
            open_socket(stack, path, token, **headers)
    with open_socket(stack, feed, None, Cookie=cookie, Origin=stack.url) as screen:
        assert next_frame(screen, "snapshot")["state"]["blocks"]["A"]["state"] == "unknown"


def test_the_window_holds_back_only_a_screen_that_has_stopped_acknowledging():
    window = Window()
    for seq in range(3 * WINDOW_FRAMES):
        window.sent(seq, 100)
    assert not window.full
    window.acknowledge(seq)
    window.sent(seq + 1, WINDOW_BYTES)
    assert window.full
    window.acknowledge(seq + 1)
    assert not window.full
