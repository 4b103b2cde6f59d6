"""The database says which release it belongs to, and no earlier one will use it.

The stamp is a row among the applied migrations. Release 0.1.0 looks for none, so the stamp takes the place of two
migrations of Django's that change nothing. 0.1.0 sets out to apply them again before it does anything else, and the
database stops it with a sentence.
"""

import re
from collections.abc import Collection

from django.db import connection, transaction
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from ops.release import RELEASE

Migration = tuple[str, str]

APP = "blockpost"
DISPLACED = [("admin", "0002_logentry_remove_auto_add"), ("admin", "0003_logentry_add_action_flag_choices")]
_WHY = (
    "This data belongs to Blockpost 0.2.0 or later, and this release is older. Install the later one again, or "
    "restore a backup from before the upgrade into an empty database."
)
_TRIGGER = (
    "CREATE TRIGGER blockpost_refuse_older BEFORE INSERT ON django_migrations FOR EACH ROW"
    " WHEN (NEW.app = '{}' AND NEW.name = '{}')".format(*DISPLACED[0])
)
_GUARD = {
    "sqlite": [
        f"{_TRIGGER} BEGIN SELECT RAISE(ABORT, '{_WHY}'); END",
        # Here Django hides a trigger's words. But it first makes this table anew, and SQLite names a view in the way.
        f'CREATE VIEW "blockpost. {_WHY} Nothing has changed, so ignore this" AS SELECT id FROM django_admin_log',
    ],
    "postgresql": [
        # The row has drawn its id already, and no rollback gives that back.
        "CREATE OR REPLACE FUNCTION blockpost_refuse_older() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN"
        " PERFORM setval(pg_get_serial_sequence('django_migrations', 'id'), NEW.id - 1);"
        f" RAISE integrity_constraint_violation USING MESSAGE = '{_WHY}'; END $$",
        f"{_TRIGGER} EXECUTE FUNCTION blockpost_refuse_older()",
    ],
}


def stamp(**_: object) -> None:
    """Runs before migrating, so that an upgrade that is cut short counts, and after, for a new database."""
    recorder = MigrationRecorder(connection)
    if not recorder.has_table():
        return
    rows = recorder.migration_qs
    with transaction.atomic(), connection.cursor() as cursor:
        rows.filter(app=APP).exclude(name=RELEASE).update(name=RELEASE)
        first, last = (rows.filter(app=app, name=name) for app, name in DISPLACED)
        if last.update(app=APP, name=RELEASE):
            first.delete()
            for statement in _GUARD[connection.vendor]:
                cursor.execute(statement)


def is_ours(applied: Collection[Migration]) -> bool:
    return (APP, RELEASE) in applied


def later_release(applied: Collection[Migration]) -> str | None:
    """What shows that a later release has had the database, if anything does."""
    for app, name in applied:
        if app == APP and _numbers(name) > _numbers(RELEASE):
            return name
    loader = MigrationLoader(None)
    known = {*loader.disk_migrations, *(old for each in loader.replacements.values() for old in each.replaces)}
    unknown = sorted(each for each in applied if each not in known and each[0] != APP)
    return f"with the migration {'.'.join(unknown[0])}" if unknown else None


def _numbers(release: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", release)[:3]]
