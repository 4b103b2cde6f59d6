"""Looking for damage in all that a database holds, without changing it."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.apps import apps
from django.db import DatabaseError, connection

from ops.journal import inspection
from ops.register.chain import verify
from ops.track.models import Area


def damage() -> list[str]:
    """A sentence for each area that has any."""
    try:
        with _as_if_migrated():
            return [found for area in Area.objects.all() if (found := _in_area(area))]
    except DatabaseError as error:
        return [f"It cannot be read: {' '.join(str(error).split())}."]


def _in_area(area: Area) -> str | None:
    try:
        if found := next(inspection.inspect(area.pk), None):
            return f"{inspection.described(area, found)} See `blockpost repair --area {area.slug}`."
        _, fault = verify(area)
    except (DatabaseError, ValueError, TypeError) as error:  # a column that does not even hold its type
        return f"In area {area.slug}, a row cannot be read: {' '.join(str(error).split())[:200]}."
    return fault and f"Area {area.slug}, register: {fault}"


@contextmanager
def _as_if_migrated() -> Iterator[None]:
    """The backup before an upgrade may be taken with the new release, while the old one runs.

    Views that only this connection sees supply the tables and columns that the database does not have yet.
    """
    tables, quote = connection.introspection.table_names(), connection.ops.quote_name
    schema = "main." if connection.vendor == "sqlite" else ""  # or there the view would select from itself
    try:
        with connection.cursor() as cursor:
            for model in apps.get_models():
                table, fields = model._meta.db_table, model._meta.local_concrete_fields
                described = connection.introspection.get_table_description(cursor, table) if table in tables else []
                present = {column.name for column in described}
                if added := ", ".join(_default(field) for field in fields if field.column not in present):
                    rows = f"*, {added} FROM {schema}{quote(table)}" if present else f"{added} WHERE 1 = 0"
                    cursor.execute(f"CREATE TEMPORARY VIEW {quote(table)} AS SELECT {rows}")
        yield
    finally:
        connection.close()


def _default(field: Any) -> str:
    editor: Any = connection.schema_editor()
    value = editor.effective_default(field)
    text = "NULL" if value is None else editor.quote_value(value)
    typed = text if connection.vendor == "sqlite" else f"CAST({text} AS {field.cast_db_type(connection)})"
    return f"{typed} AS {editor.quote_name(field.column)}"
