"""A database that is lost never starts as a new installation, and a backup says whether its data is sound."""

import json
import os
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path
from zipfile import ZipFile

import pytest

from deploy.storage import sqlite_file
from deploy.storage.folder import OWN_DATABASE, DataFolder
from tests.support.stack import Stack

KEPT = Path(__file__).parents[1] / "data_folders/0.1.0.zip"


def left_by_0_1_0(tmp_path, backup=KEPT):
    stack = Stack(tmp_path)
    stack.data.mkdir(mode=0o700)
    (stack.data / "secret-key").write_text("old")
    with ZipFile(backup) as kept:
        return stack, Path(kept.extract("blockpost.sqlite3", stack.data))


def refusal(stack, *arguments):
    done = stack.run(*arguments, check=False)
    assert (done.returncode, len(done.stderr.splitlines())) == (1, 1), done.stderr
    return done.stderr


def files(stack):
    return {path.name: path.read_bytes() for path in stack.data.iterdir() if path.is_file()}


def change(file, script):
    with closing(sqlite3.connect(file)) as database:
        database.executescript(script)


@pytest.mark.parametrize(
    ("lose", "said"),
    [
        (lambda file: os.truncate(file, 0), "is empty (0 bytes)"),
        (lambda file: os.truncate(file, 9), "is cut short"),
        (lambda file: os.truncate(file, file.stat().st_size - 1), "is cut short"),
        (lambda file: file.write_bytes(bytes(8192)), "has been overwritten"),
        (Path.unlink, "is missing"),
    ],
)
def test_a_lost_database_is_named_and_nothing_is_touched(tmp_path, lose, said):
    stack, file = left_by_0_1_0(tmp_path)
    lose(file)
    Path(f"{file}-wal").write_text("the last transactions")
    before = files(stack)
    for command in (["serve", "--port", 0], ["user", "list"], ["backup", "night.zip"]):
        sentence = refusal(stack, *command)
        assert f"{file} {said}" in sentence and "blockpost restore" in sentence
    assert files(stack) == before


def test_restore_is_the_way_on_and_keeps_the_remains(tmp_path):
    stack, file = left_by_0_1_0(tmp_path)
    os.truncate(file, 50_000)
    Path(f"{file}-wal").write_text("the last transactions")
    before = files(stack)
    assert "is no backup" in refusal(stack, "restore", __file__)
    assert files(stack) == before
    printed = stack.run("restore", KEPT).stdout
    [remains] = stack.data.glob("damaged-*")
    assert "loops: intact" in printed and str(remains) in printed
    assert all((remains / name).read_bytes() == before[name] for name in (file.name, f"{file.name}-wal"))

    file.unlink()
    change(file, "CREATE TABLE t (a); DROP TABLE t")
    assert "has been emptied" in refusal(stack, "user", "list")
    assert "loops: intact" in stack.run("restore", KEPT).stdout


def test_a_first_start_that_was_cut_short_goes_on(tmp_path):
    stack = Stack(tmp_path)
    DataFolder(stack.data).prepare()
    assert (stack.data / "blockpost.sqlite3").stat().st_size == 0
    stack.run("user", "list")
    os.truncate(stack.data / "blockpost.sqlite3", 0)
    assert "is empty" in refusal(stack, "user", "list")


def test_a_folder_knows_which_databases_it_has_used(tmp_path, monkeypatch):
    monkeypatch.setenv("DATABASE_URL", "postgresql:///north")
    folder = DataFolder(tmp_path / "data")
    folder.prepare()
    assert not folder.has_used("postgresql north")
    folder.remember("postgresql north")
    assert [*map(folder.has_used, ["postgresql north", "postgresql south", OWN_DATABASE])] == [True, False, True]
    (folder.path / "databases").unlink()  # as 0.1.0 leaves it
    assert folder.has_used("postgresql north")


def test_a_power_cut_in_a_checkpoint_is_no_damage(tmp_path):
    file, cut = tmp_path / "live", tmp_path / "cut"
    with closing(sqlite3.connect(file, isolation_level=None)) as database:
        database.executescript("PRAGMA journal_mode=WAL; CREATE TABLE t AS SELECT zeroblob(100000) AS a")
        shutil.copy(f"{file}-wal", f"{cut}-wal")
    cut.write_bytes(file.read_bytes()[:8192])
    assert sqlite_file.damage(cut) is None
    os.truncate(f"{cut}-wal", 20_000)
    assert sqlite_file.damage(cut) == "is cut short"


@pytest.mark.parametrize("kept", sorted(KEPT.parent.glob("*.zip")), ids=lambda path: path.stem)
def test_sound_data_of_any_release_is_backed_up_as_it_is(tmp_path, kept):
    stack, _ = left_by_0_1_0(tmp_path, kept)
    stack.run("backup", "night.zip")
    with ZipFile(kept) as old, ZipFile(tmp_path / "night.zip") as new:
        assert json.loads(old.read("backup.json"))["migrations"] == json.loads(new.read("backup.json"))["migrations"]


def spoil_a_page(file):
    with closing(sqlite3.connect(file)) as database:
        [page] = database.execute("SELECT rootpage FROM sqlite_master WHERE name = 'journal_batch'").fetchone()
    with file.open("r+b") as opened:
        opened.seek((page - 1) * 4096)
        opened.write(b"\xff" * 100)


def altering(script):
    return lambda file: change(file, script)


@pytest.mark.parametrize(
    ("spoil", "said"),
    [
        (spoil_a_page, ["SQLite's check"]),
        (
            altering("UPDATE journal_batch SET events = substr(events, 1, 9) WHERE first = 1"),
            ["loops", "event 1 of its journal is damaged"],
        ),
        (altering("UPDATE retention_horizon SET snapshot = substr(snapshot, 1, 99)"), ["depot", "its snapshot at"]),
        (altering("UPDATE register_seal SET number = 'x'"), ["loops", "cannot be read"]),
        (
            altering("DROP TRIGGER register_no_update; UPDATE register_entry SET text = 'x' WHERE number = 4"),
            ["loops", "Entry 4 was altered"],
        ),
    ],
)
def test_a_backup_of_damaged_data_says_so_and_displaces_no_sound_one(tmp_path, spoil, said):
    stack, file = left_by_0_1_0(tmp_path)
    (tmp_path / "nightly").mkdir()
    (sound := tmp_path / "nightly/blockpost-20200101T033000Z.zip").touch()
    spoil(file)
    sentence = refusal(stack, "backup", "nightly", "--keep", 1)
    [copy] = set(sound.parent.iterdir()) - {sound}
    assert sound.exists() and copy.name.endswith("Z-damaged.zip")
    assert all(words in sentence for words in [*said, copy.name]), sentence
    sentence = refusal(Stack(tmp_path, BLOCKPOST_DATA=str(tmp_path / "spare")), "restore", copy)
    assert all(words in sentence for words in said), sentence
