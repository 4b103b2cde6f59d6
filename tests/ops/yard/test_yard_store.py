"""Scans, thinning and rules against the database alone. The real worker takes part in tests/browser/test_yard.py."""

import time
from datetime import UTC, datetime
from datetime import time as clock

import pytest
from django.core.exceptions import ValidationError

from ops.journal import entries
from ops.journal.models import Snapshot
from ops.journal.publishing import publish
from ops.journal.writer import Writer
from ops.track.store import save_draft
from ops.yard import history, judging, modes, thinning
from ops.yard.models import Comparison, Keeping, Scan, SensorRule, Verdict, Watch
from tests.support.depot import Depot, network
from twin.track.file import load_network


@pytest.fixture
def area(db):
    area = save_draft(load_network(network()))
    publish(area, "engineer")
    return area


@pytest.fixture
def depot(area):
    depot = Depot()
    apply(area, *depot.stabled("901", "s1"))
    return depot


def apply(area, *events):
    """With a new writer, as after a crash."""
    if events:
        entries.append(area.pk, [{**event, "gateway": "field"} for event in events])
    writer = Writer(area.pk)
    writer.claim()
    while writer.step():
        pass
    return writer.replica.twin


def judge_all():
    while judgement := judging.judge_next(Watch.objects.get().pk):
        assert judging.enter(judgement)


def journal(area, kind):
    return [event for event in entries.read(area.pk, 0, entries.last_position(area.pk)) if event["type"] == kind]


def test_each_scan_is_judged_once_and_in_order_whatever_crashes_or_races(area, depot):
    scans = [depot.scan("radar") for _ in range(3)]
    apply(area, *scans, scans[1])
    apply(area)
    watch = Watch.objects.get()
    judging.judge_next(watch.pk)  # and then its worker dies
    one, rival = judging.judge_next(watch.pk), judging.judge_next(watch.pk)
    assert judging.enter(one) and not judging.enter(rival)
    judge_all()
    verdicts = [
        (event["at"], event["watch"], event["by"], event["watching"]) for event in journal(area, "displacement")
    ]
    assert verdicts == [(scan["at"], watch.number, "scan comparison", True) for scan in scans]


def test_a_comparison_that_fails_takes_no_new_reference_and_does_not_restore(area, depot):
    apply(area, depot.scan("radar"))
    judge_all()
    Comparison.objects.update(memory=b"from another release")
    apply(area, depot.scan("radar", 0.5), depot.scan("radar", 0.5), depot.event("wake", train="901"))
    judge_all()
    apply(area)
    assert [(scan.reference, scan.watching) for scan in Scan.objects.order_by("pk")] == [(1, 1), (0, 0), (0, 0)]
    assert Watch.objects.get().result == "unmonitored"


def test_thinning_keeps_the_evidence_and_what_is_still_to_be_judged(area, depot):
    apply(area, *[depot.scan("radar", 0.3 * (index >= 30)) for index in range(60)])
    judge_all()
    apply(area, depot.scan("radar", 0.3))
    ids = list(Scan.objects.order_by("pk").values_list("pk", flat=True))
    before = history.story(area, Watch.objects.get().number)
    settled = ids.index(Scan.objects.filter(moved=True).earliest("pk").pk)
    assert settled in (30, 31)
    evidence = {ids[0], *ids[settled - 10 : settled + 11], ids[-1]}

    thinning.thin(time.time())
    assert (Scan.objects.count(), Verdict.objects.count()) == (61, 60)
    thinning.thin(time.time() + 3600)
    samples = set(Scan.objects.values_list("pk", flat=True)) - evidence
    assert len(samples) in (1, 2)  # the night may straddle two periods
    thinning.thin(time.time() + 30 * 86400)
    assert set(Scan.objects.values_list("pk", flat=True)) == evidence
    assert Scan.objects.get(pk=ids[-1]).keeping == Keeping.WAITING
    after = history.story(area, before["number"])
    assert (after["reference"], after["evidence"]) == (before["reference"], before["evidence"])
    assert len(after["verdicts"]) == 21


def test_the_journal_drops_old_samples_and_replays_to_the_same_twin(area, depot):
    scan = depot.scan("radar")
    apply(area, scan, depot.scan("camera"), depot.scan("radar", samples=[1.0] * 9000))
    thinning.thin(time.time() + 3600)
    judge_all()
    unapplied = depot.scan("radar")
    entries.append(area.pk, [{**event, "gateway": "field"} for event in (scan, unapplied)])  # the first is a repeat
    thinning.thin(time.time() + 3600)
    assert [len(str(event)) < 300 for event in journal(area, "scan")] == [True, True, True, False, False]
    live = apply(area).snapshot()
    assert Scan.objects.count() == 2
    thinning.thin(time.time() + 3600)
    assert all(len(str(event)) < 300 for event in journal(area, "scan"))
    Snapshot.objects.all().delete()
    assert apply(area).snapshot() == live


def test_a_rule_runs_across_midnight_in_the_areas_zone_and_speaks_only_on_a_change(area):
    SensorRule.objects.create(area=area, sensor="sonar", start=clock(22), end=clock(5, 30), visibility=200)

    def follow(hour, minute, visibility=None):  # UTC, which is 5:45 behind the area
        now = datetime(2030, 1, 1, hour, minute, tzinfo=UTC).timestamp()
        spoke = modes.follow(SensorRule.objects.get(), now, visibility)
        return spoke, apply(area).state()["sensors"]["sonar"]["mode"]

    assert follow(16, 14) == (True, "query")
    assert follow(16, 15) == (True, "push")
    entries.append(area.pk, [{"type": "sensor.mode", "sensor": "sonar", "mode": "query", "by": "ana"}])
    assert follow(23, 44) == (False, "query")
    assert follow(23, 45, 200) == (True, "query")
    assert follow(23, 46, 199) == (True, "push")


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({}, "Give two times, a visibility"),
        ({"start": clock(1)}, "both times"),
        ({"start": clock(1), "end": clock(1)}, "must differ"),
        ({"visibility": 50, "sensor": "lidar"}, "It has: camera, radar, sonar"),
    ],
)
def test_a_rule_that_could_not_work_is_refused(area, fields, words):
    with pytest.raises(ValidationError, match=words):
        SensorRule(area=area, **{"sensor": "radar", **fields}).full_clean()
