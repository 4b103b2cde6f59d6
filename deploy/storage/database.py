"""Setting Django up for a command that needs the database, unless that is lost or belongs to a later release."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from deploy.errors import Refused
from deploy.storage import sqlite_file
from deploy.storage.folder import OWN_DATABASE, DataFolder
from ops.release import RELEASE

MIGRATING = int.from_bytes(b"blockpst")  # any number that no other program on the database uses


class Location(NamedTuple):
    name: str  # as the folder remembers it, with no password
    file: Path | None  # None for PostgreSQL

    def __str__(self) -> str:
        return str(self.file or "at DATABASE_URL")


@contextmanager
def database(folder: DataFolder, *, migrate: bool = True) -> Iterator[None]:
    """Inside this block models can be imported and used, whether or not a server has ever run."""
    from django.apps import apps

    location = locate(folder)
    used = folder.has_used(location.name)
    if used and location.file and not apps.ready and (damage := file_damage(location.file)):
        raise _lost(folder, location, damage)
    with unchecked_database(folder):
        from django.db import connection
        from django.db.migrations.recorder import MigrationRecorder

        from deploy.storage import stamp

        with folder.lock("setup"):  # two commands started together must not both migrate
            applied = MigrationRecorder(connection).applied_migrations()
            if used and not applied:
                raise _lost(folder, location, "has been emptied")
            if later := stamp.later_release(applied):
                raise Refused(
                    f"The database {location} belongs to a later Blockpost ({later}), and this is {RELEASE}. "
                    "Install that one again, or restore a backup from before the upgrade into an empty database."
                )
            if migrate:
                _migrate()
            if migrate or applied:
                folder.remember(location.name)
        yield


@contextmanager
def unchecked_database(folder: DataFolder) -> Iterator[None]:
    """Sets Django up, and does not open the database."""
    import django
    from django.core.exceptions import ImproperlyConfigured
    from django.db import DatabaseError
    from django.db.models.signals import post_migrate, pre_migrate

    from deploy.patches.django_migrations import read_stamps
    from deploy.storage.stamp import stamp

    location = locate(folder)
    folder.prepare()
    os.environ["BLOCKPOST_DATA"] = str(folder.path)
    os.environ["DJANGO_SETTINGS_MODULE"] = "deploy.settings"
    import deploy.celery  # noqa: F401

    try:
        django.setup()
        read_stamps()
        pre_migrate.connect(stamp)
        post_migrate.connect(stamp)
        yield
    except (DatabaseError, ImproperlyConfigured) as error:
        cause = " ".join(str(error).split())
        if "malformed" in cause:
            cause += f". Move {folder.path} aside, and run `blockpost restore FILE`."
        raise Refused(f"Cannot use the database {location}: {cause}") from error


def locate(folder: DataFolder) -> Location:
    import dj_database_url

    # Neither sentence quotes the URL: it may hold a password.
    if (url := os.environ.get("REDIS_URL")) and not url.startswith(("redis://", "rediss://", "unix://")):
        raise Refused("REDIS_URL must look like redis://:PASSWORD@HOST:6379/0, rediss://... or unix:///PATH.")
    if not (url := os.environ.get("DATABASE_URL")):
        return Location(OWN_DATABASE, folder.database)
    try:
        given = dj_database_url.parse(url)
    except ValueError:
        given = {"ENGINE": ""}
    if given["ENGINE"].endswith("sqlite3"):
        return Location(f"sqlite {(file := Path(given['NAME']).resolve())}", file)
    if given["ENGINE"].endswith("postgresql"):
        # Not the host, which has many names: an empty stand-in for a server that has failed is no new railway either.
        return Location(f"postgresql {given['NAME']}", None)
    raise Refused("DATABASE_URL must look like postgresql://USER:PASSWORD@HOST:5432/NAME.")


def file_damage(file: Path) -> str | None:
    try:
        return sqlite_file.damage(file)
    except OSError as error:
        raise Refused(f"Cannot use the database {file}: {error.strerror}.") from error


def _migrate() -> None:
    from django.core.management import call_command
    from django.db import connection
    from django.db.migrations.executor import MigrationExecutor

    from deploy.storage.stamp import is_ours

    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()) or not is_ours(executor.loader.applied_migrations):
        if connection.vendor == "postgresql":  # other machines do not share the folder's lock
            connection.cursor().execute("SELECT pg_advisory_lock(%s)", [MIGRATING])
        call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
        connection.close()  # which frees that lock


def _lost(folder: DataFolder, location: Location, how: str) -> Refused:
    missing = location.file and not location.file.exists()
    elsewhere = "set DATABASE_URL if the data is in PostgreSQL, " if missing else ""
    return Refused(
        f"The database {location} {how}, although Blockpost has been set up here: {elsewhere}bring it back with "
        f"`blockpost restore FILE`, or move {folder.path} aside to begin a new installation."
    )
