"""The cab and the desk agree on what is in force."""

import pytest

from tests.support.dispatching import Line
from twin.core import Twin
from twin.record import from_register
from twin.record.ledger import Ledger

AT_ALDA = {"front": {"track": "a1", "offset": 350}, "direction": "up"}


@pytest.fixture
def line():
    line = Line()
    line.do("place", train="901", **AT_ALDA)
    return line


def told(outcome):
    return [(it["to"], it["template"]) for it in outcome.messages if it["type"] == "notice"]


def test_only_the_latest_stop_or_lifting_is_current(line):
    for template in ("stop", "resume", "stop", "resume", "stop"):
        line.notify(template)
        line.do("notice.read", notice="1", train="901")
        *earlier, latest = (it["trains"]["901"]["screen"]["overtaken"] for it in line["notices"].values())
        assert all(earlier) and not latest


def test_an_extension_does_not_come_into_force_over_a_cancellation(line):
    line.give("w1", "901", "BU")
    line.dictate("w2", "901", "B1U")
    line.do("warrant.cancel", warrant="w1")
    assert line["warrants"]["w2"]["screen"] == {"open": True, "steps": ["cancel"], "halted_by": "cancellation"}
    assert line.attempt("warrant.read_back", warrant="w2", train="901", to="B1U").about["warrants"] == ["w1"]
    line.place("901", "m", 500)
    line.do("warrant.cancel_confirmed", warrant="w1")
    line.do("warrant.read_back", warrant="w2", train="901", to="B1U")


def test_the_desk_sees_that_a_train_with_a_warrant_in_force_has_been_told_to_stop(line):
    def halted_by():
        return line["warrants"]["w1"]["screen"]["halted_by"]

    line.give("w1", "901", "BU")
    line.dictate("w2", "901", "B1U")
    assert halted_by() is None
    line.do("warrant.cancel", warrant="w2")
    assert halted_by() == "cancellation"
    line.notify("stop")
    assert halted_by() == "stop order"


def test_no_step_of_a_warrant_goes_past_a_stop_order(line):
    line.dictate("w1", "901", "BU")
    line.do("warrant.propose", warrant="w2", train="901", to="B1U", accept_unknown=True)
    line.notify("stop", "901")
    steps = [
        line.attempt("warrant.read_back", warrant="w1", train="901", to="BU"),
        line.attempt("warrant.send", warrant="w2"),
        line.attempt("warrant.propose", warrant="w3", train="901", to="B1U", accept_unknown=True),
    ]
    assert [step.reason for step in steps] == ["stopped"] * 3
    assert line.twin.ask({"type": "warrant.options", "train": "901"})["reason"] == "stopped"
    line.notify("resume", "901")
    line.do("warrant.read_back", warrant="w1", train="901", to="BU")


@pytest.mark.parametrize("named", ["901", "902"])
def test_a_stop_order_holds_the_train_that_its_own_is_coupled_to_and_one_lifting_ends_it(line, named):
    line.place("902", "a1", 300)
    line.notify("stop", "902")
    assert told(line.do("couple", train="901", vehicles=["902"])) == [("901", "stop")]
    assert line.attempt("warrant.propose", warrant="w", train="901", to="BU", accept_unknown=True).reason == "stopped"
    assert told(line.notify("resume", named)) == [("901", "resume"), ("902", "resume")]
    assert line["stopped"] == {}


def test_vehicles_taken_off_a_stopped_train_are_stopped(line):
    line.do("couple", train="901", vehicles=["902", "903"])
    assert told(line.do("uncouple", train="901", vehicles=["903"])) == []
    line.notify("stop", "901")
    assert told(line.do("uncouple", train="901", vehicles=["902"])) == [("902", "stop")]
    assert set(line["stopped"]) == {"901", "902"}


@pytest.mark.parametrize(
    "arrival",
    [
        {"type": "place", "front": {"track": "b1", "offset": 300}, "direction": "up"},
        {"type": "occupancy", "block": "B1", "occupied": True, "by": None},
        {"type": "sign_on", "cab": "phone"},
    ],
)
def test_a_train_that_appears_after_stop_all_is_stopped_until_that_is_lifted(line, arrival):
    line.notify("stop")
    assert told(line.do(train="902", **arrival)) == [("902", "stop")]
    assert line["notices"][line["stopped"]["902"]["notice"]]["trains"]["902"]["state"] == "sent"
    line.notify("resume", "901")
    assert told(line.place("903", "e", 500)) == [("903", "stop")]
    assert told(line.do("place", train="901", **AT_ALDA)) == []
    line.notify("resume", "902", "903")
    assert told(line.place("trolley", "w", 500)) == []


def test_a_stop_order_is_listed_for_as_long_as_it_holds(line):
    line.notify("stop")
    line.do("notice.read", notice="1", train="901")
    for number in map(str, range(2, 60)):
        line.do("notice.send", notice=number, template="information", trains=["901"], fields={"message": "Rain"})
        line.do("notice.read", notice=number, train="901")
    assert "1" in line["notices"] and "2" not in line["notices"]


def test_a_stop_order_that_was_not_passed_on_at_the_time_is_not_passed_on_in_a_replay(line):
    line.notify("stop")
    twin = Twin.restore(line.twin.network, line.twin.snapshot())
    ledger, event = Ledger(twin), {"type": "place", "at": twin.now, "train": "902", **AT_ALDA}
    outcome = twin.apply(event)
    of_0_1_0 = [record for record in outcome.records if record.get("step") == "train placed"]
    assert from_register.uphold(twin, ledger, event, True, outcome, of_0_1_0)
    assert (twin.state()["stopped"], twin.state()["notices"]) == (line["stopped"], line["notices"])


@pytest.mark.parametrize("declined", [False, True])
def test_an_offered_position_keeps_its_time(line, declined):
    line.give("w1", "901", "BU")
    line.do("position.offer", train="901", **AT_ALDA)
    offered_at = line.twin.now
    line.do("warrant.cancel", warrant="w1")
    if declined:  # at another desk, while this one had it on its screen
        line.do("position.decline", train="901")
    line.do("place", train="901", **AT_ALDA, **({"observed_at": offered_at} if declined else {}))
    assert line["trains"]["901"]["reported_at"] == offered_at
    assert line.attempt("warrant.cancel_confirmed", warrant="w1").reason == "position_unconfirmed"
    line.do("position.offer", train="901", **AT_ALDA)
    line.do("place", train="901", **AT_ALDA)
    line.do("warrant.cancel_confirmed", warrant="w1")


@pytest.mark.parametrize(("since", "reason"), [(1902, None), (2500, "stale")])
def test_an_offer_does_not_undo_a_later_report_from_elsewhere(since, reason):
    def spot(offset):
        return {"train": "901", "front": {"track": "m", "offset": offset}, "direction": "up"}

    line = Line()
    line.do("position.offer", **spot(1900))
    line.do("position", **spot(since), speed=0, ahead=5, behind=5)
    assert line.attempt("place", **spot(1900)).reason == reason
