import json

import pytest

from tests.support import scenarios
from tests.support.sidings import profile, stabling
from twin.core import Twin
from twin.scans.inline import ComparingTwin
from twin.wire import without_screen

LINE = str(scenarios.FOLDER / "networks" / "line.json")


def night(*shifts):
    scans = [{"type": "scan", "at": 2 + 10 * n, "sensor": "R1", **profile(n, s)} for n, s in enumerate(shifts)]
    return [*stabling(), *scans, {"type": "wake", "at": scans[-1]["at"] + 1, "train": "901"}]


def replay(stack, events, *flags):
    (stack.folder / "events.jsonl").write_text("\n".join(map(json.dumps, events)))
    return [json.loads(line) for line in stack.run("replay", LINE, "events.jsonl", *flags).stdout.splitlines()]


@pytest.mark.parametrize(("middle", "answer"), [(0, "restore_position"), (0.04, "relocalise")])
def test_replay_compares_scans_and_prints_one_line_for_each_event(own_stack, middle, answer):
    events = night(0, 0, middle, 0, 0)
    lines = replay(own_stack, events, "--trace")
    assert [line["ok"] for line in lines] == [True] * len(events)
    assert answer in [message["type"] for message in lines[-1]["messages"]]


def test_a_journal_with_its_verdicts_is_not_judged_again(own_stack):
    comparing, journal = ComparingTwin(Twin(scenarios.network("line"))), []
    for event in night(0, 0, 0)[:-1]:
        comparing.apply(event)
        journal += [event, *comparing.verdicts]
    journal[-2] |= profile(9, 0.5)  # what the server decided stands, whatever this release would make of the scan
    assert replay(own_stack, journal) == [json.loads(json.dumps(without_screen(comparing.twin.state())))]
