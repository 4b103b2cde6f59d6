import asyncio
import json
import subprocess
import sys

import pytest

from api.client import GatewayClient, TokenRefused
from api.client.buffer import WINDOW, Buffer
from tests.api.wiring import axles, lone_train, run
from tests.support.stack import wait_for


def test_the_client_needs_no_django():
    code = "import sys, api.client; sys.exit('django' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_overflow_leaves_a_gap_in_the_numbers():
    buffer = Buffer(capacity=3)
    for _ in range(6):
        buffer.add({"type": "heartbeat"})
    assert [event["seq"] for event in json.loads(buffer.next_frame())] == [1, 5, 6]
    assert buffer.dropped == 3


def test_the_window_is_bounded_and_what_was_not_acknowledged_goes_again_in_order():
    buffer, frames = Buffer(capacity=1000), []
    for _ in range(WINDOW + 5):
        buffer.add({"type": "heartbeat"})
        frames.append(buffer.next_frame())
    assert frames[WINDOW - 1] and frames[WINDOW:] == [None] * 5
    buffer.in_flight.popleft()
    buffer.rewind()
    assert [event["seq"] for event in json.loads(buffer.next_frame())] == list(range(2, WINDOW + 6))


def test_messages_are_handed_on_and_confirmed_and_rejections_reported(stack, line):
    area, token = line
    rejections = []

    async def gateway():
        messages = asyncio.Queue()
        async with GatewayClient(stack.url, token, messages.put, on_rejected=rejections.append) as client:
            for event in [axles("Z", 1), *lone_train()]:
                client.send(event)
            assert (await messages.get())["type"] == "discriminated"
            mail = f"/api/v1/areas/{area}/messages"
            await asyncio.to_thread(wait_for, lambda: not stack.request(mail, token)[1]["messages"])
            heard = (await asyncio.to_thread(stack.state, area, token))["gateways"]["field"]["last_heard"]
            await asyncio.to_thread(stack.state, area, token, lambda it: it["gateways"]["field"]["last_heard"] > heard)
            assert messages.empty()

    run(gateway())
    assert [(rejection.event["block"], rejection.reason) for rejection in rejections] == [("Z", "not_found")]


def test_a_wrong_token_is_an_error_not_a_retry(stack):
    async def gateway():
        async with GatewayClient(stack.url, "wrong") as client:
            client.send(axles("A", 0))
            await client.flush()

    with pytest.raises(TokenRefused, match="wrong, or revoked"):
        run(gateway())
