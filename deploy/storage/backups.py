"""A backup: one ZIP file with a copy of the database as it was at one moment, and a note of what it is."""

import itertools
import os
import shutil
import tempfile
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

import msgspec
from django.db import connection
from django.db.migrations.loader import MigrationLoader

from deploy.errors import Refused
from deploy.storage import checks, dumps, sqlite_file
from deploy.storage.database import file_damage, locate
from deploy.storage.folder import DataFolder, put_in_place
from deploy.storage.stamp import later_release
from ops.journal.models import Message
from ops.release import RELEASE

NOTE = "backup.json"


class Note(msgspec.Struct):
    blockpost: str
    made: datetime
    database: str  # "sqlite" or "postgresql"
    migrations: list[tuple[str, str]]


def back_up(target: Path) -> None:
    """The file appears whole and on disk, or not at all. A copy of damaged data gets another name, and is refused."""
    applied = sorted(MigrationLoader(connection).applied_migrations)
    if not applied:
        raise Refused("The database is empty, so there is nothing to back up. Check BLOCKPOST_DATA and DATABASE_URL.")
    note, kind = Note(RELEASE, datetime.now(UTC), connection.vendor, applied), dumps.KINDS[connection.vendor]
    with _workshop(target.parent) as workshop:
        kind.dump(dump := workshop / kind.file)
        draft = workshop / "backup.zip"
        draft.touch(mode=0o600)
        with ZipFile(draft, "w", ZIP_DEFLATED, compresslevel=3) as archive:
            archive.writestr(NOTE, msgspec.json.encode(note))
            archive.write(dump, kind.file)
        if not (damage := kind.flaw(dump)):
            with kind.reading(dump):
                damage = " ".join(checks.damage())
        if damage:
            put_in_place(draft, kept := _marked_as_damaged(target))
            raise Refused(f"The data is damaged, so its copy is named {kept} and no older one is removed. {damage}")
        put_in_place(draft, target)


def restore(source: Path, folder: DataFolder) -> tuple[Note, Path | None]:
    """Only into an empty or lost database, so that no slip of the hand replaces a railway's record with an older one.

    Also returns where the remains of a lost one were put.
    """
    kind, file = dumps.KINDS[connection.vendor], locate(folder).file
    if folder.is_served():
        raise Refused(f"Blockpost is running on {folder.path}. Stop it, and restore into an empty database.")
    with folder.lock("setup"), _workshop(folder.path) as workshop:  # a server that starts now waits for the lock
        lost = file if file and file_damage(file) else None
        if not lost and connection.introspection.table_names():
            raise Refused(f"The database is not empty, and a restore overwrites nothing. {kind.make_room}")
        note = _unpack(source, dump := workshop / kind.file)
        if flaw := kind.flaw(dump):
            raise Refused(f"The database in {source} is damaged. {flaw}")
        connection.close()
        remains = sqlite_file.set_aside(lost) if lost else None
        kind.load(dump)
        # Or a gateway would take a new message for a repeat of one that it got after the backup. No earlier id can
        # have overtaken the clock's microseconds.
        kind.skip_ids(Message._meta.db_table, time.time_ns() // 1000)
    return note, remains


def _marked_as_damaged(target: Path) -> Path:
    names = (target.with_stem(f"{target.stem}-damaged{f'-{n}' if n > 1 else ''}") for n in itertools.count(1))
    return next(name for name in names if not name.exists())


def _unpack(source: Path, dump: Path) -> Note:
    try:
        with ZipFile(source) as archive:
            note = msgspec.json.decode(archive.read(NOTE), type=Note)
            _check(note, source)
            dump.touch(mode=0o600)
            with archive.open(dump.name) as packed, dump.open("wb") as copy:
                shutil.copyfileobj(packed, copy)
    except (BadZipFile, KeyError, EOFError, zlib.error, msgspec.DecodeError) as error:
        raise Refused(f"{source} is damaged, or is no backup of Blockpost: {error}") from error
    return note


def _check(note: Note, source: Path) -> None:
    if note.database != connection.vendor:
        advice = "Unset DATABASE_URL." if note.database == "sqlite" else "Set DATABASE_URL to an empty database."
        raise Refused(f"{source} holds a {note.database} database, and goes only into another. {advice}")
    if later := later_release(note.migrations):
        raise Refused(f"{source} was made by a later Blockpost ({later}). Restore it with that one.")


@contextmanager
def _workshop(beside: Path) -> Iterator[Path]:
    """On the same disk as the result: /tmp may be small, or memory."""
    os.scandir(beside).close()  # so that an error names this folder, not the temporary one
    with tempfile.TemporaryDirectory(prefix=".unfinished-", dir=beside) as folder:
        yield Path(folder)
