"""Questions, and dispatchers who want the same track, through the live server."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest

from tests.api.wiring import add_lines
from tests.support.desk import FACING, LOOPS, Desk, proposal


@pytest.fixture(scope="module")
def room(stack):
    [(area, token)] = add_lines(stack, "race-", 1, LOOPS)
    desks = [Desk(stack, area, stack.add_user(name)) for name in ("dispatcher", "relief")]
    stack.state(area, token)
    assert all(desks[0].command(event)["ok"] for event in FACING)
    return area, token, desks


def test_each_question_gets_its_own_answer_and_changes_nothing(stack, room):
    area, token, (desk, _) = room
    before = stack.state(area, token)["warrants"]
    names = [f"q{number}" for number in range(12)]
    with ThreadPoolExecutor(6) as threads:
        answers = list(threads.map(desk.ask, ({**proposal(name), "type": "warrant.check"} for name in names)))
    assert [answer["warrant"]["id"] for answer in answers] == names
    assert "B1U" in [option["to"] for option in desk.ask({"type": "warrant.options", "train": "901"})["options"]]
    for bad in ([], {"type": "mode", "mode": "normal"}, {"type": "warrant.options", "train": "\0"}):
        assert desk.ask(bad)["reason"] == "invalid"
    assert stack.state(area, token)["warrants"] == before
    assert stack.request(f"/api/v1/areas/{area}/questions", token, {"type": "notice.templates"})[0] in (401, 403)
    assert "/api/v1/areas/{area}/questions" in stack.request("/api/v1/openapi.json")[1]["paths"]


def test_only_the_admin_changes_templates(room):
    assert room[2][0].command({"type": "templates.set", "language": "es"})["reason"] == "forbidden"


def test_of_two_dispatchers_racing_for_a_block_exactly_one_gets_it(stack, room):
    area, token, desks = room
    start = Barrier(2)

    def propose(desk, event):
        start.wait(60)
        return desk.command(event)

    with ThreadPoolExecutor(2) as threads:
        for round_ in range(30):
            events = [proposal(f"{train}-{round_}", train) for train in ("901", "902")]
            outcomes = list(threads.map(propose, desks, events))
            assert sorted(outcome.get("reason", "granted") for outcome in outcomes) == ["conflict", "granted"]
            [winner] = [event["warrant"] for event, outcome in zip(events, outcomes, strict=True) if outcome["ok"]]
            warrants = stack.state(area, token)["warrants"]
            assert [name for name, warrant in warrants.items() if warrant["state"] != "cancelled"] == [winner]
            assert desks[0].command({"type": "warrant.cancel", "warrant": winner})["ok"]
