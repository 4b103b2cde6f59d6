"""Who may give orders, and what the incoming dispatcher accepts."""

import pytest

from tests.support.desk import FACING, LOOPS, proposal
from twin.core import Twin
from twin.track.file import load_network

STOP = {"type": "notice.send", "notice": "n", "template": "stop", "everyone": True}
ORDER = {"type": "position.request", "train": "901"}
LOST = {"kind": "link_lost", "subject": "west"}
SWITCH = LOOPS["switches"][0]["id"]


def give(twin, by, event):
    return twin.apply({"at": twin.now + 1, "by": by, **event})


def listed(twin):
    return twin.ask({"type": "shift.handover"})


def take(twin, by, **more):
    return give(twin, by, {"type": "shift.take", "seen": listed(twin)["seen"], **more})


def lose_a_gateway(twin):
    twin.apply({"type": "heartbeat", "at": twin.now, "gateway": "west"})
    twin.apply({"type": "tick", "at": twin.now + 10_000})


@pytest.fixture
def twin():
    twin = Twin(load_network(LOOPS))
    assert all(give(twin, "anybody", event).ok for event in FACING)
    assert take(twin, "early").ok
    return twin


def test_off_duty_one_can_only_stop_and_acknowledge(twin):
    lose_a_gateway(twin)
    refused = give(twin, "late", proposal("w1"))
    assert (refused.reason, refused.about) == ("not_on_duty", {"on_duty": ["early"]})
    assert refused.records[-1]["step"] == "refused warrant.propose"
    assert not twin.state()["warrants"]
    assert give(twin, "late", STOP).ok
    assert give(twin, "late", {"type": "alarm.acknowledge", **LOST}).ok
    for order in (STOP | {"notice": "m", "template": "resume"}, {"type": "stable", "train": "901"}):
        assert give(twin, "late", order).reason == "not_on_duty"
    assert give(twin, "rule", {"type": "conditions", "visibility": 50, "automatic": True}).ok


@pytest.mark.parametrize("change", [proposal("w1"), STOP, {"type": "shift.note", "note": "x"}, None])
def test_a_list_that_has_changed_cannot_be_accepted(twin, change):
    seen = listed(twin)["seen"]
    if change:
        assert give(twin, "early", change).ok
    else:
        lose_a_gateway(twin)
    assert take(twin, "late", seen=seen).reason == "changed"
    assert list(twin.state()["on_duty"]) == ["early"]


def test_relieving_records_what_was_accepted(twin):
    give(twin, "early", proposal("w1"))
    give(twin, "early", {"type": "shift.note", "note": "Slippery at B"})
    twin = Twin.restore(twin.network, twin.snapshot())
    assert listed(twin)["notes"][0]["text"] == "Slippery at B"
    assert [(r["step"], r["text"]) for r in take(twin, "late").records] == [
        ("shift ended", "Relieved by late."),
        (
            "shift taken",
            "Relieves early. Accepts: emergency mode; warrant w1 for 901 to B1U (proposed); the note from early.",
        ),
    ]
    assert give(twin, "early", ORDER).reason == "not_on_duty"
    assert listed(twin)["notes"] == []


def test_two_share_a_shift_and_a_gap_does_not_skip_the_handover(twin):
    assert take(twin, "late", join=True).ok
    assert list(twin.state()["on_duty"]) == ["early", "late"]
    for name in ("early", "late"):
        assert give(twin, name, {"type": "shift.end", "note": name}).ok
    assert give(twin, "night", ORDER).reason == "not_on_duty"
    assert [note["text"] for note in listed(twin)["notes"]] == ["early", "late"]
    assert take(twin, "night").ok
    assert give(twin, "night", proposal("w1")).ok


@pytest.mark.parametrize("acknowledged", [False, True])
def test_a_flickering_input_does_not_keep_the_next_dispatcher_out(twin, acknowledged):
    def flicker(*states):
        for failed in states:
            report = {"type": "switch", "switch": SWITCH, "position": "normal", "failed": failed}
            assert twin.apply({"at": twin.now + 1, **report}).ok

    flicker(True, False, True)
    if acknowledged:
        assert give(twin, "early", {"type": "alarm.acknowledge", "kind": "switch_failed", "subject": SWITCH}).ok
    seen = listed(twin)["seen"]
    flicker(False)
    assert take(twin, "late", seen=seen).ok
