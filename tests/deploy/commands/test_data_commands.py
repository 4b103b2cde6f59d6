"""The commands that change the database."""

import json
import sqlite3
import time
from contextlib import closing

import pytest

from tests.support.networks import plain_line
from tests.support.stack import Stack


@pytest.mark.long
def test_an_area_and_its_gateways_can_be_set_up_before_any_server_has_run(own_stack):
    run = own_stack.run
    own_stack.from_nothing = True  # or the permissions below would be those of a copy made for tests
    own_stack.add_area(plain_line(), "north")
    assert "unchanged" in run("import", "north.json", "--area", "north").stdout
    token = own_stack.add_gateway("north", "counters")
    assert "The areas are: north." in run("gateway", "add", "x", "--area", "south", check=False).stderr
    run("gateway", "revoke", "counters", "--area", "north")
    assert run("gateway", "list").stdout.startswith("north\tcounters\trevoked")
    assert "too short" in run("user", "add", "ana", input="x7", check=False).stderr
    for path in (own_stack.data, own_stack.data / "secret-key", own_stack.data / "blockpost.sqlite3"):
        assert path.stat().st_mode & 0o077 == 0
    assert all(token.encode() not in file.read_bytes() for file in own_stack.data.glob("blockpost.sqlite3*"))


def test_an_import_that_the_twin_refuses_changes_nothing(stack):
    area = stack.add_area(plain_line())
    token = stack.add_gateway(area)
    stack.send(area, token, [{"type": "axles", "at": time.time(), "block": "C", "count": 4, "seq": 1, "boot": "a"}])
    shorter = plain_line() | {"tracks": [{"id": "t1", "length": 2000}], "blocks": plain_line()["blocks"][:2]}
    (stack.folder / "shorter.json").write_text(json.dumps(shorter))
    done = stack.run("import", "shorter.json", "--area", area, check=False)
    assert done.returncode == 1
    assert "shorter.json was not put in force" in done.stderr
    assert "C" in stack.state(area, token)["blocks"]
    with closing(sqlite3.connect(stack.data / "blockpost.sqlite3")) as database:
        draft = "SELECT length FROM track_track JOIN track_area ON area_id = track_area.id WHERE slug = ?"
        assert database.execute(draft, [area]).fetchall() == [(3000,)]


@pytest.mark.parametrize(
    ("environment", "cause"),
    [
        ({"BLOCKPOST_DATA": __file__}, "it is a file"),
        ({"DATABASE_URL": "postgress://ana:hunter2@127.0.0.1/x"}, "DATABASE_URL must look like"),
        ({"REDIS_URL": "hunter2"}, "REDIS_URL must look like"),
        ({"BLOCKPOST_KEEP_JOURNAL_DAYS": "0"}, "BLOCKPOST_KEEP_JOURNAL_DAYS must be a number of days, 1 or more"),
    ],
)
def test_a_wrong_setting_is_named_and_its_password_is_not(tmp_path, environment, cause):
    done = Stack(tmp_path, **environment).run("user", "list", check=False)
    assert (done.returncode, len(done.stderr.splitlines())) == (1, 1)
    assert cause in done.stderr
    assert "hunter2" not in done.stderr
