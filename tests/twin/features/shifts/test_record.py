"""What was tried, and what is left open, reaches the register."""

import pytest

from tests.support.dispatching import Line


@pytest.fixture
def line():
    line = Line()
    line.place("901", "a1", 350)
    line.place("902", "b2", 150, "down")
    line.give("w1", "901", "B1U")
    return line


def rows(outcome, *keys):
    return [tuple(row.get(key) for key in keys) for row in outcome.records if row["kind"] == "register"]


def test_a_warrant_refused_in_the_draft_is_recorded_once_and_a_good_one_holds_nothing(line):
    def tried(to):
        return rows(line.attempt("warrant.try", train="902", to=to, accept_unknown=True), "train", "to", "reason")

    assert tried("A2D") == [("902", "A2D", "conflict")]
    assert tried("AD") == [("902", "AD", "conflict")]
    assert tried("A2D") == tried("B2D") == []
    assert list(line["warrants"]) == ["w1"]
    line.do("tick", at=line.twin.now + 600)
    assert tried("A2D") == [("902", "A2D", "conflict")]


def test_a_dispatchers_refused_throw_is_recorded_and_a_trains_is_not(line):
    throw = {"switch": "P3", "position": "reverse"}
    assert rows(line.attempt("switch.command", **throw, by=None)) == []
    assert rows(line.attempt("switch.command", **throw), "subject", "position", "by") == [("P3", "reverse", "ana")]


def test_a_refused_step_names_the_warrants_train_and_every_wrong_read_back_is_kept(line):
    assert rows(line.attempt("warrant.complete", warrant="w1"), "warrant", "train") == [("w1", "901")]
    assert rows(line.attempt("warrant.complete", warrant="w1")) == []
    line.dictate("w2", "902", "B2D")
    for _ in range(2):
        assert rows(line.attempt("warrant.read_back", warrant="w2", train="903", to="B2D"), "train") == [("902",)]


def test_the_roll_calls_answer_is_recorded_and_holds_for_one_emergency():
    line = Line()
    line.place("901", "a1", 350)
    assert line["roll_call_at"] is None
    assert line.attempt("roll_call.answer", absent=["901", "902"]).reason == "changed"
    answer = line.do("roll_call.answer", absent=["902", "903"])
    assert rows(answer, "step", "by", "absent") == [("roll call answered", "ana", ["902", "903"])]
    assert line["roll_call_at"] == line.twin.now
    for mode in ("normal", "emergency"):
        line.do("mode", mode=mode)
    assert line["roll_call_at"] is None


def test_the_handover_lists_unread_notices_that_still_hold(line):
    def listed():
        return line.twin.ask({"type": "shift.handover"})

    assert listed()["unread"] == []
    line.notify("stop")
    line.notify("resume")
    line.do("notice.dictated", notice="2", train="901")
    seen = listed()["seen"]
    line.do("notice.received", notice="2", train="902")
    assert listed()["unread"] == [{"notice": "2", "title": "Lift the stop", "trains": ["902"]}]
    assert "notice 2, not read by 902" in line.do("shift.take", seen=seen).records[-1]["text"]


def test_a_new_unread_notice_outdates_the_list_but_not_a_journal_of_0_1_0(line):
    seen = line.twin.ask({"type": "shift.handover"})["seen"]
    line.do("notice.send", notice="1", template="information", trains=["901"], fields={"message": "Rain"})
    assert line.attempt("shift.take", seen=seen).reason == "changed"
    line.do("shift.take", seen=seen[:16])
