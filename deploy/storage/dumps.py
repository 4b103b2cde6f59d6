"""Copying each kind of database out while it is in use, and back in."""

import os
import sqlite3
import subprocess
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext
from pathlib import Path
from typing import NamedTuple

from django.db import connection, transaction

from deploy.errors import Refused
from deploy.storage.folder import put_in_place


def _dump_sqlite(target: Path) -> None:
    # One read transaction, which holds up no writer. A plain copy would miss the write-ahead log.
    try:
        with closing(sqlite3.connect(connection.settings_dict["NAME"], timeout=30)) as source:
            try:
                source.execute("VACUUM INTO ?", [str(target)])
            except sqlite3.DatabaseError as error:
                if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_CORRUPT:
                    raise
                target.unlink(missing_ok=True)
                with closing(sqlite3.connect(target)) as copy:  # page by page, damage and all
                    source.backup(copy)
    except sqlite3.Error as error:
        raise Refused(f"Cannot copy the database to {target.parents[1]}: {error}.") from error


def _flaw_sqlite(dump: Path) -> str | None:
    try:
        with closing(sqlite3.connect(dump)) as copy:
            [answer] = copy.execute("PRAGMA integrity_check(1)").fetchone()
    except sqlite3.Error as error:
        answer = str(error)
    return None if answer == "ok" else f"SQLite's check of the file says: {answer.splitlines()[-1]}."


@contextmanager
def _reading_sqlite(dump: Path) -> Iterator[None]:
    connection.close()
    name, connection.settings_dict["NAME"] = connection.settings_dict["NAME"], dump
    try:
        yield
    finally:
        connection.close()
        connection.settings_dict["NAME"] = name


def _load_sqlite(source: Path) -> None:
    target = Path(connection.settings_dict["NAME"])
    for suffix in ("-wal", "-shm"):  # SQLite would apply the empty database's log to the restored one
        Path(f"{target}{suffix}").unlink(missing_ok=True)
    put_in_place(source, target)


def _skip_ids_sqlite(table: str, up_to: int) -> None:
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("UPDATE sqlite_sequence SET seq = MAX(seq, %s) WHERE name = %s", [up_to, table])
        if not cursor.rowcount:
            cursor.execute("INSERT INTO sqlite_sequence (seq, name) VALUES (%s, %s)", [up_to, table])


def _dump_postgresql(target: Path) -> None:
    _client("pg_dump", "--format=custom", "--compress=0", f"--file={target}")


def _flaw_postgresql(dump: Path) -> str | None:
    done = _run(["pg_restore", f"--file={os.devnull}", str(dump)])
    return " ".join(done.stderr.split()) if done.returncode else None


def _load_postgresql(source: Path) -> None:
    _client("pg_restore", "--single-transaction", "--no-owner", "--no-privileges", str(source))
    connection.cursor().execute("ANALYZE")  # a dump has no statistics, and without them the planner guesses


def _skip_ids_postgresql(table: str, up_to: int) -> None:
    query = "SELECT setval(ids, GREATEST(nextval(ids), %s)) FROM pg_get_serial_sequence(%s, 'id') AS ids"
    connection.cursor().execute(query, [up_to, table])


def _client(program: str, *arguments: str) -> None:
    from psycopg.conninfo import make_conninfo

    given = connection.get_connection_params()
    where = {name: value for name, value in given.items() if isinstance(value, str | int)}
    # Not among the arguments, which every user of the machine can read.
    password = {"PGPASSWORD": str(where.pop("password"))} if "password" in where else {}
    command = [program, "--no-password", f"--dbname={make_conninfo('', **where)}", *arguments]
    if (done := _run(command, **password)).returncode:
        raise Refused(f"{program} failed: {' '.join(done.stderr.split())}")


def _run(command: list[str], **environment: str) -> subprocess.CompletedProcess[str]:
    try:
        return subprocess.run(command, env=os.environ | environment, capture_output=True, text=True, errors="replace")
    except FileNotFoundError:
        raise Refused(f"{command[0]} is not on PATH. Install PostgreSQL's client, of the server's version.") from None


class Kind(NamedTuple):
    file: str
    dump: Callable[[Path], None]
    flaw: Callable[[Path], str | None]  # in the dump as a file
    reading: Callable[[Path], AbstractContextManager[object]]  # in which the models read the dump
    load: Callable[[Path], None]
    skip_ids: Callable[[str, int], None]
    make_room: str


KINDS = {
    "sqlite": Kind(
        "blockpost.sqlite3",
        _dump_sqlite,
        _flaw_sqlite,
        _reading_sqlite,
        _load_sqlite,
        _skip_ids_sqlite,
        "Move the data folder aside, or set BLOCKPOST_DATA to a new one.",
    ),
    "postgresql": Kind(
        "blockpost.pgdump",
        _dump_postgresql,
        _flaw_postgresql,
        nullcontext,  # only a server can read a dump, so its source stands in for it
        _load_postgresql,
        _skip_ids_postgresql,
        "Create a new database, and name it in DATABASE_URL.",
    ),
}
