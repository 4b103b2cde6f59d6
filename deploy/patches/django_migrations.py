"""Django counts the migrations that the release's stamp has displaced as applied. See deploy/storage/stamp.py."""

from typing import Any

from django.db.migrations.recorder import MigrationRecorder

from deploy.storage.stamp import APP, DISPLACED

_recorded = MigrationRecorder.applied_migrations


def read_stamps() -> None:
    def applied_migrations(self: MigrationRecorder) -> dict[tuple[str, str], Any]:
        applied = _recorded(self)
        return applied | {key: row for (app, _), row in applied.items() if app == APP for key in DISPLACED}

    MigrationRecorder.applied_migrations = applied_migrations  # type: ignore[method-assign]
