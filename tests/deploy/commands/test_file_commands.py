"""The commands that need no server and no database."""

import json
import subprocess
import sys

import pytest

from tests.support.networks import one_of_everything, plain_line
from tests.support.stack import MANAGE
from twin.track.file import load_network

COUNT = '{"type": "axles", "at": 100, "block": "A", "count": 4}'
TICK = '{"type": "tick", "at": "1970-01-01T01:01:41+01:00"}'


@pytest.fixture
def blockpost(own_stack):
    (own_stack.folder / "line.json").write_text(json.dumps(plain_line()))
    yield own_stack
    assert not own_stack.data.exists()


def replay(blockpost, events, *flags, **options):
    (blockpost.folder / "events.jsonl").write_bytes(events if isinstance(events, bytes) else events.encode())
    return blockpost.run("replay", "line.json", "events.jsonl", *flags, **options)


def test_convert_prints_the_same_network_and_warns_apart(blockpost):
    (blockpost.folder / "all.json").write_text(json.dumps(one_of_everything() | {"signls": []}))
    done = blockpost.run("convert", "all.json")
    assert load_network(done.stdout.encode()) == load_network(one_of_everything())
    assert "signls" in done.stderr


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_replay_prints_the_final_state_whatever_wrote_the_file(blockpost, encoding):
    state = json.loads(replay(blockpost, f"{COUNT}\r\n\r\n{TICK}".encode(encoding)).stdout)
    assert (state["at"], state["blocks"]["A"]["axles"]) == (101, 4)


def test_a_trace_has_one_line_for_each_event_however_malformed(blockpost):
    odd = ["[]", "null", '{"type": "axles"}', '{"type": "heartbeat", "at": NaN}', '{"type": "a\u2028b", "at": 100}']
    done = replay(blockpost, "\n".join([COUNT, *odd, COUNT.replace('"A"', '"Z"'), TICK]), "--trace")
    lines = [json.loads(line) for line in done.stdout.splitlines()]
    assert [line.get("reason") for line in lines] == [None, *["invalid"] * 5, "not_found", None]
    assert ["state" in line for line in lines] == [False] * 7 + [True]


def test_without_a_trace_refusals_are_still_mentioned(blockpost):
    assert "line 2 (not_found)" in replay(blockpost, COUNT + "\n" + COUNT.replace('"A"', '"Z"')).stderr


@pytest.mark.parametrize(
    ("events", "place"),
    [(f"{COUNT}\n\n{{oops", "line 3"), (b"{}\n\xff\n", "line 2"), ("[" * 100_000, "line 1")],
    ids=["not JSON", "not text", "too deep"],
)
def test_an_unreadable_line_is_named(blockpost, events, place):
    done = replay(blockpost, events, check=False)
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (1, "", 1)
    assert "events.jsonl" in done.stderr
    assert place in done.stderr


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        ("convert missing.json", 1, "missing.json"),
        ("import missing.json", 1, "missing.json"),
        ("import line.json --area a/b", 1, "not an id"),
        ("demo --network missing.json", 1, "missing.json"),
        ("replay line.json missing.jsonl", 1, "missing.jsonl"),
        ("serve --port 70000", 2, "0 to 65535"),
        ("reply", 2, "Did you mean replay?"),
    ],
)
def test_a_mistake_gets_a_sentence(blockpost, arguments, status, cause):
    done = blockpost.run(*arguments.split(), check=False)
    assert done.returncode == status
    assert cause in done.stderr
    assert "Traceback" not in done.stderr


def test_a_reader_that_leaves_early_is_no_error(blockpost):
    (blockpost.folder / "events.jsonl").write_text(f"{TICK}\n" * 5000)
    line = [*MANAGE, "replay", "line.json", "events.jsonl", "--trace"]
    with subprocess.Popen(line, cwd=blockpost.folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_they_do_not_pay_for_django():
    modules = ", ".join(f"deploy.commands.{name}" for name in ("convert", "replay", "simulate"))
    code = f"import sys, deploy.cli, {modules}; print('django' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"
