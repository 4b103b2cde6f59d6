"""EN 50159's threats to a message, each against the running server. See docs/operator/security.md."""

import time

import pytest

from tests.api.wiring import LINE, axles, lone_train, numbered


class Link:
    """A gateway that has reported four axles in B, and none in A and C, as its events 1 to 3."""

    def __init__(self, stack, area, name):
        self.stack, self.area, self.token = stack, area, stack.add_gateway(area, name)
        self.send(1, axles("A", 0), axles("B", 4), axles("C", 0))
        assert self.block("B") == ("occupied", 4)

    def send(self, seq, *events, token=None):
        answer = self.stack.send(self.area, token or self.token, numbered(events, seq))
        return [each["reason"] for each in answer["rejected"]]

    def state(self):
        return self.stack.state(self.area, self.token)

    def block(self, name):
        block = self.state()["blocks"][name]
        return block["state"], block["axles"]


@pytest.fixture(scope="module")
def area(stack):
    return stack.add_area(LINE)


@pytest.fixture
def link(stack, area, request):
    return Link(stack, area, request.node.name)


def test_repetition(link):
    passed = {"type": "axles_passed", "at": time.time(), "from": "B", "to": "C", "count": 2}
    for _ in range(2):
        assert link.send(4, passed) == []
    assert link.block("C") == ("occupied", 2)


def test_deletion(link):
    link.send(5, {"type": "heartbeat", "at": time.time()})
    assert {link.block(name)[0] for name in "ABC"} == {"unknown"}


def test_insertion(stack, link):
    assert stack.request(f"/api/v1/areas/{link.area}/events", "bp_guess", [axles("B", 0)])[0] == 401
    assert link.block("B") == ("occupied", 4)
    # One slipped into the gateway's own stream uses up a number, which the true event then uses again.
    link.send(4, axles("B", 0))
    link.send(4, {"type": "heartbeat", "at": time.time()})
    assert link.block("B")[0] == "unknown"


def test_resequencing(link):
    earlier, later = axles("B", 0), axles("B", 8)
    link.send(5, later)
    link.send(4, earlier)
    assert link.block("B") == ("occupied", 8)


def test_corruption(link):
    assert link.send(4, axles("B", "\0"), axles("Z", 0), axles("B", 1e9)) == ["invalid", "not_found", "invalid"]
    assert link.block("B") == ("occupied", 4)


def test_delay(link):
    link.send(4, lone_train()[-1] | {"at": time.time() - LINE["rules"]["report_timeout"] - 1})
    train = link.state()["trains"]["901"]
    assert train["stale"] and not train["discriminated"]
    assert link.send(5, axles("A", 0, at=time.time() + 3600)) == ["clock"]
    assert link.block("A")[0] == "unknown"


def test_masquerade(stack, link):
    train = stack.add_gateway(link.area, "train", "--train", "901")
    posing = [axles("B", 0, gateway="test_masquerade"), {"type": "block.clear", "at": 1, "block": "B", "by": "ana"}]
    assert link.send(4, *posing, token=train) == ["forbidden", "forbidden"]
    assert link.block("B") == ("occupied", 4)
