"""The writer against the database alone. Redis and Celery take part in tests/faults."""

import time

import pytest

from ops.journal import entries, writer
from ops.journal.decisions import outcome_at
from ops.journal.models import Cursor, Message, Outcome, Record, Snapshot
from ops.journal.outbox import Mailbox
from ops.journal.publishing import publish, verdict
from ops.journal.writer import Fenced, Writer
from ops.track.store import save_draft
from tests.api.wiring import LINE, axles, lone_train, numbered
from twin.core import Twin
from twin.track.file import load_network


@pytest.fixture
def area(db):
    area = save_draft(load_network(LINE))
    publish(area, "engineer")
    return area


def report(area, events, gateway="field"):
    return entries.append(area.pk, [{**event, "gateway": gateway} for event in events]).first


def tick(area):
    entries.append(area.pk, [{"type": "tick"}])


def claimed(area):
    new = Writer(area.pk)
    new.claim()
    return new


def block_states(holder):
    return [block["state"] for block in holder.replica.twin.state()["blocks"].values()]


def test_received_never_runs_backwards(area, monkeypatch):
    before = entries.append(area.pk, [{"type": "tick"}])
    monkeypatch.setattr(time, "time", lambda: before.received - 3600)
    assert entries.append(area.pk, [{"type": "tick"}]) == (before.first + 1, before.received)


def test_a_writer_that_was_taken_over_stores_nothing(area):
    old, new = claimed(area), claimed(area)
    report(area, lone_train())
    with pytest.raises(Fenced):
        old.step()
    assert Cursor.objects.get().position == 0
    assert not Outcome.objects.exists() and not Message.objects.exists()
    assert new.step() == 5
    assert Message.objects.count() == 1


def test_a_resting_writer_catches_up_with_what_another_did_meanwhile(area):
    first = claimed(area)
    first.step()
    second = claimed(area)
    report(area, lone_train())
    second.step()
    first.claim()
    assert first.step() == 0
    assert first.replica.twin.state() == second.replica.twin.state()
    assert Message.objects.count() == 1


@pytest.mark.parametrize("damaged", [0, 1, 3])
def test_recovery_from_whichever_snapshot_is_sound_decides_nothing_again(area, monkeypatch, damaged):
    monkeypatch.setattr(writer, "SNAPSHOT_EVENTS", 2)
    old = claimed(area)
    for event in [*lone_train(), axles("Z", 1), axles("A", -1), axles("C", 2), axles("C", 0)]:
        report(area, [event])
        old.step()
    snapshots = list(Snapshot.objects.order_by("-position"))
    assert [snapshot.position for snapshot in snapshots] == [8, 6, 4]
    Snapshot.objects.filter(pk__in=[snapshot.pk for snapshot in snapshots[:damaged]]).update(data=b'{"format": 99')
    stored = [model.objects.count() for model in (Outcome, Record, Message)]
    assert Record.objects.filter(subject="A").exists()

    new = Writer(area.pk)
    assert new.replica.position == {0: 8, 1: 6, 3: 2}[damaged]  # the last is a keyframe
    new.claim()
    assert new.replica.twin.state() == old.replica.twin.state()
    assert [model.objects.count() for model in (Outcome, Record, Message)] == stored


@pytest.mark.parametrize("number", [numbered, list])
def test_an_event_that_breaks_the_twin_is_set_aside_and_its_gateway_distrusted(area, monkeypatch, caplog, number):
    apply = Twin.apply

    def fragile(twin, raw):
        outcome = apply(twin, raw)
        if raw.get("count") == 13:
            raise ZeroDivisionError
        return outcome

    monkeypatch.setattr(Twin, "apply", fragile)
    holder = claimed(area)
    first = report(area, number([axles("A", 0), axles("B", 13), axles("C", 0)]))
    holder.step()
    assert Cursor.objects.get().position == first + 2
    assert block_states(holder) == ["unknown", "unknown", "vacant"]
    assert outcome_at(area.pk, first + 1, 0)["reason"] == "twin_fault"
    assert Record.objects.get(kind="twin_fault").data["event"]["count"] == 13
    assert "ZeroDivisionError" in caplog.text
    assert [(it["kind"], it["active"]) for it in holder.replica.twin.state()["alarms"]] == [("twin_fault", True)]

    monkeypatch.undo()  # not even a mended twin may decide it anew
    Snapshot.objects.all().delete()
    assert claimed(area).replica.twin.state() == holder.replica.twin.state()


def test_a_revision_comes_into_force_only_when_the_twin_accepts_it(area):
    holder = claimed(area)
    report(area, [axles("A", 0), axles("B", 4), axles("C", 0)])
    renamed = [{**block, "id": block["id"] * 2} for block in LINE["blocks"]]
    refused = publish(save_draft(load_network({**LINE, "blocks": renamed})), "engineer")
    assert verdict(refused) is None
    holder.step()
    area.refresh_from_db()
    assert (verdict(refused)["reason"], area.live_revision.number) == ("occupied", 1)

    accepted = publish(save_draft(load_network({**LINE, "name": "Renamed"})), "engineer")
    holder.step()
    area.refresh_from_db()
    assert verdict(accepted)["ok"] and area.live_revision == accepted
    Snapshot.objects.all().delete()
    assert claimed(area).replica.twin.network.name == "Renamed"


def test_a_message_follows_its_train_and_is_dropped_once_it_is_wrong(area):
    holder = claimed(area)
    report(area, lone_train())
    holder.step()
    assert list(Message.objects.values_list("gateway", "body__type")) == [("field", "discriminated")]
    report(area, lone_train()[-1:], gateway="radio")
    holder.step()
    assert list(Message.objects.values_list("gateway", "body__type")) == [("radio", "discriminated")]
    report(area, [axles("B", 6)])
    holder.step()
    assert not Message.objects.filter(body__type="discriminated").exists()


def test_messages_are_held_back_while_the_twin_is_behind(area):
    report(area, lone_train())
    claimed(area).step()
    Cursor.objects.update(clock=time.time() - 60)
    assert Mailbox(area.pk, "field").waiting() == []
    Cursor.objects.update(clock=time.time() + 1.5)
    assert [message["type"] for message in Mailbox(area.pk, "field").waiting()] == ["discriminated"]


def test_the_outbox_of_a_gateway_that_never_confirms_is_bounded(area, monkeypatch):
    monkeypatch.setattr("ops.journal.outbox.KEPT_PER_DEVICE", 3)
    holder = claimed(area)
    report(area, [axles("A", 0, boot=str(boot), seq=1) for boot in range(10)])
    holder.step()
    newest = list(Message.objects.order_by("pk").values_list("pk", flat=True))
    assert len(newest) > 3
    tick(area)
    holder.step()
    assert list(Message.objects.order_by("pk").values_list("pk", flat=True)) == newest[-3:]
