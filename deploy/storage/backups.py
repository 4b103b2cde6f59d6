"""A backup: one ZIP file with a copy of the database as it was at one moment, and a note of what it is."""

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
from deploy.storage import dumps
from deploy.storage.folder import DataFolder
from ops.journal.models import Message
from ops.release import RELEASE

NOTE = "backup.json"


class Note(msgspec.Struct):
    blockpost: str
    made: datetime
    database: str  # "sqlite" or "postgresql"
    migrations: list[tuple[str, str]]


def back_up(target: Path) -> None:
    """The file appears whole and on disk, or not at all."""
    applied = sorted(MigrationLoader(connection).applied_migrations)
    if not applied:
        raise Refused("The database is empty, so there is nothing to back up. Check BLOCKPOST_DATA and DATABASE_URL.")
    note, kind = (
        Note(RELEASE, datetime.now(UTC), connection.vendor, applied),
        dumps.KINDS[connection.vendor],
    )
    with _workshop(target.parent) as workshop:
        kind.dump(workshop / kind.file)
        draft = workshop / "backup.zip"
        draft.touch(mode=0o600)
        with ZipFile(draft, "w", ZIP_DEFLATED, compresslevel=3) as archive:
            archive.writestr(NOTE, msgspec.json.encode(note))
            archive.write(workshop / kind.file, kind.file)
        dumps.put_in_place(draft, target)


def restore(source: Path, folder: DataFolder) -> Note:
    """Only into an empty database, so that no slip of the hand replaces a railway's record with an older one."""
    kind = dumps.KINDS[connection.vendor]
    if folder.is_served():
        raise Refused(f"Blockpost is running on {folder.path}. Stop it, and restore into an empty database.")
    with folder.lock("setup"), _workshop(folder.path) as workshop:  # a server that starts now waits for the lock
        if connection.introspection.table_names():
            raise Refused(f"The database is not empty, and a restore overwrites nothing. {kind.make_room}")
        try:
            with ZipFile(source) as archive:
                note = msgspec.json.decode(archive.read(NOTE), type=Note)
                _check(note, source)
                (workshop / kind.file).touch(mode=0o600)
                with archive.open(kind.file) as packed, (workshop / kind.file).open("wb") as copy:
                    shutil.copyfileobj(packed, copy)
        except (BadZipFile, KeyError, EOFError, zlib.error, msgspec.DecodeError) as error:
            raise Refused(f"{source} is damaged, or is no backup of Blockpost: {error}") from error
        connection.close()
        kind.load(workshop / kind.file)
        # Or a gateway would take a new message for a repeat of one that it got after the backup. No earlier id can
        # have overtaken the clock's microseconds.
        kind.skip_ids(Message._meta.db_table, time.time_ns() // 1000)
    return note


def _check(note: Note, source: Path) -> None:
    if note.database != connection.vendor:
        advice = "Unset DATABASE_URL." if note.database == "sqlite" else "Set DATABASE_URL to an empty database."
        raise Refused(f"{source} holds a {note.database} database, and goes only into another. {advice}")
    loader = MigrationLoader(None)
    known = {*loader.disk_migrations, *(old for each in loader.replacements.values() for old in each.replaces)}
    if unknown := set(note.migrations) - known:
        raise Refused(
            f"{source} was made by a later Blockpost ({note.blockpost}, with the migration {'.'.join(min(unknown))}). "
            "Restore it with that one."
        )


@contextmanager
def _workshop(beside: Path) -> Iterator[Path]:
    """On the same disk as the result: /tmp may be small, or memory."""
    os.scandir(beside).close()  # so that an error names this folder, not the temporary one
    with tempfile.TemporaryDirectory(prefix=".unfinished-", dir=beside) as folder:
        yield Path(folder)
