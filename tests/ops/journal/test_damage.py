"""Every kind of stored row, damaged: it is named, nothing false is shown, and there is a way on."""

import json
import random

import pytest
from django.db import connection

from ops.journal import inspection
from ops.journal.damage import Damaged
from ops.journal.models import Batch, Cursor, Decision, Head, Horizon, Message, Record, Snapshot
from ops.journal.publishing import publish
from ops.playback.models import Frame, Keyframe
from ops.playback.moments import Unplayable
from ops.playback.player import Player
from ops.retention.pruning import move_horizon
from ops.track.models import Revision
from ops.track.store import save_draft
from tests.support.desk import LOOPS
from tests.support.life import Life
from twin.track.file import load_network

KEPT = ("mode", "warrants", "possessions", "notices", "stopped", "trains")


def spoil(row, column, change):
    """As the disk would: whatever the bytes come to be, they keep their column's type."""
    table, text = row._meta.db_table, isinstance(getattr(row, column), str | dict)
    with connection.cursor() as cursor:
        cursor.execute("PRAGMA ignore_check_constraints = ON")
        cursor.execute(f"SELECT CAST({column} AS BLOB) FROM {table} WHERE rowid = %s", [row.pk])
        value = f"CAST(%s AS {'TEXT' if text else 'BLOB'})"
        cursor.execute(
            f"UPDATE {table} SET {column} = {value} WHERE rowid = %s", [change(cursor.fetchone()[0]), row.pk]
        )
        cursor.execute("PRAGMA ignore_check_constraints = OFF")


def flipped(seed):
    def flip(data):
        spoilt, bit = bytearray(data), random.Random(seed).randrange(8 * len(data))
        spoilt[bit // 8] ^= 1 << bit % 8
        return bytes(spoilt)

    return flip


def halved(data):
    return data[: len(data) // 2]


CHANGES = [halved, flipped(1), flipped(2), lambda data: data[:9] + b"\xff" + data[10:]]


def places(life):
    return [found.place for found in inspection.inspect(life.area.pk)]


def repair(life):
    inspection.repair(life.area.pk, list(inspection.inspect(life.area.pk)), "operator")
    assert places(life) == []


def alarms(state):
    return {alarm["kind"]: alarm["detail"] for alarm in state["alarms"]}


def kept(state):
    return [state[key] for key in KEPT[:-1]], {name: it["front"] for name, it in state["trains"].items()}


def test_a_sound_area_has_nothing_to_report(often_saved, shift):
    assert places(shift) == []
    move_horizon(shift.area.pk, list(shift.seen)[3])
    assert Horizon.objects.exists() and places(shift) == []


@pytest.mark.parametrize("change", CHANGES)
def test_a_damaged_snapshot_is_passed_over_with_an_alarm(often_saved, shift, change, caplog):
    before, row = shift.state, Snapshot.objects.latest("position")
    spoil(row, "data", change)
    Keyframe.objects.filter(position=row.position).delete()
    assert places(shift) == [f"its snapshot at event {row.position} is damaged"]
    assert shift.restart() == before
    shift.add()
    assert places(shift)[0] in alarms(shift.state)["data_damaged"] and places(shift)[0] in caplog.text
    repair(shift)


@pytest.mark.parametrize("change", [*CHANGES, None])
@pytest.mark.parametrize("which", [0, 2, -1])
def test_the_register_stands_in_for_a_damaged_decision(shift, change, which):
    before, row = shift.state, list(Decision.objects.order_by("position"))[which]
    spoil(row, "page", change) if change else Decision.objects.filter(pk=row.pk).delete()
    assert places(shift) == [f"the record of what was decided up to event {row.position} is damaged"]
    assert shift.restart() == before
    repair(shift)
    assert shift.restart() == before


@pytest.mark.parametrize("old", [False, True])
@pytest.mark.parametrize("change", [*CHANGES, None])
def test_a_damaged_batch_stops_the_area_until_it_is_left_out_and_its_warrant_stands(shift, change, old):
    before, row = shift.state, Batch.objects.get(events__contains='"warrant":"w1","train":"901","to":"B1U","acc')
    if old:
        Decision.objects.all().delete()
        Cursor.objects.update(ledger_from=Cursor.objects.get().position, decided=0)
    spoil(row, "events", change) if change else Batch.objects.filter(pk=row.pk).delete()
    place = f"events {row.first} to {row.last} of its journal are {'damaged' if change else 'missing'}"
    assert places(shift) == [place]
    with pytest.raises(Damaged, match=place):
        shift.restart()

    repair(shift)
    shift.restart()
    shift.add()
    assert place in alarms(shift.state)["events_lost"]
    assert Record.objects.filter(kind=inspection.LEFT_OUT).count() == bool(change)
    for key in ("state", "text", "blocks"):
        assert shift.state["warrants"]["w1"][key] == before["warrants"]["w1"][key]
    assert old or kept(shift.state) == kept(before)


@pytest.mark.parametrize("column", ["position", "revision_id"])
def test_a_snapshot_that_is_filed_in_the_wrong_place_is_not_believed(shift, column):
    shift.writer.close()
    shift.add({"type": "possession.give_up", "possession": "p1"}, by="ana")
    before, row = shift.state, Snapshot.objects.latest("position")
    other = publish(save_draft(load_network(LOOPS | {"id": "other"})), "engineer")
    wrong = {"position": shift.writer.replica.position, "revision_id": other.pk}[column]
    Snapshot.objects.filter(pk=row.pk).update(**{column: wrong})
    assert len(places(shift)) == 1
    assert shift.restart() == before
    repair(shift)


def test_a_damaged_message_is_dropped_with_an_alarm(shift):
    spoil(Message.objects.get(body__type="notice"), "body", halved)
    assert places(shift) == ["a message that was waiting for 902 is damaged"]
    shift.restart()
    shift.add()
    assert "waiting for 902" in alarms(shift.state)["data_damaged"] and places(shift) == []


def test_a_row_of_0_1_0_has_no_checksum_but_must_be_whole(shift):
    Batch.objects.update(checksum=None)
    assert places(shift) == []
    row = Batch.objects.latest("first")
    spoil(row, "events", halved)
    assert places(shift) == [f"events {row.first} to {row.last} of its journal are damaged"]


def test_after_events_are_lost_no_block_counts_as_vacant(db):
    life = Life(LOOPS | {"blocks": [block | {"detection": "axle_counter"} for block in LOOPS["blocks"]]})
    life.add({"type": "axles", "block": "A1", "count": 0}, gateway="field")
    life.add({"type": "axles", "block": "A1", "count": 4}, gateway="field")
    spoil(Batch.objects.latest("first"), "events", lambda data: data.replace(b'"count":4', b'"count":0'))
    repair(life)
    life.restart()
    life.add()
    assert life.state["blocks"]["A1"]["state"] == "unknown"


@pytest.mark.parametrize("change", [*CHANGES, None])
def test_playback_works_a_damaged_frame_out_again_and_says_so(shift, change):
    rows = list(Frame.objects.order_by("position"))
    spoil(rows[3], "data", change) if change else rows[3].delete()
    assert len(places(shift)) == 1
    for _ in range(2):
        frames = [json.loads(Player().frame(shift.area.pk, at)) for at in shift.seen]
        assert [frame["state"] for frame in frames if frame["worked_out"]], "nothing is marked"
        assert not any(frame["worked_out"] for frame in frames[:3])
        for frame, (_, state) in zip(frames, shift.seen.values(), strict=True):
            assert frame["state"] == state
        repair(shift)


def test_playback_names_damage_that_it_cannot_go_round(shift):
    Frame.objects.all().delete()
    spoil(Batch.objects.get(first=2), "events", halved)
    with pytest.raises(Unplayable, match="event 2 of its journal is damaged"):
        Player().frame(shift.area.pk, max(shift.seen))


def test_history_begins_later_if_its_start_is_damaged(often_saved, shift):
    move_horizon(shift.area.pk, list(shift.seen)[3])
    cut = Horizon.objects.get()
    spoil(cut, "snapshot", flipped(3))
    spoil(Keyframe.objects.latest("position"), "data", flipped(3))
    assert len(places(shift)) == 2
    repair(shift)
    assert Horizon.objects.get().position > cut.position


def test_damaged_track_data_is_never_run_on(shift):
    spoil(Revision.objects.get(), "network", lambda data: data.replace(b'"length": 4', b'"length": 5', 1))
    [found] = inspection.inspect(shift.area.pk)
    assert (found.place, found.mend) == ("its track revision 1 is damaged", None)
    with pytest.raises(Damaged, match=found.place):
        shift.restart()


@pytest.mark.parametrize(("table", "by"), [(Cursor, -1), (Cursor, 64), (Head, -2), (Head, 2**40)])
def test_a_damaged_count_is_found(shift, table, by):
    table.objects.update(position=table.objects.get().position + by)
    assert places(shift)
