"""An older release refuses newer data and changes nothing, the real 0.1.0 included."""

import re
import sqlite3
from contextlib import ExitStack, closing
from typing import NamedTuple

import pytest

from ops.release import RELEASE
from tests.support.postgres import Postgres
from tests.support.releases import first_release
from tests.support.stack import ROOT, Stack

LINE = ROOT / "tests/twin/scenarios/networks/loops.json"
COMMANDS = [["serve", "--port", 0], ["run", "worker"], ["import", LINE], ["gateway", "add", "x", "--area", "loops"]]


class Data(NamedTuple):
    old: Stack
    new: Stack
    postgres: Postgres | None

    def dump(self):
        if self.postgres:
            return re.sub(r"(?m)^\\(un)?restrict .*", "", self.postgres.run("pg_dump"))  # a random key
        with closing(sqlite3.connect(self.new.data / "blockpost.sqlite3")) as database:
            return "\n".join(database.iterdump())

    def change(self, script):
        if self.postgres:
            self.postgres.run("psql", "-Xq", "-v", "ON_ERROR_STOP=1", "-c", script)
            return
        with closing(sqlite3.connect(self.new.data / "blockpost.sqlite3")) as database:
            database.executescript(script)

    def refuses(self, stack, commands, words):
        before = self.dump()
        for command in commands:
            done = stack.run(*command, check=False)
            assert (done.returncode, len(done.stderr.splitlines())) == (1, 1), done.stderr
            assert words in done.stderr
        assert self.dump() == before


@pytest.fixture(params=["sqlite", pytest.param("postgresql", marks=pytest.mark.long)])
def data(request, tmp_path):
    with ExitStack() as running:
        postgres = running.enter_context(Postgres()) if request.param == "postgresql" else None
        environment = postgres.environment() if postgres else {}
        old = Stack(tmp_path, first_release(tmp_path / "0.1.0"), **environment)
        yield Data(old, Stack(tmp_path, **environment), postgres)


def test_data_goes_forward_through_releases_and_backups_and_never_back(data):
    old, new, postgres = data
    old.run("import", LINE)
    before = data.dump()
    new.run("backup", "before.zip")
    assert data.dump() == before

    new.run("gateway", "add", "field", "--area", "loops")
    data.refuses(old, COMMANDS, "This data belongs to Blockpost 0.2.0 or later")
    assert "No migrations to apply" in new.run("migrate").stdout

    new.run("backup", "after.zip")
    if postgres:
        data.change("SET client_min_messages = warning; DROP SCHEMA public CASCADE; CREATE SCHEMA public")
        data.refuses(new, COMMANDS[:1], "has been emptied")
    else:
        (new.data / "blockpost.sqlite3").unlink()
    assert "made by a later Blockpost" in old.run("restore", "after.zip", check=False).stderr
    new.run("restore", "after.zip")
    data.refuses(old, COMMANDS[-1:], "This data belongs to Blockpost 0.2.0 or later")

    stamp = "UPDATE django_migrations SET name = '{}' WHERE app = 'blockpost'"
    data.change(stamp.format("10.0.0"))
    data.refuses(new, [*COMMANDS[:2], ["migrate"], ["backup", "x.zip"]], "belongs to a later Blockpost (10.0.0)")
    data.change(stamp.format("0.1.9"))
    new.run("user", "list")
    assert re.search(f"blockpost\\W+{re.escape(RELEASE)}", data.dump().replace("Blockpost", ""))
    data.change("INSERT INTO django_migrations (app, name, applied) VALUES ('journal', '0999_later', '2030-01-01')")
    data.refuses(new, COMMANDS[-1:], "with the migration journal.0999_later")
