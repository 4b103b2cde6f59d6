"""That the benchmark measures and reports. What it finds depends on the machine, so no test judges that."""

import json
import time
from dataclasses import replace

import pytest

from deploy.bench import measures, stopwatch
from deploy.bench.figures import Figure
from deploy.bench.latency import MB, _memory
from deploy.cli import main
from tests.support.stack import Stack

IDS = ["twin", "growth", "headway", "warrant_check", "demo_latency"]
IDS += ["fleet_latency", "fleet_memory", "throughput", "restart"]


def delta(seq, **reported):
    trains = {name: {"reported_at": at} for name, at in reported.items()}
    return json.dumps({"type": "delta", "seq": seq, "changes": {"trains": trains}}, separators=",:").encode()


def test_a_position_is_timed_to_each_browser_and_one_that_never_arrives_counts_against_us(monkeypatch):
    watch = stopwatch.Stopwatch(browsers=2)
    for at in (100.0, 100.01):
        watch.sent("A", at)
    watch.sent("B", 100.0)
    for now in (100.03, 100.05):  # one delta shows both of A's positions
        monkeypatch.setattr(time, "time", lambda now=now: now)
        watch.take(delta(7, A=100.01))
    assert watch.unseen == 2
    assert [watch.milliseconds(n / 6) for n in (1, 2, 3, 4)] == pytest.approx([20, 30, 40, 50], abs=0.2)
    assert watch.milliseconds(0.99) == 60_000


@pytest.mark.parametrize(
    ("megabytes", "met"), [([500, 600, 600, 601], True), ([500, 550, 600, 650], False), ([1001] * 4, False)]
)
def test_memory_must_be_small_and_flat(megabytes, met):
    assert _memory([n * MB for n in megabytes]).met is met


def test_check_fails_on_a_missed_target_alone(monkeypatch, tmp_path, capsys):
    met = Figure("twin", "the twin alone", "12 a second", "≥ 10", True, {"rate": 12})
    out = ["--json", str(tmp_path / "out.json")]
    monkeypatch.setattr("signal.signal", lambda *_: None)
    monkeypatch.setattr(measures, "measure", lambda *_: [met])
    assert main(["bench", "--check", *out]) == 0
    monkeypatch.setattr(measures, "measure", lambda *_: [met, replace(met, met=False)])
    assert (main(["bench", *out]), main(["bench", "--check", *out])) == (0, 1)
    assert "MISSED" in capsys.readouterr().out
    assert [it["met"] for it in json.loads((tmp_path / "out.json").read_text())["figures"]] == [True, False]
    assert main(["bench", "--json", str(tmp_path / "no" / "out.json")]) == 1
    assert "Cannot write" in capsys.readouterr().err


@pytest.mark.long
def test_it_runs_on_servers_of_its_own_and_leaves_the_operators_data_alone(tmp_path):
    stack = Stack(tmp_path, DATABASE_URL=f"sqlite:///{tmp_path}/real.sqlite3", REDIS_URL=f"unix://{tmp_path}/none")
    stack.run("bench", "--quick")
    figures = json.loads((tmp_path / "bench.json").read_text())["figures"]
    assert [figure["id"] for figure in figures] == IDS
    assert all(figure["numbers"].get("median_ms", 1) < 60_000 for figure in figures)  # positions did arrive
    assert not stack.data.exists() and not (tmp_path / "real.sqlite3").exists()
