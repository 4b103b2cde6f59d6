"""Setting Django up for a command that needs the database."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from deploy.errors import Refused
from deploy.storage.folder import DataFolder

MIGRATING = int.from_bytes(b"blockpst")  # any number that no other program on the database uses


@contextmanager
def database(folder: DataFolder, *, migrate: bool = True) -> Iterator[None]:
    """Inside this block models can be imported and used, whether or not a server has ever run."""
    import django
    from django.core.exceptions import ImproperlyConfigured
    from django.db import DatabaseError

    _check_urls()
    folder.prepare()
    os.environ["BLOCKPOST_DATA"] = str(folder.path)
    os.environ["DJANGO_SETTINGS_MODULE"] = "deploy.settings"
    import deploy.celery  # noqa: F401

    try:
        django.setup()
        if migrate:
            with folder.lock("setup"):  # two commands started together must not both migrate
                _migrate()
        yield
    except (DatabaseError, ImproperlyConfigured) as error:
        where = "at DATABASE_URL" if os.environ.get("DATABASE_URL") else folder.database
        raise Refused(f"Cannot use the database {where}: {' '.join(str(error).split())}") from error


def _check_urls() -> None:
    import dj_database_url

    # Neither sentence quotes the URL: it may hold a password.
    if url := os.environ.get("DATABASE_URL"):
        try:
            engine = dj_database_url.parse(url)["ENGINE"]
        except ValueError:
            engine = ""
        if not engine.endswith(("postgresql", "sqlite3")):
            raise Refused("DATABASE_URL must look like postgresql://USER:PASSWORD@HOST:5432/NAME.")
    if (url := os.environ.get("REDIS_URL")) and not url.startswith(("redis://", "rediss://", "unix://")):
        raise Refused("REDIS_URL must look like redis://:PASSWORD@HOST:6379/0, rediss://... or unix:///PATH.")


def _migrate() -> None:
    from django.core.management import call_command
    from django.db import connection
    from django.db.migrations.executor import MigrationExecutor

    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        if connection.vendor == "postgresql":  # other machines do not share the folder's lock
            connection.cursor().execute("SELECT pg_advisory_lock(%s)", [MIGRATING])
        call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
        connection.close()  # which frees that lock
