"""Scans keep coming while the processes that judge them are killed."""

import pytest

from tests.api.wiring import in_database
from tests.support.depot import Depot, network
from tests.support.stack import wait_for

VERDICTS = """
from ops.journal import entries
from ops.track.models import Area
area = Area.objects.get().pk
events = entries.read(area, 0, entries.last_position(area))
result = [event["at"] for event in events if event["type"] == "displacement"]
"""


@pytest.mark.long
def test_no_scan_is_lost_or_judged_twice(own_stack):
    stack, depot, sent = own_stack, Depot(), []
    area = stack.add_area(network())
    token = stack.add_gateway(area)
    stack.start().send(area, token, depot.stabled("901", "s1"))

    def seen(state):
        return state["trains"].get("901", {}).get("stabled", {}).get("seen_at") or 0

    for name in ("slow", "valkey-server", "celery"):
        scans = [depot.scan("radar") for _ in range(100)]
        sent += [scan["at"] for scan in scans]
        stack.send(area, token, scans)
        stack.state(area, token, lambda state, first=scans[0]["at"]: seen(state) >= first)
        wait_for(lambda name=name: stack.child(name)).kill()
        stack.state(area, token, lambda state, last=sent[-1]: seen(state) == last)
    assert in_database(stack, VERDICTS) == sent
