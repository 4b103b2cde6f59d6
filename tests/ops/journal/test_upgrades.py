"""A restart under other rules, against the database alone. tests/deploy has the same with 0.1.0's real server."""

import json
import time
from types import SimpleNamespace

import pytest

from deploy.cli import main
from ops.journal import entries, review, writer
from ops.journal.models import Batch, Cursor, Decision, Snapshot
from ops.playback import export
from ops.playback.models import Frame
from ops.playback.moments import Stretch
from ops.playback.player import Player
from tests.support import changed_rules
from tests.support.desk import LOOPS
from tests.support.life import EXTENDED, Life

GRANTS = ("mode", "possessions", "notices", "stopped")


def as_0_1_0_left_it():
    for table in (Decision, Frame):
        table.objects.all().delete()
    Batch.objects.update(checksum=None)
    Cursor.objects.update(ledger_from=Cursor.objects.get().position, decided=0, rules="", release="")


def granted(state):
    """Without the words for a warrant's later steps, which 0.1.0 did not record until they were said."""
    return {key: state[key] for key in GRANTS} | {
        "warrants": {name: it | {"words": None} for name, it in state["warrants"].items()},
        "placed": {name: it["front"] for name, it in state["trains"].items()},
    }


def objections(state):
    return {alarm["subject"]: alarm["detail"] for alarm in state["alarms"] if alarm["kind"] == "rules_changed"}


@pytest.fixture(params=["with a ledger", "from 0.1.0"])
def stored(request, shift):
    if request.param == "from 0.1.0":
        as_0_1_0_left_it()
    return shift


@pytest.mark.parametrize("change", [changed_rules.stricter, changed_rules.looser])
def test_what_was_granted_stands_and_what_was_refused_stays_refused(stored, change, monkeypatch):
    before = stored.state
    assert before["warrants"].keys() == {"w1"} and before["possessions"] and before["stopped"]
    change(monkeypatch)
    assert granted(stored.restart()) == granted(before)
    assert Cursor.objects.get().rules == ""  # a review is due, though no source has changed

    stored.writer.close()
    monkeypatch.undo()
    assert granted(stored.restart()) == granted(before)
    stored.add({"type": "warrant.cancel", "warrant": "w1"}, by="ana")
    assert stored.state["warrants"]["w1"]["state"] == "cancelling"


@pytest.mark.parametrize("stop", ["power cut", "clean"])
def test_the_dispatcher_hears_of_what_is_open_and_would_now_be_refused(stored, stop, monkeypatch):
    stored.add({"type": "possession.give_up", "possession": "p1"}, by="ana")
    if stop == "clean":
        stored.writer.close()
        assert Snapshot.objects.latest("position").position == Cursor.objects.get().position
    changed_rules.stricter(monkeypatch, "warrant.read_back", "possession.take", "notice.send")
    stored.restart()
    review.review(stored.area.pk)
    stored.add()
    assert objections(stored.state).keys() == {"warrant w1", "notice n1"}
    assert objections(stored.state)["warrant w1"].endswith("Not under the new rules.")
    assert Cursor.objects.get().rules == review.rules()

    stored.add({"type": "alarm.acknowledge", "kind": "rules_changed", "subject": "warrant w1"}, by="ana")
    state = stored.restart()
    assert objections(state).keys() == {"notice n1"} and state["warrants"]["w1"]["state"] == "in_force"


def test_ending_what_would_now_be_refused_ends_its_alarm(shift, monkeypatch):
    changed_rules.stricter(monkeypatch, "possession.take")
    shift.restart()
    review.review(shift.area.pk)
    shift.add({"type": "possession.give_up", "possession": "p1"}, by="ana")
    assert [alarm["active"] for alarm in shift.state["alarms"]] == [True]
    later = time.time() + 2
    monkeypatch.setattr(entries, "time", SimpleNamespace(time=lambda: later))
    shift.add()
    assert [alarm["active"] for alarm in shift.state["alarms"]] == [False]


@pytest.mark.parametrize("change", [changed_rules.failing_to_write, changed_rules.with_another_form_of_placing])
def test_it_stands_even_where_the_new_code_cannot_take_the_command(stored, change, monkeypatch):
    before = granted(stored.state)
    change(monkeypatch)
    assert granted(stored.restart()) == before


def test_a_placed_train_whose_report_is_now_refused_is_not_taken_to_stand(stored, monkeypatch):
    where = {"front": {"track": "b2", "offset": 160}, "direction": "down", "speed": 1, "ahead": 5, "behind": 5}
    stored.add({"type": "position", "train": "902", **where}, gateway="field")
    changed_rules.stricter(monkeypatch, "position")
    stored.restart()
    stored.add()
    assert stored.state["trains"]["902"]["source"] != "manual" == stored.state["trains"]["901"]["source"]
    assert [it["priority"] for it in stored.state["alarms"] if "refuse 1 field report" in it["detail"]] == ["high"]


def test_rules_that_would_have_allowed_it_all_raise_no_alarm(stored, monkeypatch):
    changed_rules.looser(monkeypatch)
    stored.restart()
    assert review.review(stored.area.pk) == 0


@pytest.mark.parametrize("change", [changed_rules.stricter, changed_rules.looser])
def test_playback_shows_what_was_shown(shift, change, monkeypatch):
    change(monkeypatch)
    for at, (_, state) in shift.seen.items():
        frame = json.loads(Player().frame(shift.area.pk, at))
        assert (frame["state"], frame["worked_out"]) == (state, False)


@pytest.mark.parametrize("change", [changed_rules.stricter, changed_rules.looser])
def test_playback_of_0_1_0_has_its_grants_and_says_that_the_rest_is_worked_out(shift, change, monkeypatch):
    as_0_1_0_left_it()
    change(monkeypatch)
    for at, (_, state) in shift.seen.items():
        frame = json.loads(Player().frame(shift.area.pk, at))
        assert frame["worked_out"] and granted(frame["state"]) == granted(state)


@pytest.mark.parametrize("change", [changed_rules.stricter, changed_rules.looser])
def test_an_export_replays_to_what_was_decided(stored, change, monkeypatch, tmp_path, capsys):
    change(monkeypatch)
    for name, parts in export.files(Player(), stored.area.pk, Stretch(min(stored.seen), max(stored.seen))).items():
        (tmp_path / name).write_bytes(b"".join(parts))
    assert main(["replay", str(tmp_path / "network.json"), str(tmp_path / "events.jsonl")]) == 0
    printed = capsys.readouterr().out
    assert printed == (tmp_path / "state.json").read_text()
    assert [(name, it["state"]) for name, it in json.loads(printed)["warrants"].items()] == [("w1", "in_force")]


@pytest.mark.parametrize("old", [False, True])
def test_a_revision_is_not_decided_again(shift, old, monkeypatch):
    shift.publish({**LOOPS, "blocks": [{**block, "id": block["id"] * 2} for block in LOOPS["blocks"]], "sensors": []})
    shift.publish(EXTENDED)
    Snapshot.objects.all().delete()
    monkeypatch.setattr("ops.journal.readers.STARTS", [])
    if old:
        as_0_1_0_left_it()
    changed_rules.revisions_judged_the_other_way(monkeypatch)
    assert shift.restart()["blocks"].keys() == {block["id"] for block in EXTENDED["blocks"]}


def test_a_high_alarm_outlasts_the_rule_that_raised_it(db, monkeypatch):
    life = Life(LOOPS)
    spot = {"type": "place", "front": {"track": "a1", "offset": 350}, "direction": "up"}
    life.add({**spot, "train": "901"}, {**spot, "train": "902"}, by="ana")
    raised = [(alarm["kind"], alarm["detail"]) for alarm in life.state["alarms"]]
    assert "two_trains" in dict(raised)
    changed_rules.blind_to_two_trains(monkeypatch)
    assert [(alarm["kind"], alarm["detail"]) for alarm in life.restart()["alarms"]] == raised
    as_0_1_0_left_it()
    assert [(alarm["kind"], alarm["detail"]) for alarm in life.restart()["alarms"]] == raised


def test_an_older_worker_writes_nothing_once_a_newer_one_has(shift, monkeypatch):
    old = shift.writer
    with monkeypatch.context() as later:
        for module in ("ops.release", "ops.journal.writer"):
            later.setattr(f"{module}.RELEASE", "0.10.0")
        shift.restart()
    entries.append(shift.area.pk, [{"type": "tick"}])
    cursor = list(Cursor.objects.values())
    with pytest.raises(writer.Fenced):
        old.step()
    for attempt in (old.claim, lambda: writer.Writer(shift.area.pk)):
        with pytest.raises(writer.Outranked, match=r"Blockpost 0\.10\.0 has written"):
            attempt()
    assert list(Cursor.objects.values()) == cursor
