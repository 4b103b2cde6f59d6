"""Old history goes; recovery, playback of what is left, and the register do not notice."""

import json
import time
from collections import Counter
from types import SimpleNamespace

import pytest

from ops.history.models import Position, Tally
from ops.journal import entries, writer
from ops.journal.models import Batch, Outcome, Record, Snapshot, horizon
from ops.journal.publishing import standing
from ops.playback import export, keyframes
from ops.playback.models import Keyframe
from ops.playback.moments import Stretch, Unplayable, local, read_stretch, recorded
from ops.playback.player import Player
from ops.register import chain
from ops.retention import pruning
from ops.retention.pruning import DAY
from tests.support.desk import LINE_OF_STEPS, LOOPS
from tests.support.life import EXTENDED, Life


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=float(int(time.time())))
    monkeypatch.setattr(entries, "time", SimpleNamespace(time=lambda: clock.now))
    return clock


@pytest.fixture
def life(db, clock, settings, monkeypatch):
    """Twelve days. On the first a warrant is given, which stays open, and a revision is published."""
    settings.KEEP_JOURNAL_DAYS, settings.KEEP_POSITIONS_DAYS = 5, 8
    monkeypatch.setattr(writer, "SNAPSHOT_EVENTS", 2)
    monkeypatch.setattr(keyframes, "APART", 2)
    monkeypatch.setattr(pruning, "AT_A_TIME", 3)
    monkeypatch.setattr(pruning, "REST", 0)
    life = Life(LOOPS)
    for command in LINE_OF_STEPS:
        life.add(command, by="ana")
    life.publish(EXTENDED)
    for day in range(1, 13):
        clock.now += DAY
        life.add({**LINE_OF_STEPS[2], "front": {"track": "b2", "offset": 150 + day}}, by="ana")
    return life


def prune(life, now):
    return sum(pruning.prune(life.area, now), Counter())


def restarted(life):
    fresh = writer.Writer(life.area.pk)
    fresh.claim()
    return json.loads(json.dumps(fresh.replica.twin.state()))


def playable(life, player):
    """The moments that are left, each checked against what was seen at the time."""
    left = [at for at in life.seen if at >= recorded(life.area.pk).start]
    for at in left:
        assert json.loads(player.frame(life.area.pk, at))["state"] == life.seen[at][1]
    return left


def test_what_is_old_goes_and_the_rest_is_as_it_was(life, clock):
    player, head = Player(), chain.head(life.area.pk)
    player.frame(life.area.pk, 0)  # leaves it a twin from before the cut
    lasting = Record.objects.filter(kind="register").count(), list(Tally.objects.values())
    assert prune(life, clock.now).keys() >= {"batches of events", "outcomes", "positions", "keyframes"}
    assert not prune(life, clock.now)

    assert playable(life, player) == [clock.now - days * DAY for days in range(5, -1, -1)]
    assert (Batch.objects.count(), Position.objects.count()) == (5, 9)
    assert Outcome.objects.filter(position__lte=horizon(life.area.pk)).count() == 2  # the two revisions'
    life.area.refresh_from_db()
    assert [standing(revision) for revision in life.area.revisions.all()] == ["In force", "Replaced"]
    assert chain.verify(life.area, head.hash) == (head, None)
    assert (Record.objects.filter(kind="register").count(), list(Tally.objects.values())) == lasting


@pytest.mark.parametrize("readable", [1, 0])
def test_a_restart_finds_the_open_warrant_however_many_snapshots_are_spoilt(life, clock, settings, readable):
    settings.KEEP_JOURNAL_DAYS = 1
    prune(life, clock.now)
    assert horizon(life.area.pk) > 0
    Snapshot.objects.filter(pk__in=Snapshot.objects.order_by("position")[readable:].values("pk")).update(data=b"{")
    assert restarted(life) == life.seen[clock.now][1]
    assert restarted(life)["warrants"]["w1"]["state"] == "in_force"


def test_events_that_no_worker_has_applied_stay_however_old(life, clock, settings):
    settings.KEEP_JOURNAL_DAYS = 1
    entries.append(life.area.pk, [{"type": "warrant.cancel", "warrant": "w1", "by": "ana"}])
    for _ in range(3):
        clock.now += DAY
        entries.append(life.area.pk, [{"type": "tick"}])
    prune(life, clock.now)
    assert life.writer.step() == 4
    assert restarted(life)["warrants"]["w1"]["state"] == "cancelling"


def test_it_can_be_stopped_after_any_transaction(life, clock):
    steps = 0
    while dropped := next(pruning.prune(life.area, clock.now), None):
        steps += 1
        assert dropped.total() <= pruning.AT_A_TIME
        assert json.loads(Player().frame(life.area.pk, 0))["state"] == life.seen[clock.now - 5 * DAY][1]
    assert steps > 5


def test_the_journal_is_not_cut_at_a_keyframe_that_cannot_be_read(life, clock):
    Keyframe.objects.update(data=b"not zlib")
    assert prune(life, clock.now).keys() == {"positions"}
    assert playable(life, Player()) == list(life.seen)


def test_a_clock_that_jumps_a_year_ahead_costs_a_day(life, clock):
    today = clock.now
    clock.now += 365 * DAY
    life.add()
    prune(life, clock.now)
    assert (recorded(life.area.pk).start, Position.objects.count()) == (today - 4 * DAY, 8)


def test_for_ever_means_for_ever(life, clock, settings):
    settings.KEEP_JOURNAL_DAYS = settings.KEEP_POSITIONS_DAYS = float("inf")
    assert not prune(life, clock.now + 9999 * DAY)


def test_playback_and_export_say_where_history_begins(life, clock):
    assert not json.loads(Player().frame(life.area.pk, 0))["pruned"]
    prune(life, clock.now)
    begins, frame = clock.now - 5 * DAY, json.loads(Player().frame(life.area.pk, 0))
    assert (frame["pruned"], frame["first"], frame["at"]) == (True, begins, begins)
    with pytest.raises(Unplayable, match=f"History now begins at {local(begins, life.area):%F %T}"):
        read_stretch(str(begins - 2 * DAY), str(begins - DAY), life.area)
    stretch = read_stretch(str(begins - DAY), str(clock.now), life.area)
    assert stretch == Stretch(begins, clock.now)
    lines = list(export.files(Player(), life.area.pk, stretch)["events.jsonl"])
    assert [json.loads(line).get("type") for line in lines] == [None, *["place", "tick"] * 5]
