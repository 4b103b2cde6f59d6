"""The past against the database alone. The reader's process takes part in tests/browser/test_playback_page.py."""

import json
import time
from types import SimpleNamespace

import pytest

from deploy.cli import main
from ops.journal import entries, writer
from ops.journal.models import Snapshot
from ops.playback import export, keyframes, timeline
from ops.playback.models import Frame, Keyframe
from ops.playback.moments import Stretch, Unplayable, read_stretch, read_time
from ops.playback.player import Busy, Player
from ops.track.models import Area
from ops.yard import judging, thinning
from ops.yard.models import Watch
from tests.api.wiring import LINE
from tests.support import depot
from tests.support.desk import LINE_OF_STEPS, LOOPS
from tests.support.life import EXTENDED, Life
from twin.core import Twin
from twin.wire import without_screen


@pytest.fixture
def shift(db, monkeypatch):
    """A warrant is given; a revision is refused and another accepted; the warrant is cancelled."""
    monkeypatch.setattr(writer, "SNAPSHOT_EVENTS", 2)
    monkeypatch.setattr(keyframes, "APART", 5)
    life = Life(LOOPS)
    for command in LINE_OF_STEPS:
        life.add(command, by="ana")
    life.publish({**LOOPS, "blocks": [{**block, "id": block["id"] * 2} for block in LOOPS["blocks"]], "sensors": []})
    life.publish(EXTENDED)
    life.add({"type": "warrant.cancel", "warrant": "w1"}, by="ana")
    life.add({"type": "heartbeat", "replay": "start", "snapshot": {}}, gateway="field")
    return life


@pytest.fixture
def replayed(tmp_path, capsys):
    def replay(life, start, end):
        for name, parts in export.files(Player(), life.area.pk, Stretch(start, end)).items():
            (tmp_path / name).write_bytes(b"".join(parts))
        assert main(["replay", str(tmp_path / "network.json"), str(tmp_path / "events.jsonl")]) == 0
        printed = capsys.readouterr().out
        assert printed == (tmp_path / "state.json").read_text()
        return json.loads(printed)

    return replay


def shown(player, life, at):
    frame = json.loads(player.frame(life.area.pk, at))
    return frame["revision"], frame["state"]


@pytest.mark.parametrize("spoil", [None, "frames", "damage", "delete"])
def test_every_moment_is_as_it_was_seen_and_on_its_own_revision(shift, spoil):
    assert Keyframe.objects.count() > 3
    if spoil:
        Frame.objects.all().delete()
    if spoil == "damage":
        Keyframe.objects.filter(position__gt=8).update(data=b"not zlib")
    elif spoil == "delete":
        Keyframe.objects.all().delete()
    player, times = Player(), list(shift.seen)
    for at in [*times, *reversed(times), *times[::3]]:
        assert shown(player, shift, at) == shift.seen[at]
        assert json.loads(player.frame(shift.area.pk, at))["worked_out"] == bool(spoil)
    assert {(number, "new" in state["blocks"]) for number, state in shift.seen.values()} == {(1, False), (3, True)}
    assert shown(player, shift, (times[2] + times[3]) / 2) == shift.seen[times[2]]


def test_what_the_twin_has_not_applied_is_not_shown(shift):
    entries.append(shift.area.pk, [{"type": "train.remove", "train": "902", "by": "ana"}])
    assert shown(Player(), shift, time.time() + 99) == shift.seen[max(shift.seen)]


def test_a_long_seek_gives_way_and_goes_on_from_where_it_was(shift, monkeypatch):
    for table in (Keyframe, Snapshot, Frame):
        table.objects.all().delete()
    monkeypatch.setattr(entries, "PAGE", 4)
    monkeypatch.setattr("ops.playback.player.time", SimpleNamespace(monotonic=iter(range(999)).__next__))
    player, last = Player(patience=1.5), max(shift.seen)
    with pytest.raises(Busy, match="events to go"):
        shown(player, shift, last)
    for _ in range(20):
        try:
            assert shown(player, shift, last) == shift.seen[last]
            return
        except Busy:
            continue
    pytest.fail("It never arrived.")


def test_old_keyframes_are_thinned_but_each_revision_keeps_its_first(shift, monkeypatch):
    first = [Keyframe.objects.filter(revision__number=number).earliest("position").position for number in (1, 3)]
    later = time.time() + keyframes.ALL_FOR + 1
    monkeypatch.setattr(entries, "time", SimpleNamespace(time=lambda: later))
    shift.add(*[{"type": "tick"}] * 5)
    assert sorted(Keyframe.objects.values_list("position", flat=True)) == [*first, shift.writer.replica.position]


def test_replay_reproduces_a_stretch_wherever_it_starts_and_ends(shift, replayed):
    times = list(shift.seen)
    assert shift.seen[times[7]][1]["warrants"]["w1"]["state"] == "in_force"
    for start, end in [*((at, times[-1]) for at in times), *((times[0], at) for at in times)]:
        assert replayed(shift, start, end) == without_screen(shift.seen[end][1])


def test_an_event_that_broke_the_twin_is_left_out_of_a_replay_too(db, replayed, monkeypatch):
    life, apply = Life(LINE), Twin.apply
    start = life.add({"type": "axles", "block": "A", "count": 0}, gateway="field")
    with monkeypatch.context() as broken:
        broken.setattr(Twin, "apply", lambda twin, raw: 1 / 0 if raw.get("count") == 13 else apply(twin, raw))
        end = life.add({"type": "axles", "block": "B", "count": 13}, gateway="field")
    state = replayed(life, start, end)
    assert state == without_screen(life.seen[end][1])
    assert state["blocks"]["A"]["state"] == state["blocks"]["B"]["state"] == "unknown"


@pytest.mark.parametrize("thinned", [False, True])
def test_scans_are_not_judged_again(db, replayed, thinned):
    life, yard = Life(depot.network()), depot.Depot()
    start = life.add(*yard.stabled("901", "s1"), gateway="field")
    unjudged = life.add(*(yard.scan("radar") for _ in range(3)), gateway="field")
    while judgement := judging.judge_next(Watch.objects.get().pk):
        judging.enter(judgement)
    judged = life.add()
    if thinned:
        thinning.thin(time.time() + 2 * thinning.ALL_FOR)
    assert life.seen[unjudged][1]["trains"]["901"]["stabled"] != life.seen[judged][1]["trains"]["901"]["stabled"]
    for end in (unjudged, judged):
        assert replayed(life, start, end) == without_screen(life.seen[end][1])


def test_only_replay_takes_a_start_line_and_only_first_and_on_its_own_network(shift, replayed, tmp_path, capsys):
    replayed(shift, *list(shift.seen)[-4:-2])
    start = (tmp_path / "events.jsonl").read_text().splitlines()[0]
    assert shift.writer.replica.twin.apply(json.loads(start)).reason == "invalid"
    (tmp_path / "other.json").write_text(json.dumps(LINE))
    for network, lines, why in [
        ("network.json", [start, start], "Only the first line"),
        ("other.json", [start], "which this network lacks"),
        ("network.json", ['{"replay": "start"}'], "line 1"),
        ("network.json", [start, '{"replay": "revision", "network": {}}'], "line 2"),
    ]:
        (tmp_path / "bad.jsonl").write_text("\n".join(lines))
        assert main(["replay", str(tmp_path / network), str(tmp_path / "bad.jsonl")]) == 1
        assert why in capsys.readouterr().err


def test_times_are_read_in_the_areas_zone(shift):
    madrid = Area(timezone="Europe/Madrid")
    for text in ("2027-01-15 09:00", "2027-01-15T08:00:00Z", "2027-01-15T10:00:00 02:00", "1800000000"):
        assert read_time(text, madrid) == 1_800_000_000
    for text in ("", "nan", "noon", "1.2.3", "0001-01-01", "9" * 400, "2027-03-28 02:30"):
        with pytest.raises(Unplayable, match=r"not a time|clocks went forward"):
            read_time(text, madrid)
    for start, end, why in [("2002-01-01", "2001-01-01", "ends before"), ("2001-01-01", "2002-01-01", "record runs")]:
        with pytest.raises(Unplayable, match=why):
            read_stretch(start, end, shift.area)


def test_a_flood_of_one_kind_of_mark_hides_no_other(shift, monkeypatch):
    monkeypatch.setattr(timeline, "MOST_MARKS", 2)
    marks, more = timeline.marks(shift.area.pk, Stretch(0, time.time()))
    assert more and [mark.text for mark in marks] == [
        "Emergency mode, by ana",
        "Warrant in force: w1, 901",
        "Warrant cancelling: w1, 901",
    ]
